import { pickMany, randomIndex } from "../crypto/random.ts";
import {
  checkRange,
  ImpossibleRecipe,
  RANGES,
  type Recipe,
  type SecretSpace,
  type WordLists,
} from "./recipe.ts";

/** Two words with one key look the same, or are made the same by a program that normalises a passphrase. */
const wordKey = (word: string): string =>
  /^[ -~]*$/.test(word) ? word : word.replace(/\p{Cf}/gu, "").normalize("NFKC");

/** Keeps one of each set of words that count as the same. */
export const distinctWords = (words: readonly string[]): string[] => [
  ...new Map(words.map((word) => [wordKey(word), word])).values(),
];

const capitalised = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase()).normalize();

function chosenList({ ownList, wordList }: Recipe, lists: WordLists): readonly string[] {
  const words = ownList ? lists.own?.get(ownList) : lists[wordList];
  if (words) return words;
  throw new ImpossibleRecipe(
    `The word list “${ownList || wordList}” is not loaded. Choose its file again, or another word list.`,
  );
}

/**
 * The words that a recipe draws from, as they are written. No two draws may spell the same passphrase, so
 * this leaves out words that hold the separator and, where a digit is added, words that end in one.
 */
export function usableWords(recipe: Recipe, lists: WordLists): string[] {
  const { separator, addDigit, capitalise } = recipe;
  if (!/^\D$/u.test(separator)) throw new ImpossibleRecipe("Choose a separator to stand between the words.");
  const isUsable = (key: string): boolean => !key.includes(separator) && !(addDigit && /\d$/.test(key));
  const list = chosenList(recipe, lists);
  const written = capitalise ? distinctWords(list.map(capitalised)) : list;
  const words = written.filter((word) => isUsable(wordKey(word)));
  if (words.length > 1) return words;
  throw new ImpossibleRecipe("No words of this list are left. Choose another separator, or add no digit.");
}

/** Every passphrase that the recipe can make. Throws ImpossibleRecipe if there is none. */
export function passphraseSpace(recipe: Recipe, lists: WordLists): SecretSpace {
  const count = checkRange("The number of words", recipe.wordCount, RANGES.wordCount);
  const words = usableWords(recipe, lists);
  return {
    size: BigInt(words.length) ** BigInt(count) * BigInt(recipe.addDigit ? 10 * count : 1),
    draw() {
      const drawn = pickMany(words, count);
      if (recipe.addDigit) drawn[randomIndex(count)] += String(randomIndex(10));
      return drawn.join(recipe.separator);
    },
  };
}
