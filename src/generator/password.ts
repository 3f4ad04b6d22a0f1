// Turns a recipe, with or without a site's rules, into what it demands of a password.
import {
  checkRange,
  DIGITS,
  ImpossibleRecipe,
  LOWER,
  RANGES,
  type Range,
  type Recipe,
  UPPER,
} from "./recipe.ts";
import { parseSiteRules, type SiteRules } from "./site-rules.ts";
import { type CharacterClass, type StringSpace, stringSpace } from "./strings.ts";

/** The name stands in messages, after "too few". */
interface NamedClass extends CharacterClass {
  name: string;
}

/** What a password or a PIN must be like. A `maxRun` of 0 is no limit. */
export interface Demands {
  length: number;
  classes: NamedClass[];
  maxRun: number;
}

const LOOK_ALIKES = "Il1|O0o";

/** The characters of `alphabet` that the user has not left out, each once. */
function usable(alphabet: string, { exclude, avoidLookAlikes }: Recipe): string[] {
  const banned = new Set(exclude + (avoidLookAlikes ? LOOK_ALIKES : ""));
  return [...new Set(alphabet)].filter((character) => !banned.has(character));
}

function chosenClasses(recipe: Recipe): NamedClass[] {
  const classes: NamedClass[] = [];
  function add(name: string, alphabet: string, minimum: number): void {
    const characters = usable(alphabet, recipe);
    if (characters.length === 0) {
      throw new ImpossibleRecipe(`No ${name} are left to use. Allow some, or switch ${name} off.`);
    }
    const least = Math.max(1, checkRange(`The minimum of ${name}`, minimum, [0, 128]));
    classes.push({ name, characters, minimum: least });
  }
  if (recipe.lower) add("lower-case letters", LOWER, 1);
  if (recipe.upper) add("upper-case letters", UPPER, 1);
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

function chosenDemands(recipe: Recipe): Demands {
  const length = checkRange("The length", recipe.length, RANGES.length);
  const classes = chosenClasses(recipe);
  if (classes.length === 0) throw new ImpossibleRecipe("Choose at least one kind of character.");
  const needed = classes.reduce((sum, { minimum }) => sum + minimum, 0);
  if (needed > length) {
    throw new ImpossibleRecipe(`The minimums need ${needed} characters. Lower them, or raise the length.`);
  }
  return { length, classes, maxRun: recipe.maxRepeats };
}

/** The lengths that we make for a site. They go below our own least only where the site takes nothing longer. */
export function siteLengths({ minLength, maxLength }: SiteRules): Range {
  const [ourLeast, ourMost] = RANGES.length;
  const most = Math.min(maxLength, ourMost);
  if (minLength > most) {
    const limit = maxLength > ourMost ? `our limit of ${ourMost}` : `“maxlength: ${maxLength}”`;
    throw new ImpossibleRecipe(`Nothing fits both “minlength: ${minLength}” and ${limit}. Correct the rule.`);
  }
  return [Math.max(minLength, Math.min(ourLeast, most)), most];
}

function siteClasses(rules: SiteRules, recipe: Recipe): NamedClass[] {
  const allowed = { text: "“allowed”", characters: rules.alphabet, minimum: 0 };
  return [...rules.required, allowed].map(({ text, characters: named, minimum }) => {
    const characters = usable(named, recipe);
    if (characters.length > 0) return { name: `characters for the rule ${text}`, characters, minimum };
    const advice = named
      ? "Leave out fewer characters."
      : "We use no spaces, and only ASCII. Change the rule.";
    throw new ImpossibleRecipe(`No character is left for the rule ${text}. ${advice}`);
  });
}

function siteDemands(recipe: Recipe): Demands {
  const rules = parseSiteRules(recipe.rules);
  const [least, most] = siteLengths(rules);
  const length = checkRange("The length", Math.min(Math.max(recipe.length, least), most), [least, most]);
  const maxRun = Math.min(rules.maxConsecutive, recipe.maxRepeats || Infinity);
  return { length, classes: siteClasses(rules, recipe), maxRun: maxRun === Infinity ? 0 : maxRun };
}

/** Whether a site's rules decide what the recipe makes. */
export const followsRules = ({ mode, rules }: Recipe): boolean => mode === "password" && rules.trim() !== "";

/** For a recipe of a password or a PIN. Throws ImpossibleRecipe. */
export function demandsOf(recipe: Recipe): Demands {
  if (recipe.mode === "pin") {
    const length = checkRange("The length", recipe.pinLength, RANGES.pinLength);
    return { length, classes: [{ name: "digits", characters: [...DIGITS], minimum: 0 }], maxRun: 0 };
  }
  checkRange("The limit on repeats", recipe.maxRepeats, [0, 128]);
  return followsRules(recipe) ? siteDemands(recipe) : chosenDemands(recipe);
}

function whyNothingFits({ length, classes, maxRun }: Demands): string {
  if (maxRun > 0 && stringSpace(classes, length).size > 0n) {
    return `Nothing fits the limit on repeats (“max-consecutive: ${maxRun}”). Raise it, or allow more characters.`;
  }
  const isTooMuch = (_: NamedClass, last: number): boolean =>
    stringSpace(
      classes.map((each, index) => (index > last ? { ...each, minimum: 0 } : each)),
      length,
    ).size === 0n;
  const { name } = classes.find(isTooMuch) as NamedClass;
  return `Nothing fits: a length of ${length} leaves no room for the ${name}. Raise the length, or require less.`;
}

/** Every password or PIN that the recipe can make. Throws ImpossibleRecipe if there is none. */
export function passwordSpace(recipe: Recipe): StringSpace {
  const demands = demandsOf(recipe);
  const space = stringSpace(demands.classes, demands.length, demands.maxRun);
  if (space.size === 0n) throw new ImpossibleRecipe(whyNothingFits(demands));
  return space;
}
