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
const KEY_PLACES = Array.from({ length: 128 }, (_, code) => {
  const columns = KEYBOARD.map((keys) => keys.indexOf(String.fromCharCode(code)));
  const row = columns.findIndex((column) => column >= 0);
  return row < 0 ? null : { row: row % 4, column: columns[row] as number };
});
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
const NOT_ASCII = /[^ -~]/gu;
const YEAR = /^(19|20)\d\d$/;
const DATE = /^([0-3]?\d[-./]?[0-3]?\d[-./]?(19|20)?\d\d|(19|20)\d\d[-./]?[01]\d[-./]?[0-3]\d)$/;

/** A few letters as a number, which is quicker to look up than a piece of text. `step` -1 reads backwards. */
function startOf(text: string, at: number, letters: number, step = 1): number {
  let number = 0;
  for (let count = 0; count < letters; count++)
    number = number * 128 + (text.charCodeAt(at + count * step) & 127);
  return number;
}

/** Whether the key at that place lies next to the one before. */
function areNeighbours(text: string, at: number): boolean {
  const first = KEY_PLACES[text.charCodeAt(at - 1)];
  const second = KEY_PLACES[text.charCodeAt(at)];
  return (
    !!first && !!second && Math.abs(first.row - second.row) < 2 && Math.abs(first.column - second.column) < 2
  );
}

const VOWELS = "aeiouyAEIOUY";

const reversed = (text: string): string => text.split("").reverse().join("");

const isLetter = (sign: string): boolean => (sign >= "a" && sign <= "z") || (sign >= "A" && sign <= "Z");

/** The cost of a character that is part of no pattern. Letters that can be said aloud are cheaper to guess. */
function characterBits(character: string, before: string): number {
  if (character >= "0" && character <= "9") return 3.3;
  if (!isLetter(character)) return "-_.!? ,".includes(character) && isLetter(before) ? 1 : 5.5;
  if (!isLetter(before) || (before >= "a" && character < "a")) return 5;
  return VOWELS.includes(before) || VOWELS.includes(character) ? 2.7 : 4;
}

function findRuns(text: string, start: number, offer: Offer): void {
  const most = Math.min(LONGEST_PATTERN, text.length - start);
  const stepAt = (at: number): number => text.charCodeAt(start + at) - text.charCodeAt(start + at - 1);
  const step = stepAt(1);
  for (let at = 2; at < most && Math.abs(step) < 3 && stepAt(at) === step; at++) {
    offer(at + 1, 5 + Math.log2(at), step ? "it has a sequence" : "it repeats itself");
  }
  for (let at = 1; at < most && areNeighbours(text, start + at); at++) {
    if (at > 2) offer(at + 1, 5 + at, "it follows the keyboard");
  }
}

function findRepeatsAndDates(text: string, start: number, offer: Offer): void {
  for (let length = 3; length <= Math.min(LONGEST_PATTERN, text.length - start); length++) {
    const piece = text.slice(start, start + length);
    if (text.indexOf(piece) < start) offer(length, 2 + Math.log2(length), "it repeats itself");
    else if (piece.charAt(0) > "9" || piece.charAt(2) > "9" || !/^[\d./-]+$/.test(piece)) break;
    if (DATE.test(piece) || YEAR.test(piece))
      offer(length, YEAR.test(piece) ? 6 : 15, "it has a year or date");
  }
}

/** The text as it is, and with signs read as the letters that they may stand for. */
function readingsOf(text: string): string[] {
  const spelled = text.replace(/[@43!0$57]/g, (character) => SUBSTITUTES[character] as string);
  if (text.includes("1")) return [text, spelled.replaceAll("1", "i"), spelled.replaceAll("1", "l")];
  return spelled === text ? [text] : [text, spelled];
}

type KnownWord = Estimate & { word: string };

/**
 * Words and common passwords, forwards and backwards, by `startOf` their first four letters. The first three
 * of each are a key too, so that most places in a password need one look.
 */
type KnownWords = Map<number, KnownWord[]>;

/** A password as the patterns read it. `text` is in lower case, and has a place for each of `original`. */
interface Subject {
  original: string;
  text: string;
  readings: string[];
  own: string[];
  /** `startOf` each own word, forwards and backwards, so that most places need no comparing. */
  ownStarts: number[];
}

function learnWords(lists: WordLists, commonPasswords: readonly string[]): KnownWords {
  const known: KnownWords = new Map();
  function add(word: string, bits: number, reason: string): void {
    addTo(known, startOf(word, 0, Math.min(4, word.length)), { word, bits, reason });
    const three = startOf(word, 0, 3);
    if (!known.has(three)) known.set(three, []);
  }
  function learn(word: string, bits: number, reason: string): void {
    add(word, bits, reason);
    add(reversed(word), bits + 1, reason);
  }
  for (const [rank, word] of commonPasswords.entries()) {
    learn(word, Math.log2(rank + 8), "it is built on a common password");
  }
  const wordBits = Math.log2(lists.long.length);
  for (const word of [...lists.long, ...lists.short]) learn(word, wordBits, "it has too few words");
  return known;
}

function offerWords(words: KnownWord[], reading: string, start: number, extra: number, offer: Offer): void {
  for (const { word, bits, reason } of words) {
    if (reading.startsWith(word, start)) offer(word.length, bits + extra, reason);
  }
}

function findWords(known: KnownWords, subject: Subject, start: number, reading: string, offer: Offer): void {
  const { text, own, ownStarts } = subject;
  const extra = reading === text ? 0 : 1;
  const three = startOf(reading, start, 3);
  if (ownStarts.includes(three)) {
    for (const word of [...own, ...own.map(reversed)]) {
      if (reading.startsWith(word, start)) offer(word.length, 3 + extra, "it contains the title or username");
    }
  }
  const short = known.get(three);
  if (!short) return;
  offerWords(short, reading, start, extra, offer);
  const long = start + 3 < text.length && known.get(three * 128 + (reading.charCodeAt(start + 3) & 127));
  if (long) offerWords(long, reading, start, extra, offer);
}

/** Offers each piece that can start at this place: the single character, and every pattern. */
function findPieces(known: KnownWords, subject: Subject, start: number, offer: Offer): void {
  const { original, text, readings } = subject;
  offer(1, characterBits(original.charAt(start), start > 0 ? original.charAt(start - 1) : ""), "");
  if (start + 3 > text.length) return;
  findRuns(text, start, offer);
  for (const reading of readings) findWords(known, subject, start, reading, offer);
  findRepeatsAndDates(text, start, offer);
}

/** Spellings that cost `limit` bits or more are given up. If all do, the bits are Infinity. */
function cheapestSpelling(known: KnownWords, subject: Subject, limit: number): Estimate {
  let start = 0;
  let before = { bits: 0, reason: "it is too short", longest: 0 };
  // best[n] is the cheapest spelling of the first n characters; `longest` is its longest pattern.
  const best = [before];
  const offer: Offer = (length, cost, reason) => {
    const bits = before.bits + cost;
    if (bits >= (best[start + length]?.bits ?? limit)) return;
    const isLongest = reason && length > before.longest;
    best[start + length] = isLongest
      ? { bits, reason, longest: length }
      : { bits, reason: before.reason, longest: before.longest };
  };
  for (; start < Math.min(subject.text.length, best.length); start++) {
    if (!best[start]) continue;
    before = best[start] as typeof before;
    findPieces(known, subject, start, offer);
  }
  return best[subject.text.length] ?? { bits: Infinity, reason: "" };
}

/** Finds the cheapest way to spell a password from guessable pieces, and adds up their bits. */
export function createEstimator(lists: WordLists, commonPasswords: readonly string[]): Estimator {
  const known = learnWords(lists, commonPasswords);
  return (password, ownTexts = [], enough = Infinity) => {
    const read = password.slice(0, LONGEST_READ);
    const original = read.replace(NOT_ASCII, "¿");
    const text = read.replace(NOT_ASCII, (character) => fold(character).charAt(0) || "?").toLowerCase();
    const readings = readingsOf(text);
    const own: string[] = [];
    for (const ownText of ownTexts) {
      const folded = fold(ownText.slice(0, LONGEST_READ));
      const whole = folded.replace(/\s/g, "");
      if (whole.length > 2) own.push(whole, ...(folded.match(/[\p{L}\d]{3,}/gu) ?? []));
    }
    const ownStarts: number[] = [];
    for (const word of own) ownStarts.push(startOf(word, 0, 3), startOf(word, word.length - 1, 3, -1));
    return cheapestSpelling(known, { original, text, readings, own, ownStarts }, enough);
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
