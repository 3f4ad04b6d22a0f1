import { rate } from "../../generator/rating.ts";
import type { WordLists } from "../../generator/recipe.ts";
import { createEstimator, type Estimator } from "../../insight/strength.ts";
import { byId } from "./dom.ts";

// The lists are read from their blocks on first use, to keep the start quick.
const lists = new Map<string, string[]>();
let estimator: Estimator | undefined;

function readList(id: string): string[] {
  if (!lists.has(id)) lists.set(id, byId(id).textContent.trim().split(/\s+/));
  return lists.get(id) as string[];
}

export const wordLists: WordLists = {
  get long() {
    return readList("words-long");
  },
  get short() {
    return readList("words-short");
  },
};

export const estimate: Estimator = (password, own) => {
  estimator ??= createEstimator(wordLists, readList("common-passwords"));
  return estimator(password, own);
};

export function describeEstimate(password: string, own?: string[]): string {
  if (!password) return "";
  const { bits, reason } = estimate(password, own);
  return `Estimate: ${rate(bits).toLowerCase()}${rate(bits) === "Weak" ? `, as ${reason}` : ""}.`;
}
