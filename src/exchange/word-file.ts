import { Problem } from "../base/problem.ts";
import type { Bytes } from "../crypto/bytes.ts";
import { type OwnList, parseOwnList } from "../generator/own-list.ts";
import { decodeText, NOT_ASCII } from "./containers/text.ts";
import type { Reading, ReadOptions } from "./reading.ts";

export interface WordFile extends OwnList {
  /** For a file that does not say its encoding: the one that was used, and words to check it by. */
  encoding?: { chosen: string; sample: string };
}

const MAX_BYTES = 5_000_000;

/** Throws a Problem for a file too large to be a word list. Call it before reading the file. */
export function checkWordFileSize(size: number): void {
  if (size > MAX_BYTES) throw new Problem("limit", "This file is over 5 MB. Choose a shorter word list.");
}

const notText = (): Problem =>
  new Problem("foreign", "This file is not plain text. Choose a text file with one word to a line.");

function textOf(bytes: Bytes, reading: Reading): string {
  try {
    return decodeText(bytes, reading);
  } catch (error) {
    throw error instanceof Problem && error.cause === "foreign" ? notText() : error;
  }
}

/** Reads a user's word list in UTF-8, UTF-16 or a code page, which `language` suggests. Throws a Problem. */
export function readWordFile(bytes: Bytes, options: Pick<ReadOptions, "encoding" | "language">): WordFile {
  const reading: Reading = {
    format: "",
    entries: [],
    incomplete: new Set(),
    leftOut: new Map(),
    warnings: new Map(),
    options: { ...options, now: 0 },
    parts: { count: 0 },
  };
  const text = textOf(bytes, reading);
  if (text.includes("\0")) throw notText();
  const list = parseOwnList(text);
  if (!reading.encoding) return list;
  const sample = list.words.filter((word) => NOT_ASCII.test(word)).slice(0, 3);
  return { ...list, encoding: { chosen: reading.encoding.chosen, sample: sample.join(", ") } };
}
