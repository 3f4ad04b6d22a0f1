import type { Bytes } from "../crypto/bytes.ts";
import { Problem } from "../vault/problem.ts";
import { tally } from "./reading.ts";

export const foreignFile = (): Problem =>
  new Problem(
    "foreign",
    "This file is not a SecurePass backup or a password export. Choose a backup, or export CSV, JSON or XML from the other manager.",
  );

export const lineAt = (text: string, index: number): number =>
  text.slice(0, index).split(/\r\n|\r|\n/).length;

/** By the byte-order mark, or else by the zero bytes that Latin letters have in UTF-16. */
function encodingOf([first, second]: Bytes): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (second && first === 0)) return "utf-16be";
  return "utf-8";
}

/** The one place where a file's bytes become text. */
export function decodeText(bytes: Bytes, warnings: Map<string, number>): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\uFEFF+/, "");
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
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
    // Without `stream`, some versions of Node read this encoding as Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}
