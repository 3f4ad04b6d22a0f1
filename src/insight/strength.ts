import { rate } from "../generator/rating.ts";
import type { WordLists } from "../generator/recipe.ts";
import { fold } from "./search.ts";

export interface Estimate {
  bits: number;
  /** The guessable pattern that costs most strength, in words that quote nothing. */
  reason: string;
}

/** `own` is what an attacker would know, such as the entry's title and username. */
export type Estimator = (password: string, own?: string[]) => Estimate;

type Offer = (bits: number, reason: string) => void;

const LONGEST_READ = 128;
const LONGEST_PATTERN = 24;
const KEYBOARD = ["1234567890-=", "qwertyuiop[]", "asdfghjkl;'", "zxcvbnm,./", "!@#$%^&*()_+"];
const KEY_PLACES = new Map(
  KEYBOARD.flatMap((keys, row) => [...keys].map((key, column) => [key, { row: row % 4, column }])),
);
const SUBSTITUTES: Record<string, string> = {
  "@": "a",
  4: "a",
  3: "e",
  "!": "i",
  0: "o",
  $: "s",
  5: "s",
  7: "t",
};
const YEAR = /^(19|20)\d\d$/;
const DATE = /^([0-3]?\d[-./]?[0-3]?\d[-./]?(19|20)?\d\d|(19|20)\d\d[-./]?[01]\d[-./]?[0-3]\d)$/;

function areNeighbours(a: string, b: string): boolean {
  const [first, second] = [KEY_PLACES.get(a), KEY_PLACES.get(b)];
  return (
    !!first && !!second && Math.abs(first.row - second.row) < 2 && Math.abs(first.column - second.column) < 2
  );
}

/** The cost of a character that is part of no pattern. Letters that can be said aloud are cheaper to guess. */
function characterBits(character: string, before: string): number {
  if (/\d/.test(character)) return 3.3;
  if (/[-_.!? ,]/.test(character) && /[a-z]/i.test(before)) return 1;
  if (!/[a-z]/i.test(character)) return 5.5;
  if (!/^([a-z]{2}|[A-Z][a-zA-Z])$/.test(before + character)) return 5;
  return /[aeiouy]/i.test(before + character) ? 2.7 : 4;
}

/** Offers each run along the alphabet or the keyboard that starts the text, by its length. */
function findRuns(text: string, offerUpTo: (length: number) => Offer): void {
  const step = text.charCodeAt(1) - text.charCodeAt(0);
  for (let end = 1; Math.abs(step) < 3 && text.charCodeAt(end) - text.charCodeAt(end - 1) === step; end++) {
    if (end > 1) offerUpTo(end + 1)(5 + Math.log2(end), step ? "it has a sequence" : "it repeats itself");
  }
  for (let end = 1; end < text.length && areNeighbours(text.charAt(end - 1), text.charAt(end)); end++) {
    if (end > 2) offerUpTo(end + 1)(5 + end, "it follows the keyboard");
  }
}

/** Finds the cheapest way to spell a password from guessable pieces, and adds up their bits. */
export function createEstimator(lists: WordLists, commonPasswords: readonly string[]): Estimator {
  const words = new Set([...lists.long, ...lists.short]);
  const wordBits = Math.log2(lists.long.length);
  const ranks = new Map(commonPasswords.map((password, rank) => [password, rank]));

  // Most pieces start like no known word, which is quicker to see than to look each one up.
  const starts = new Set([...words, ...commonPasswords].map((word) => word.slice(0, 3)));

  function lookUp(piece: string, extra: number, offer: Offer): void {
    const rank = ranks.get(piece);
    if (rank !== undefined) offer(Math.log2(rank + 8) + extra, "it is built on a common password");
    if (words.has(piece)) offer(wordBits + extra, "it has too few words");
  }

  function cheapestSpelling(original: string[], own: string[]): Estimate {
    const typed = original.map((character) => fold(character).charAt(0) || "?");
    const text = typed.join("");
    const spelled = typed.map((character) => SUBSTITUTES[character] ?? character).join("");
    const readings = new Set([text, spelled.replaceAll("1", "i"), spelled.replaceAll("1", "l")]);
    // best[n] is the cheapest spelling of the first n characters; `longest` is its longest pattern.
    const best = [{ bits: 0, reason: "it is too short", longest: 0 }];
    for (let start = 0; start < text.length; start++) {
      const before = best[start] as (typeof best)[0];
      const offerUpTo =
        (length: number): Offer =>
        (bits, reason) => {
          if (before.bits + bits >= (best[start + length]?.bits ?? Infinity)) return;
          const pattern = reason && length > before.longest ? { reason, longest: length } : before;
          best[start + length] = { ...pattern, bits: before.bits + bits };
        };
      offerUpTo(1)(characterBits(original[start] as string, original[start - 1] ?? ""), "");
      findRuns(text.slice(start, start + LONGEST_PATTERN), offerUpTo);
      const longest = Math.min(text.length - start, LONGEST_PATTERN);
      for (const reading of readings) {
        const [rest, extra] = [reading.slice(start), reading === text ? 0 : 1];
        for (const word of own) {
          if (rest.startsWith(word)) offerUpTo(word.length)(3 + extra, "it contains the title or username");
        }
        if (!starts.has(rest.slice(0, 3))) continue;
        for (let length = 3; length <= longest; length++)
          lookUp(rest.slice(0, length), extra, offerUpTo(length));
      }
      for (let length = 3; length <= longest; length++) {
        const piece = text.slice(start, start + length);
        const isRepeat = text.indexOf(piece) < start;
        if (isRepeat) offerUpTo(length)(2 + Math.log2(length), "it repeats itself");
        if (DATE.test(piece) || YEAR.test(piece))
          offerUpTo(length)(YEAR.test(piece) ? 6 : 15, "it has a year or date");
        if (!isRepeat && !/^[\d./-]+$/.test(piece)) break;
      }
    }
    return best[text.length] as Estimate;
  }

  return (password, ownTexts = []) => {
    const characters = [...password.slice(0, LONGEST_READ)];
    const known = ownTexts.map((text) => fold(text.slice(0, LONGEST_READ)));
    const own = known
      .flatMap((text) => [text.replace(/\s/g, ""), ...text.split(/[^\p{L}\d]+/u)])
      .filter((word) => word.length > 2);
    const forwards = cheapestSpelling(characters, own);
    const backwards = cheapestSpelling(characters.toReversed(), own);
    // Read backwards, a random secret finds other chance patterns, so only a clear gain counts.
    return backwards.bits < forwards.bits * 0.75 ? { ...backwards, bits: backwards.bits + 1 } : forwards;
  };
}

/** Why this cannot be a vault's passphrase, or "" if it can. */
export function passphraseObjection(passphrase: string, estimate: Estimator): string {
  if ([...passphrase.normalize("NFC")].length < 12)
    return "Use 12 characters or more. Five random words work well.";
  const { bits, reason } = estimate(passphrase, ["SecurePass", "secure pass vault"]);
  if (rate(bits) !== "Weak") return "";
  return `That passphrase is too weak: ${reason}. Add unrelated words, or take a suggested one.`;
}
