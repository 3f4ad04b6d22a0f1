import { addTo } from "../base/groups.ts";
import { rate } from "../generator/rating.ts";
import type { WordLists } from "../generator/recipe.ts";
import { fold } from "./search.ts";

export interface Estimate {
  bits: number;
  /** The guessable pattern that costs most strength, in words that quote nothing. */
  reason: string;
}

/** `own` is what an attacker would know, such as the title. From `enough` bits on, it may answer Infinity. */
export type Estimator = (password: string, own?: string[], enough?: number) => Estimate;

type Offer = (length: number, bits: number, reason: string) => void;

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

/** Three letters as a number, which is quicker to look up than a piece of text. */
const startOf = (text: string, at: number): number =>
  (text.charCodeAt(at) << 14) + (text.charCodeAt(at + 1) << 7) + text.charCodeAt(at + 2);

function areNeighbours(a: string, b: string): boolean {
  const first = KEY_PLACES.get(a);
  const second = KEY_PLACES.get(b);
  return (
    !!first && !!second && Math.abs(first.row - second.row) < 2 && Math.abs(first.column - second.column) < 2
  );
}

const VOWELS = "aeiouyAEIOUY";

const isLetter = (sign: string): boolean => (sign >= "a" && sign <= "z") || (sign >= "A" && sign <= "Z");

/** The cost of a character that is part of no pattern. Letters that can be said aloud are cheaper to guess. */
function characterBits(character: string, before: string): number {
  if (character >= "0" && character <= "9") return 3.3;
  if (!isLetter(character)) return "-_.!? ,".includes(character) && isLetter(before) ? 1 : 5.5;
  if (!isLetter(before) || (before >= "a" && character < "a")) return 5;
  return VOWELS.includes(before) || VOWELS.includes(character) ? 2.7 : 4;
}

function findRuns(text: string, offer: Offer): void {
  const step = text.charCodeAt(1) - text.charCodeAt(0);
  for (let end = 2; Math.abs(step) < 3 && text.charCodeAt(end) - text.charCodeAt(end - 1) === step; end++) {
    offer(end + 1, 5 + Math.log2(end), step ? "it has a sequence" : "it repeats itself");
  }
  for (let end = 1; end < text.length && areNeighbours(text.charAt(end - 1), text.charAt(end)); end++) {
    if (end > 2) offer(end + 1, 5 + end, "it follows the keyboard");
  }
}

/** Finds the cheapest way to spell a password from guessable pieces, and adds up their bits. */
export function createEstimator(lists: WordLists, commonPasswords: readonly string[]): Estimator {
  const known = new Map<number, (Estimate & { word: string })[]>();
  const learn = (word: string, bits: number, reason: string): void =>
    addTo(known, startOf(word, 0), { word, bits, reason });
  for (const [rank, word] of commonPasswords.entries()) {
    learn(word, Math.log2(rank + 8), "it is built on a common password");
  }
  const wordBits = Math.log2(lists.long.length);
  for (const word of [...lists.long, ...lists.short]) learn(word, wordBits, "it has too few words");

  function cheapestSpelling(original: string[], text: string, own: string[], limit: number): Estimate {
    const spelled = text.replace(/[@43!0$57]/g, (character) => SUBSTITUTES[character] as string);
    const readings = spelled === text ? [text] : [text, spelled];
    if (text.includes("1")) readings.splice(1, 1, spelled.replaceAll("1", "i"), spelled.replaceAll("1", "l"));
    const ownFound = own.filter((word) => readings.some((reading) => reading.includes(word)));
    // best[n] is the cheapest spelling of the first n characters; `longest` is its longest pattern.
    const best = [{ bits: 0, reason: "it is too short", longest: 0 }];
    for (let start = 0; start < Math.min(text.length, best.length); start++) {
      const before = best[start];
      if (!before) continue;
      const offer: Offer = (length, cost, reason) => {
        const bits = before.bits + cost;
        if (bits >= (best[start + length]?.bits ?? limit)) return;
        const isLongest = reason && length > before.longest;
        best[start + length] = isLongest
          ? { bits, reason, longest: length }
          : { bits, reason: before.reason, longest: before.longest };
      };
      offer(1, characterBits(original[start] as string, original[start - 1] ?? ""), "");
      const ahead = text.slice(start, start + LONGEST_PATTERN);
      if (ahead.length < 3) continue;
      findRuns(ahead, offer);
      for (const reading of readings) {
        const extra = reading === text ? 0 : 1;
        for (const word of ownFound) {
          if (reading.startsWith(word, start))
            offer(word.length, 3 + extra, "it contains the title or username");
        }
        const candidates = known.get(startOf(reading, start));
        if (!candidates) continue;
        for (const { word, bits, reason } of candidates) {
          if (reading.startsWith(word, start)) offer(word.length, bits + extra, reason);
        }
      }
      for (let length = 3; length <= ahead.length; length++) {
        const piece = ahead.slice(0, length);
        if (text.indexOf(piece) < start) offer(length, 2 + Math.log2(length), "it repeats itself");
        else if (piece.charAt(0) > "9" || !/^[\d./-]+$/.test(piece)) break;
        if (DATE.test(piece) || YEAR.test(piece))
          offer(length, YEAR.test(piece) ? 6 : 15, "it has a year or date");
      }
    }
    return best[text.length] ?? { bits: Infinity, reason: "" };
  }

  return function estimate(password, ownTexts = [], enough = Infinity): Estimate {
    const characters = [...password.slice(0, LONGEST_READ)];
    const isAscii = /^[ -~]*$/.test(password);
    const typed = characters.map((character) =>
      isAscii ? character.toLowerCase() : fold(character).charAt(0) || "?",
    );
    const own: string[] = [];
    for (const text of ownTexts) {
      const folded = fold(text.slice(0, LONGEST_READ));
      const whole = folded.replace(/\s/g, "");
      if (whole.length > 2) own.push(whole, ...(folded.match(/[\p{L}\d]{3,}/gu) ?? []));
    }
    const forwards = cheapestSpelling(characters, typed.join(""), own, enough);
    // Read backwards, a random secret finds other chance patterns, so only a clear gain counts.
    const limit = Math.min(enough, forwards.bits * 0.75);
    const backwards = cheapestSpelling(characters.reverse(), typed.reverse().join(""), own, limit);
    if (backwards.bits >= limit) return forwards;
    if (forwards.bits === Infinity) return estimate(password, ownTexts);
    return { ...backwards, bits: backwards.bits + 1 };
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
