import { onClick } from "./messages.ts";
import { onUnlock, saveSettings, shownVault } from "./session.ts";

export function mountTheme(): void {
  const { dataset } = document.documentElement;
  onClick("theme", () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const theme = (dataset.theme ?? system) === "dark" ? "light" : "dark";
    dataset.theme = theme;
    // Switching back to the system's theme means following the system again.
    if (theme === system) delete dataset.theme;
    return saveSettings({ theme: theme === system ? null : theme });
  });
  onUnlock(() => {
    const theme = shownVault()?.contents.settings.theme;
    if (theme) dataset.theme = theme;
  });
}
