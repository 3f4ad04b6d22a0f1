import { tally } from "../../base/groups.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, fromUtf8 } from "../../crypto/bytes.ts";
import type { Reading } from "../reading.ts";

const CODE_PAGES: [string, string, string?][] = [
  ["windows-1252", "Western"],
  ["windows-1250", "Central European", "pl|cs|sk|hu|sl|hr|bs|ro|sq|sr-latn"],
  ["windows-1251", "Cyrillic", "ru|uk|be|bg|sr|mk|kk"],
  ["windows-1253", "Greek", "el"],
  ["windows-1254", "Turkish", "tr|az"],
  ["windows-1255", "Hebrew", "he"],
  ["windows-1256", "Arabic", "ar|fa|ur"],
  ["windows-1257", "Baltic", "et|lv|lt"],
  ["windows-874", "Thai", "th"],
  ["big5", "Traditional Chinese", "zh-(tw|hk|mo|hant)"],
  ["gbk", "Simplified Chinese", "zh"],
  ["shift_jis", "Japanese", "ja"],
  ["euc-kr", "Korean", "ko"],
];

/** The encodings that the preview offers: each label, with its name for the user. */
export const ENCODINGS: Record<string, string> = Object.fromEntries(
  CODE_PAGES.map(([label, name]) => [label, `${name} (${label})`]),
);

export const NOT_ASCII = /[^\0-\x7f]/;

/** The refusal of a file in no format that we know. */
export const foreignFile = (): Problem =>
  new Problem(
    "foreign",
    "This file is not a SecurePass backup or a password export. Choose a backup, or export CSV from the other manager.",
  );

/** A password as typed, then with its accents joined and apart: keyboards differ, and other managers take the bytes. */
export const spellingsOf = (password: string): string[] => [
  ...new Set([password, password.normalize("NFC"), password.normalize("NFD")]),
];

/** The number, from 1, of the line that holds this place in the text. */
export function lineAt(text: string, index: number): number {
  const lineEnd = /\r\n?|\n/g;
  let line = 1;
  while (lineEnd.test(text) && lineEnd.lastIndex <= index) line++;
  return line;
}

/** By the byte-order mark, the zero bytes that Latin letters have in UTF-16, or XML's declaration. */
function encodingOf(bytes: Bytes): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (second && first === 0)) return "utf-16be";
  const declared = /^<\?xml[^>]* encoding=["'](?!utf)([\w-]+)/i.exec(fromUtf8(bytes.subarray(0, 100)))?.[1];
  try {
    return new TextDecoder(declared).encoding;
  } catch {
    return "utf-8";
  }
}

// Without `stream`, some versions of Node read Windows-1252 as Latin-1.
const decode = (bytes: Bytes, encoding: string, fatal = false): string =>
  new TextDecoder(encoding, { fatal }).decode(bytes, { stream: encoding === "windows-1252" });

/** More good UTF-8 beside the bad bytes than chance would give. */
function isMixed(lossy: string): boolean {
  const start = lossy.slice(0, 1_000_000);
  const good = [...start.matchAll(/([À-ÿ]|[^\0-\x7f\uFFFD]{3})(?!\uFFFD)/g)].filter(
    ({ index }) => start[index - 1] !== "\uFFFD",
  );
  return good.length * 10 > start.split("\uFFFD").length;
}

function decodeLegacy(bytes: Bytes, reading: Reading): string {
  const { encoding, language = "" } = reading.options;
  const guess = CODE_PAGES.find(([, , languages]) => new RegExp(`^(${languages})\\b`, "i").test(language));
  const chosen = encoding || guess?.[0] || "windows-1252";
  const text = decode(bytes, chosen);
  const at = text.search(NOT_ASCII);
  const sample =
    /[^,;"\t\r\n]*[^\0-\x7f][^,;"\t\r\n]*/.exec(text.slice(Math.max(0, at - 20), at + 20))?.[0] ?? "";
  reading.encoding = { chosen, sample, isSecret: true };
  if (!encoding)
    tally(
      reading.warnings,
      `The file is not UTF-8, so it was read as ${chosen.replace("w", "W")}. Check its letters.`,
    );
  if (text.includes("\uFFFD"))
    tally(reading.leftOut, `Letters that ${chosen} lacks. Choose another encoding.`);
  return text;
}

/** The file's text. If its encoding had to be guessed, the reading says so. Throws a Problem for broken text. */
export function decodeText(bytes: Bytes, reading: Reading): string {
  const encoding = encodingOf(bytes);
  try {
    return decode(bytes, encoding, true).replace(/^\uFEFF+/, "");
  } catch {
    const lossy = decode(bytes, encoding);
    if (lossy.includes("\0")) throw foreignFile();
    const hasMark = encoding !== "utf-8" || (bytes[0] === 0xef && bytes[1] === 0xbb);
    if (!hasMark && (reading.options.encoding || !isMixed(lossy))) return decodeLegacy(bytes, reading);
    const line = lineAt(lossy, lossy.indexOf("\uFFFD"));
    throw new Problem(
      "damaged",
      `Line ${line} is not valid ${encoding.toUpperCase()} text. Save the file again as UTF-8.`,
    );
  }
}
