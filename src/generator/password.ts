import { pickMany, randomBelow, shuffle } from "../crypto/random.ts";
import { checkRange, DIGITS, ImpossibleRecipe, RANGES, type Recipe, type SecretSpace } from "./recipe.ts";

/** Classes share no character, or the count below would be wrong. */
export interface CharacterClass {
  characters: string[];
  minimum: number;
}

const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const LOOK_ALIKES = "Il1|O0o";

/** All strings of this length that hold each class's minimum. */
export function stringSpace(classes: CharacterClass[], length: number): SecretSpace {
  // ways[i][n] counts the strings of n characters that classes i, i + 1, … can make.
  const ways: bigint[][] = [];
  ways[classes.length] = [1n];

  // weights(i, n)[k] counts those with exactly k characters of class i:
  // (n choose k) places × size^k fillings × the ways for the later classes to fill the rest.
  function weights(index: number, places: number): bigint[] {
    const { characters, minimum } = classes[index] as CharacterClass;
    const result: bigint[] = [];
    let placings = 1n;
    for (let count = 0; count <= places; count++) {
      result.push(count < minimum ? 0n : placings * (ways[index + 1]?.[places - count] ?? 0n));
      placings = (placings * BigInt((places - count) * characters.length)) / BigInt(count + 1);
    }
    return result;
  }

  const total = (counts: bigint[]): bigint => counts.reduce((sum, count) => sum + count);
  for (let index = classes.length - 1; index >= 0; index--) {
    ways[index] = Array.from({ length: length + 1 }, (_, places) => total(weights(index, places)));
  }

  // Drawing each class's count by its exact weight is what makes every string equally likely.
  function draw(): string {
    const drawn: string[] = [];
    classes.forEach(({ characters }, index) => {
      const options = weights(index, length - drawn.length);
      let ticket = randomBelow(total(options));
      const count = options.findIndex((weight) => {
        ticket -= weight;
        return ticket < 0n;
      });
      drawn.push(...pickMany(characters, count));
    });
    return shuffle(drawn).join("");
  }

  return { size: ways[0]?.[length] ?? 0n, draw };
}

function chosenClasses(recipe: Recipe): CharacterClass[] {
  const banned = new Set(recipe.exclude + (recipe.avoidLookAlikes ? LOOK_ALIKES : ""));
  const classes: CharacterClass[] = [];
  function add(name: string, alphabet: string, minimum: number): void {
    const characters = [...new Set(alphabet)].filter((character) => !banned.has(character));
    if (characters.length === 0) {
      throw new ImpossibleRecipe(`No ${name} are left to use. Allow some, or switch ${name} off.`);
    }
    classes.push({
      characters,
      minimum: Math.max(1, checkRange(`The minimum of ${name}`, minimum, [0, 128])),
    });
  }
  if (recipe.lower) add("lower-case letters", LETTERS, 1);
  if (recipe.upper) add("upper-case letters", LETTERS.toUpperCase(), 1);
  if (recipe.digits) add("digits", DIGITS, recipe.minDigits);
  if (recipe.symbols) {
    if (/[^\p{P}\p{S}\s]/u.test(recipe.symbolSet)) {
      throw new ImpossibleRecipe(
        "The symbol set may hold only symbols. Take out letters, digits and accents.",
      );
    }
    add("symbols", recipe.symbolSet.replace(/\s/g, ""), recipe.minSymbols);
  }
  return classes;
}

export function passwordSpace(recipe: Recipe): SecretSpace {
  const length = checkRange("The length", recipe.length, RANGES.length);
  const classes = chosenClasses(recipe);
  if (classes.length === 0) throw new ImpossibleRecipe("Choose at least one kind of character.");
  const needed = classes.reduce((sum, { minimum }) => sum + minimum, 0);
  if (needed > length) {
    throw new ImpossibleRecipe(`The minimums need ${needed} characters. Lower them, or raise the length.`);
  }
  return stringSpace(classes, length);
}
