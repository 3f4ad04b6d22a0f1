import { passphraseSpace } from "./passphrase.ts";
import { passwordSpace } from "./password.ts";
import { completeRecipe, ImpossibleRecipe, type Recipe, type SecretSpace, type WordLists } from "./recipe.ts";

/** Every secret that the recipe can make. Throws ImpossibleRecipe if there is none. */
export function secretSpace(stored: Recipe, lists: WordLists): SecretSpace {
  const recipe = completeRecipe(stored);
  return recipe.mode === "passphrase" ? passphraseSpace(recipe, lists) : passwordSpace(recipe);
}

/** The entropy of an even draw from the space. */
export function bitsOf({ size }: SecretSpace): number {
  // A large size would overflow a Number, so its low bits are counted apart.
  const lowBits = Math.max(0, size.toString(2).length - 64);
  return lowBits + Math.log2(Number(size >> BigInt(lowBits)));
}

/** Throws ImpossibleRecipe. The bits belong to the recipe, not to the draw. */
export function generate(recipe: Recipe, lists: WordLists): { secret: string; bits: number } {
  const space = secretSpace(recipe, lists);
  return { secret: space.draw(), bits: bitsOf(space) };
}

/** A secret and its bits, or else no secret and the reason why the recipe makes none. */
export interface Generated {
  secret: string;
  bits: number;
  reason: string;
  recipe: Recipe;
}

/** Gives what `action` gives or, if the recipe proves impossible, what `otherwise` makes of the reason. */
export function unlessImpossible<T>(action: () => T, otherwise: (reason: string) => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof ImpossibleRecipe) return otherwise(error.message);
    throw error;
  }
}

/** Like `generate`, but an impossible recipe gives its reason and does not throw. */
export const tryRecipe = (recipe: Recipe, lists: WordLists): Generated =>
  unlessImpossible(
    () => ({ ...generate(recipe, lists), reason: "", recipe }),
    (reason) => ({ secret: "", bits: 0, reason, recipe }),
  );
