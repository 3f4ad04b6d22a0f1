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
  wordCount: number;
  wordList: "long" | "short";
  capitalise: boolean;
  addDigit: boolean;
  separator: string;
  pinLength: number;
}

export interface WordLists {
  long: readonly string[];
  short: readonly string[];
}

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
  wordCount: 6,
  wordList: "long",
  capitalise: false,
  addDigit: false,
  separator: "-",
  pinLength: 6,
};

export const RANGES = { length: [8, 128], wordCount: [3, 12], pinLength: [4, 12] } as const;

export const DIGITS = "0123456789";

/** The recipe can make no secret. The message says why, for the user. */
export class ImpossibleRecipe extends Error {}

export function checkRange(what: string, value: number, [min, max]: readonly [number, number]): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new ImpossibleRecipe(`${what} must be a whole number from ${min} to ${max}.`);
}
