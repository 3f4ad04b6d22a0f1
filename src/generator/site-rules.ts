// Reads the `passwordrules` text in which a site says what passwords it takes.
import { DIGITS, ImpossibleRecipe, LOWER, SYMBOLS, UPPER } from "./recipe.ts";

export interface Requirement {
  /** As the site wrote it, for messages. */
  text: string;
  characters: string;
  minimum: number;
}

export interface SiteRules {
  /** Every character that is allowed or required. */
  alphabet: string;
  required: Requirement[];
  minLength: number;
  /** Infinity if the site sets none, as is `maxConsecutive`. */
  maxLength: number;
  maxConsecutive: number;
  /** Characters that stand between brackets but do not count: those outside ASCII, and a misplaced hyphen. */
  ignored: string;
}

const MAX_TEXT_LENGTH = 2000;

// The space is left out, because sites and people trim it.
const PRINTABLE = LOWER + UPPER + DIGITS + SYMBOLS;

const NAMED_CLASSES = new Map([
  ["lower", LOWER],
  ["upper", UPPER],
  ["digit", DIGITS],
  ["special", SYMBOLS],
  ["ascii-printable", PRINTABLE],
  ["unicode", PRINTABLE],
]);

const ENTITIES: Record<string, string> = { quot: '"', apos: "'", amp: "&", lt: "<", gt: ">" };

// Between brackets, a semicolon, a comma and a quotation mark are ordinary characters.
const RULE = /(?:\[[^\]]*\]?|[^;[])+/g;
const CLASS = /(?:\[[^\]]*\]?|[^,[])+/g;
const ATTRIBUTE = /passwordrules\s*=\s*(["'“”])((?:\[[^\]]*\]|(?!\1)[^[”])*)(?:\1|”)/i;

const quoted = (text: string): string => `“${text.length > 60 ? `${text.slice(0, 60)}…` : text}”`;

const unreadable = (rule: string, advice: string): ImpossibleRecipe =>
  new ImpossibleRecipe(`The rule ${quoted(rule)} cannot be read. ${advice}`);

function decodeEntity(entity: string, name: string): string {
  if (!name.startsWith("#")) return ENTITIES[name] ?? entity;
  return String.fromCharCode(Number(`0${name.slice(1)}`));
}

/** Gives the value of a pasted `passwordrules="…"` attribute, and any other text as it is. */
function withoutAttribute(text: string): string {
  const value = ATTRIBUTE.exec(text)?.[2];
  return value?.replace(/&([a-z]+|#\d+|#x[\da-f]+);/gi, decodeEntity) ?? text;
}

/** Gives the characters that one class names, whether or not they are ones that we use. */
function readClass(text: string, rule: string): string {
  if (!text.startsWith("[")) {
    const named = NAMED_CLASSES.get(text.toLowerCase());
    if (named) return named;
    throw unreadable(rule, "Use upper, lower, digit, special or [characters], with commas between them.");
  }
  const listed = /^\[([^\]]*\]?)\]$/.exec(text)?.[1];
  if (listed === undefined) throw unreadable(rule, "End the characters with ], then a comma or a semicolon.");
  if (/[a-z\d]-[a-z\d]/i.test(listed)) {
    throw unreadable(rule, "Brackets take no ranges: list each character, or use upper, lower or digit.");
  }
  return listed;
}

/** Gives the characters of a list of classes that we use, in one fixed order, and those that do not count. */
function readClasses(value: string, rule: string): { characters: string; ignored: string } {
  const classes = (value.match(CLASS) ?? [""]).map((text) => text.trim());
  const counting = new Set<string>();
  let ignored = "";
  for (const text of classes) {
    for (const [place, character] of [...readClass(text, rule)].entries()) {
      const isMisplaced = character === "-" && place > 0 && text.startsWith("[");
      if (PRINTABLE.includes(character) && !isMisplaced) counting.add(character);
      else ignored += character.trim();
    }
  }
  return { characters: [...PRINTABLE].filter((character) => counting.has(character)).join(""), ignored };
}

function readNumber(value: string, rule: string, least: number): number {
  if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
  throw unreadable(rule, `It takes a whole number from ${least} up, then a semicolon.`);
}

function addClasses(rules: SiteRules, value: string, rule: string): string {
  const { characters, ignored } = readClasses(value, rule);
  rules.alphabet += characters;
  rules.ignored += ignored;
  return characters;
}

function addRequirement(rules: SiteRules, value: string, rule: string): void {
  const characters = addClasses(rules, value, rule);
  const same = rules.required.find((requirement) => requirement.characters === characters);
  if (same) same.minimum++;
  else rules.required.push({ text: quoted(rule), characters, minimum: 1 });
}

/** Of two limits of one kind, the stricter holds. */
function addRule(rules: SiteRules, rule: string): void {
  const [, name = "", value = ""] = /^([\w-]+)\s*:\s*(.*)$/s.exec(rule) ?? [];
  switch (name.toLowerCase()) {
    case "required":
      addRequirement(rules, value, rule);
      break;
    case "allowed":
      addClasses(rules, value, rule);
      break;
    case "minlength":
      rules.minLength = Math.max(rules.minLength, readNumber(value, rule, 0));
      break;
    case "maxlength":
      rules.maxLength = Math.min(rules.maxLength, readNumber(value, rule, 1));
      break;
    case "max-consecutive":
      rules.maxConsecutive = Math.min(rules.maxConsecutive, readNumber(value, rule, 1));
      break;
    default:
      throw unreadable(
        rule,
        "A rule starts with required, allowed, minlength, maxlength or max-consecutive, and a colon.",
      );
  }
}

/** Takes the text alone or a whole attribute. Throws ImpossibleRecipe, naming the first rule it cannot read. */
export function parseSiteRules(text: string): SiteRules {
  if (text.length > MAX_TEXT_LENGTH) {
    throw new ImpossibleRecipe("This is too long to be a site's rules. Paste only its passwordrules text.");
  }
  const rules: SiteRules = {
    alphabet: "",
    required: [],
    minLength: 0,
    maxLength: Infinity,
    maxConsecutive: Infinity,
    ignored: "",
  };
  const list = (withoutAttribute(text).match(RULE) ?? []).map((rule) => rule.trim()).filter(Boolean);
  for (const rule of list) addRule(rules, rule);
  const namesCharacters = list.some((rule) => /^(required|allowed)/i.test(rule));
  const alphabet = [...new Set(namesCharacters ? rules.alphabet : PRINTABLE)].join("");
  const ignored = [...new Set(rules.ignored)].filter((character) => !alphabet.includes(character)).join("");
  return { ...rules, alphabet, ignored };
}
