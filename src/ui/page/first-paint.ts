import { type Generated, tryRecipe } from "../../generator/generate.ts";
import { rate, timeToGuess } from "../../generator/rating.ts";
import { DEFAULT_RECIPE } from "../../generator/recipe.ts";
import { byId, drawSecret, setText } from "./dom.ts";

/** Draws a secret with its strength, or the reason why its recipe gives none. */
export function drawGenerated({ secret, bits, reason }: Generated, isRevealed: boolean): void {
  drawSecret(byId("generated"), secret, isRevealed || !secret);
  setText("recipe-error", reason);
  setText("entropy", secret && bits.toFixed(1));
  setText("rating", rate(bits));
  setText("guess-time", timeToGuess(bits));
}

export const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export const systemTheme = (): string => (prefersDark.matches ? "dark" : "light");

// The page's first script ends here, so that a secret is painted while the rest is still being read.
const untaken = [tryRecipe(DEFAULT_RECIPE, { long: [], short: [] })];
drawGenerated(untaken[0] as Generated, true);
document.documentElement.dataset.theme = systemTheme();

/** Gives the secret that was painted first, once, so that this module does not keep it. */
export const takeFirstSecret = (): Generated | undefined => untaken.pop();
