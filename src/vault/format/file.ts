// A record as a file: JSON with one entry to a line, so that it can be written and read a piece at a time.
import { mapInBatches, pause } from "../../base/batches.ts";
import { isObject, parseJson } from "../../base/json.ts";
import { markSealed, type Sealed } from "../../base/sealed.ts";
import { type Bytes, fromUtf8 } from "../../crypto/bytes.ts";

const ENTRIES_START = '"entries":[';
const ENTRIES_END = "]}";
const LINES_IN_A_PART = 1024;
const BYTES_IN_A_PIECE = 1 << 20;
const NEWLINE = 0x0a;

/** How every file that we write begins. */
export const FILE_START = '{"app":"SecurePass"';

/** Gives a file's text in parts, without what belongs to this device alone. What is no record comes as it is. */
export async function backupText(sealed: Sealed, now: number): Promise<Sealed<string[]>> {
  const record: unknown = sealed;
  if (typeof record === "string") return markSealed([record]);
  if (!isObject(record) || !Array.isArray(record.entries)) return markSealed([JSON.stringify(record)]);
  const { entries, local: _, ...header } = record;
  const head = {
    app: "SecurePass",
    version: header.version,
    exportedAt: new Date(now).toISOString(),
    ...header,
  };
  const lines = await mapInBatches(entries, (entry) => JSON.stringify(entry ?? null));
  const parts = [`${JSON.stringify(head).slice(0, -1)},${ENTRIES_START}\n`];
  for (let start = 0; start < lines.length; start += LINES_IN_A_PART) {
    parts.push((start > 0 ? ",\n" : "") + lines.slice(start, start + LINES_IN_A_PART).join(",\n"));
  }
  return markSealed([...parts, `\n${ENTRIES_END}\n`]);
}

/** Gives the text in pieces that end at the end of a line, and lets the browser in between them. */
async function* wholeLines(bytes: Bytes): AsyncGenerator<string> {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    if (start > 0) await pause();
    end = bytes.indexOf(NEWLINE, start + BYTES_IN_A_PIECE) + 1 || bytes.length;
    yield fromUtf8(bytes.subarray(start, end));
  }
}

/** Parses lines of entries, which end in a comma or in the end of the record. Undefined if they do neither. */
function parseEntries(text: string): { entries: unknown[]; isLast: boolean } | undefined {
  const lines = text.trimEnd();
  const isLast = lines.endsWith(ENTRIES_END);
  const entries = parseJson(`[${isLast ? lines.slice(0, -ENTRIES_END.length) : lines.replace(/,$/, "")}]`);
  return Array.isArray(entries) ? { entries, isLast } : undefined;
}

/**
 * Parses a file that is laid out as we write it, without holding up the page. The result is not checked.
 * It gives undefined for any other file, such as one that an editor saved, which must be parsed whole.
 */
export async function parseRecordFile(file: Bytes): Promise<unknown> {
  if (fromUtf8(file.subarray(0, FILE_START.length)) !== FILE_START) return undefined;
  let header: unknown;
  const pieces: unknown[][] = [];
  let isWhole = false;
  for await (const text of wholeLines(file)) {
    const headerEnd = header ? 0 : text.indexOf("\n") + 1;
    header ??= parseJson(text.slice(0, headerEnd) + ENTRIES_END);
    const piece = parseEntries(text.slice(headerEnd));
    if (!isObject(header) || !piece || isWhole) return undefined;
    pieces.push(piece.entries);
    isWhole = piece.isLast;
  }
  return isWhole ? { ...(header as object), entries: pieces.flat() } : undefined;
}
