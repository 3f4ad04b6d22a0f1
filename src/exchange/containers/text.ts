import { Problem } from "../../base/problem.ts";
import { type Bytes, fromUtf8 } from "../../crypto/bytes.ts";
import { tally } from "../reading.ts";

export const foreignFile = (): Problem =>
  new Problem(
    "foreign",
    "This file is not a SecurePass backup or a password export. Choose a backup, or export CSV, JSON or XML from the other manager.",
  );

export const lineAt = (text: string, index: number): number =>
  text.slice(0, index).split(/\r\n|\r|\n/).length;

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
const decode = (bytes: Bytes, encoding: string, fatal: boolean): string =>
  new TextDecoder(encoding, { fatal }).decode(bytes, { stream: encoding === "windows-1252" });

/** The one place where a file's bytes become text. */
export function decodeText(bytes: Bytes, warnings: Map<string, number>): string {
  const encoding = encodingOf(bytes);
  try {
    return decode(bytes, encoding, true).replace(/^\uFEFF+/, "");
  } catch {
    const lossy = decode(bytes, encoding, false);
    if (lossy.includes("\0")) throw foreignFile();
    // Some good UTF-8 beside the bad bytes means mixed encodings, and either reading would garble passwords.
    if (
      encoding !== "utf-8" ||
      bytes[0] === 0xef ||
      /[^\0-\x7f\uFFFD]/.test(lossy.replace(/\uFFFD.|.\uFFFD/gs, ""))
    ) {
      const line = lineAt(lossy, lossy.indexOf("\uFFFD"));
      throw new Problem(
        "damaged",
        `Line ${line} is not valid ${encoding.toUpperCase()} text. Save or export the file again as UTF-8.`,
      );
    }
    tally(warnings, "The file is not UTF-8, so it was read as Windows-1252. Check letters such as é and ü.");
    return decode(bytes, "windows-1252", false);
  }
}
