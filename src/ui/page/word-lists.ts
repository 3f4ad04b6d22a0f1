import type { WordLists } from "../../generator/recipe.ts";
import { byId } from "./dom.ts";

/** The words of one of the page's data blocks, which has one to a line. */
export const wordsIn = (blockId: string): string[] => byId(blockId).textContent.trim().split("\n");

let longWords: string[] | undefined;
let shortWords: string[] | undefined;

/** EFF's lists. Each is read from its block on first use, to keep the start quick. */
export const wordLists: WordLists = {
  get long() {
    longWords ??= wordsIn("words-long");
    return longWords;
  },
  get short() {
    shortWords ??= wordsIn("words-short");
    return shortWords;
  },
};
