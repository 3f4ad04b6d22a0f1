import { prefersDark, systemTheme } from "./first-paint.ts";
import { onClick } from "./messages.ts";
import { onUnlock, saveSettings, shownData } from "./session.ts";

/** Follows the system's theme unless the user switches it. An open vault remembers the choice. */
export function mountTheme(): void {
  const { dataset } = document.documentElement;
  const applyTheme = (): void => {
    dataset.theme = shownData()?.settings.theme ?? systemTheme();
  };
  prefersDark.onchange = applyTheme;
  onUnlock(() => {
    dataset.theme = shownData()?.settings.theme ?? dataset.theme;
  });
  onClick("theme", () => {
    const theme = dataset.theme === "dark" ? "light" : "dark";
    dataset.theme = theme;
    // Switching back to the system's theme means following the system again.
    return saveSettings({ theme: theme === systemTheme() ? null : theme });
  });
  // Floats the gradient. Under reduced motion there is no animation to step.
  setInterval(() => {
    for (const drift of document.hidden ? [] : document.getAnimations())
      drift.currentTime = performance.now();
  }, 2000);
}
