import { rate } from "../../generator/rating.ts";
import type { WordLists } from "../../generator/recipe.ts";
import { unpackWords } from "../../generator/word-list.ts";
import { createEstimator, type Estimator } from "../../insight/strength.ts";
import { byId } from "./dom.ts";

// The lists are read from their blocks on first use, to keep the start quick.
let longWords: string[] | undefined;
let shortWords: string[] | undefined;
let estimator: Estimator | undefined;

export const wordLists: WordLists = {
  get long() {
    longWords ??= unpackWords(byId("words-long").textContent);
    return longWords;
  },
  get short() {
    shortWords ??= unpackWords(byId("words-short").textContent);
    return shortWords;
  },
};

export const estimate: Estimator = (...asked) => {
  estimator ??= createEstimator(wordLists, unpackWords(byId("common-passwords").textContent));
  return estimator(...asked);
};

export function describeEstimate(password: string, own?: string[]): string {
  if (!password) return "";
  const { bits, reason } = estimate(password, own);
  return `Estimate: ${rate(bits).toLowerCase()}${rate(bits) === "Weak" ? `, as ${reason}` : ""}.`;
}
