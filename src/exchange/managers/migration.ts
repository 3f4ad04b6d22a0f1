// Google Authenticator's export is a link that holds a protocol buffer.

import { tally } from "../../base/groups.ts";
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
  return placeAll(newItem({}), {
    title: issuer || name,
    username: name.replace(`${issuer}:`, "").trim(),
    totp,
  });
}

export function migrationItems(link: string, { warnings }: Reading): Item[] {
  try {
    const data = decodeURIComponent((/data=([^&\s]{1,99999})/.exec(link) as string[])[1] as string);
    const fields = [...fieldsOf(fromBase64(data.replaceAll("-", "+").replaceAll("_", "/")))];
    const parts = Number(new Map(fields).get(3));
    if (parts > 1) tally(warnings, `This export has ${parts} links, and this is # of them. Import each.`);
    return fields.filter(([number]) => number === 1).map(([, bytes]) => toItem(bytes as Bytes));
  } catch {
    throw new Problem("damaged", "This otpauth-migration link is cut short. Copy all of it again.");
  }
}
