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
  // Floats the gradient. Under reduced motion there is no animation to step.
  setInterval(() => {
    for (const drift of document.hidden ? [] : document.getAnimations())
      drift.currentTime = performance.now();
  }, 2000);
  onUnlock(() => {
    const theme = shownVault()?.contents.settings.theme;
    if (theme) dataset.theme = theme;
  });
}
