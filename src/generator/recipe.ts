/** The options that say how a secret is made. Vaults store them, so a member never changes its meaning. */
export interface Recipe {
  mode: "password" | "passphrase" | "pin";
  length: number;
  lower: boolean;
  upper: boolean;
  digits: boolean;
  symbols: boolean;
  minDigits: number;
  minSymbols: number;
  avoidLookAlikes: boolean;
  exclude: string;
  symbolSet: string;
  /** The most times that one character may stand in a row, or 0 for no limit. */
  maxRepeats: number;
  /** A site's `passwordrules` text. It bounds the length, and replaces the kinds, minimums and symbols above. */
  rules: string;
  wordCount: number;
  wordList: "long" | "short";
  /** The name of the user's own word list, which replaces `wordList`, or "". Its words are never stored. */
  ownList: string;
  capitalise: boolean;
  addDigit: boolean;
  separator: string;
  pinLength: number;
}

export interface WordLists {
  long: readonly string[];
  short: readonly string[];
  /** The user's own lists that are loaded, by name. */
  own?: ReadonlyMap<string, readonly string[]>;
}

/** All the secrets that a recipe can make. `draw` gives each with the same chance. */
export interface SecretSpace {
  size: bigint;
  draw(): string;
}

export const DEFAULT_RECIPE: Recipe = {
  mode: "password",
  length: 20,
  lower: true,
  upper: true,
  digits: true,
  symbols: true,
  minDigits: 1,
  minSymbols: 1,
  avoidLookAlikes: false,
  exclude: "",
  symbolSet: "!@#$%^&*()_+~`|}{[]:;?><,./-=",
  maxRepeats: 0,
  rules: "",
  wordCount: 6,
  wordList: "long",
  ownList: "",
  capitalise: false,
  addDigit: false,
  separator: "-",
  pinLength: 6,
};

/** Gives a stored recipe the defaults for the members that it lacks, as one from an older version does. */
export const completeRecipe = (stored?: Partial<Recipe> | null): Recipe => ({ ...DEFAULT_RECIPE, ...stored });

/** The least and the greatest value, both allowed. */
export type Range = readonly [number, number];

export const RANGES = { length: [8, 128], wordCount: [3, 12], pinLength: [4, 12] } as const;

export const LOWER = "abcdefghijklmnopqrstuvwxyz";

export const UPPER = LOWER.toUpperCase();

export const DIGITS = "0123456789";

/** Every printable ASCII character that is not a letter, a digit or the space. */
export const SYMBOLS = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";

/** The recipe can make no secret. The message says why, for the user. */
export class ImpossibleRecipe extends Error {}

/** Gives `value` back if it is a whole number in the range, and throws ImpossibleRecipe otherwise. */
export function checkRange(what: string, value: number, [min, max]: Range): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new ImpossibleRecipe(`${what} must be a whole number from ${min} to ${max}.`);
}
