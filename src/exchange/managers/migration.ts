// Google Authenticator's export is a link that holds a protocol buffer.

import { addTo, tally } from "../../base/groups.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, fromBase64, fromUtf8 } from "../../crypto/bytes.ts";
import { toBase32 } from "../../insight/totp.ts";
import { toCodeText } from "../code-links.ts";
import { type Item, newItem, placeAll } from "../item.ts";
import type { Reading } from "../reading.ts";

function* fieldsOf(bytes: Bytes): Generator<[number, Bytes | number]> {
  let at = 0;
  function varint(): number {
    const byte = bytes[at++];
    if (byte === undefined) throw new RangeError("Cut short");
    return byte < 128 ? byte : byte - 128 + 128 * varint();
  }
  while (at < bytes.length) {
    const [tag, value] = [varint(), varint()];
    const end = tag % 8 === 2 ? at + value : at;
    if (end > bytes.length) throw new RangeError("Cut short");
    yield [tag >> 3, tag % 8 === 2 ? bytes.subarray(at, end) : value];
    at = end;
  }
}

function toItem(bytes: Bytes): Item {
  const fields = new Map(fieldsOf(bytes));
  const [name = "", issuer] = [2, 3].map((number) => fromUtf8(fields.get(number) as Bytes));
  const totp = toCodeText({
    secret: toBase32(fields.get(1) as Bytes),
    algorithm: ["", "SHA1", "SHA256", "SHA512"][Number(fields.get(4) ?? 0)] ?? "MD5",
    digits: [6, 6, 8, 7][Number(fields.get(5))],
    type: fields.get(6) === 1 ? "hotp" : "",
    counter: fields.get(7),
  });
  // With no issuer of its own, a name may start with one.
  const title = issuer || name.split(":")[0];
  return placeAll(newItem({}), { title, username: name.replace(`${title}:`, "").trim(), totp });
}

/** One link. A large export is split into several, which share an `exportId` and are numbered from 1. */
interface Part {
  data: string;
  exportId: unknown;
  number: number;
  count: number;
  items: Item[];
}

const MAX_PARTS = 1000;

function readPart(link: string): Part {
  try {
    const data = decodeURIComponent((/data=([^&\s]{1,99999})/.exec(link) as string[])[1] as string);
    const fields = [...fieldsOf(fromBase64(data.replaceAll("-", "+").replaceAll("_", "/")))];
    const named = new Map(fields);
    return {
      data,
      exportId: named.get(5),
      number: (Number(named.get(4)) || 0) + 1,
      count: Math.min(Number(named.get(3)) || 1, MAX_PARTS),
      items: fields.filter(([number]) => number === 1).map(([, bytes]) => toItem(bytes as Bytes)),
    };
  } catch {
    throw new Problem("damaged", "This otpauth-migration link is cut short. Copy all of it again.");
  }
}

/** The parts of each export that the links come from, in order and without repeats. */
function exportsIn(links: string[]): Part[][] {
  const parts = new Map(links.map(readPart).map((part) => [part.data, part]));
  const exports = new Map<unknown, Part[]>();
  for (const part of parts.values()) addTo(exports, part.exportId, part);
  return [...exports.values()].map((own) => own.sort((a, b) => a.number - b.number));
}

function missingFrom(parts: Part[]): number[] {
  const present = new Set(parts.map(({ number }) => number));
  return Array.from({ length: parts[0]?.count ?? 0 }, (_, index) => index + 1).filter(
    (number) => !present.has(number),
  );
}

/** The numbers, from 1, of the parts that these links' exports still lack. Throws a Problem for a damaged link. */
export const missingParts = (links: string[]): number[] => exportsIn(links).flatMap(missingFrom);

/** Gives the codes of all the links, and counts an export's missing parts as left out. */
export function* readMigration(links: string[], { leftOut }: Reading): Generator<Item> {
  for (const parts of exportsIn(links)) {
    const missing = missingFrom(parts);
    const which = missing.length === 1 ? `part ${missing[0]} is` : `parts ${missing.join(", ")} are`;
    if (missing.length > 0)
      tally(
        leftOut,
        `This export has ${parts[0]?.count} parts (QR codes), and ${which} missing. Import the rest too.`,
      );
    for (const { items } of parts) yield* items;
  }
}
