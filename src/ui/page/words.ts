import { rate } from "../../generator/rating.ts";
import { createEstimator, type Estimator } from "../../insight/strength.ts";
import { wordLists, wordsIn } from "./word-lists.ts";

export { wordLists };

let estimator: Estimator | undefined;

/** Estimates the strength of a typed password. The lists are read on first use. */
export const estimate: Estimator = (...asked) => {
  estimator ??= createEstimator(wordLists, wordsIn("common-passwords"));
  return estimator(...asked);
};

/** The estimate as a sentence, or "" for no password. `own` are words that a guesser would try first. */
export function describeEstimate(password: string, own?: string[]): string {
  if (!password) return "";
  const { bits, reason } = estimate(password, own);
  return `Estimate: ${rate(bits).toLowerCase()}${rate(bits) === "Weak" ? `, as ${reason}` : ""}.`;
}
