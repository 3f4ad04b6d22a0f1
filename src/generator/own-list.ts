// Reads the text of a user's own word list: one word to a line, perhaps numbered, perhaps signed with PGP.
import { counted, numeral, Problem } from "../base/problem.ts";
import { distinctWords } from "./passphrase.ts";

export interface OwnList {
  words: string[];
  duplicates: number;
  /** Lines that hold something other than one word, such as a title. */
  skippedLines: number;
}

/** Six words from a list of this size have about 60 bits. */
export const MIN_WORDS = 1000;

const MAX_WORD_LENGTH = 40;

// Dice are written as 11111 or 1-1-1-1-1. A spreadsheet adds quotation marks, and a comma or a semicolon.
const NUMBERED = /^"?\d+(?:[-.,]\d+)*"?(?:\s*[,;]\s*(?=\S)|[.:)]?\s+)(.+)$/;

// Byte-order marks, soft hyphens, zero-width spaces and marks of direction: nobody could type these back.
const INVISIBLE = /[\uFEFF\u00AD\u200B\u200E\u200F]/g;

/** Of a message signed in the clear, gives the lines that were signed. The signature is not checked. */
function signedLines(lines: string[]): string[] {
  const start = lines.indexOf("-----BEGIN PGP SIGNED MESSAGE-----");
  if (start < 0) return lines;
  const end = lines.indexOf("-----BEGIN PGP SIGNATURE-----", start);
  return lines
    .slice(start + 1, end < 0 ? undefined : end)
    .filter((line) => !/^(Hash|Charset): /.test(line))
    .map((line) => line.replace(/^- /, ""));
}

/** If most lines have the form, gives its first group for each that has. Otherwise gives the lines. */
function unwrapped(lines: string[], form: RegExp): string[] {
  const inner = lines.flatMap((line) => form.exec(line)?.[1] ?? []);
  return inner.length * 2 > lines.length ? inner : lines;
}

const isWord = (text: string): boolean =>
  text.length <= MAX_WORD_LENGTH && !/[\s\p{Cc}\uFFFD]|^\p{Cf}*$/u.test(text);

/** Gives the distinct words, in NFC. Throws a Problem if they are too few. */
export function parseOwnList(text: string): OwnList {
  const allLines = text
    .replace(INVISIBLE, "")
    .normalize()
    .split(/\r\n?|\n/);
  const lines = signedLines(allLines.map((line) => line.trim())).filter(Boolean);
  const short = lines.filter((line) => line.length <= 4 * MAX_WORD_LENGTH);
  const withoutEmptyCells = unwrapped(short, /^(.*[^,;])[,;]+$/);
  const found = unwrapped(unwrapped(withoutEmptyCells, NUMBERED), /^"(.+)"$/).filter(isWord);
  const words = distinctWords(found);
  if (words.length < MIN_WORDS) {
    throw new Problem(
      "limit",
      `This list has ${counted(words.length, "different word")}, too few for a strong passphrase. ` +
        `Choose one with at least ${numeral(MIN_WORDS)}, one to a line.`,
    );
  }
  return { words, duplicates: found.length - words.length, skippedLines: lines.length - found.length };
}
