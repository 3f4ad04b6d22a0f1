import { pickMany, randomIndex } from "../crypto/random.ts";
import { passwordSpace, stringSpace } from "./password.ts";
import {
  checkRange,
  DIGITS,
  ImpossibleRecipe,
  RANGES,
  type Recipe,
  type SecretSpace,
  type WordLists,
} from "./recipe.ts";

function passphraseSpace(recipe: Recipe, lists: WordLists): SecretSpace {
  const count = checkRange("The number of words", recipe.wordCount, RANGES.wordCount);
  // With the separator inside a word, two draws could spell the same passphrase.
  const words = lists[recipe.wordList].filter((word) => !word.includes(recipe.separator));
  const capitalise = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  return {
    size: BigInt(words.length) ** BigInt(count) * BigInt(recipe.addDigit ? 10 * count : 1),
    draw() {
      const drawn = pickMany(words, count);
      if (recipe.addDigit) drawn[randomIndex(count)] += String(randomIndex(10));
      return (recipe.capitalise ? drawn.map(capitalise) : drawn).join(recipe.separator);
    },
  };
}

export function secretSpace(recipe: Recipe, lists: WordLists): SecretSpace {
  if (recipe.mode === "passphrase") return passphraseSpace(recipe, lists);
  if (recipe.mode === "password") return passwordSpace(recipe);
  const length = checkRange("The length", recipe.pinLength, RANGES.pinLength);
  return stringSpace([{ characters: [...DIGITS], minimum: 0 }], length);
}

/** Throws ImpossibleRecipe. The bits belong to the recipe, not to the draw. */
export function generate(recipe: Recipe, lists: WordLists): { secret: string; bits: number } {
  const { size, draw } = secretSpace(recipe, lists);
  // A large size would overflow a Number, so its low bits are counted apart.
  const lowBits = Math.max(0, size.toString(2).length - 64);
  return { secret: draw(), bits: lowBits + Math.log2(Number(size >> BigInt(lowBits))) };
}

export interface Generated {
  secret: string;
  bits: number;
  reason: string;
  recipe: Recipe;
}

export function tryRecipe(recipe: Recipe, lists: WordLists): Generated {
  try {
    return { ...generate(recipe, lists), reason: "", recipe };
  } catch (error) {
    if (!(error instanceof ImpossibleRecipe)) throw error;
    return { secret: "", bits: 0, reason: error.message, recipe };
  }
}
