import { asObject, isListOf, isObject, isText, parseJson } from "../../base/json.ts";
import { type Bytes, toUtf8 } from "../../crypto/bytes.ts";
import { decrypt, encrypt } from "../../crypto/cipher.ts";
import { type Entry, type Password, toEntry } from "../entries/entry.ts";
import { checkFieldSizes } from "../entries/limits.ts";
import type { Writes } from "../entries/writes.ts";
import type { KeyedRecord, SealedEntry } from "./record.ts";

type Header = Pick<KeyedRecord, "version" | "id">;

const roundUp = (length: number, block: number): number => Math.ceil(length / block) * block;

/** Ties a box to its place: it opens in no other vault, and as no other part. */
export const contextOf = ({ version, id }: Header, part: string): string =>
  `SecurePass/${version}/${part}/${id}`;

export function padded(text: string, block: number, extra = 0): Bytes {
  const json = toUtf8(text);
  const bytes = new Uint8Array(roundUp(json.length + extra, block)).fill(0x20);
  bytes.set(json);
  json.fill(0);
  return bytes;
}

export async function sealEntry(key: CryptoKey, header: Header, entry: Entry): Promise<SealedEntry> {
  checkFieldSizes(entry.content);
  // Every password up to 128 bytes takes the same room, so the size says nothing of its length.
  let extra = 0;
  for (const { values } of entry.writes.saves) {
    if (!values.password) continue;
    const length = toUtf8(JSON.stringify((values.password as Password).text)).length - 2;
    extra += roundUp(length || 1, 128) - length;
  }
  const context = `${contextOf(header, "entry")}/${entry.id}`;
  return { id: entry.id, ...(await encrypt(key, padded(JSON.stringify(entry.writes), 64, extra), context)) };
}

const isTexts = (value: unknown): boolean => isListOf(value, isText);

/** A vault from someone else can decrypt and still hold nonsense. A field that we do not know may hold anything. */
export function isValueOf(field: string, value: unknown): boolean {
  switch (field) {
    case "title":
    case "username":
    case "notes":
    case "totp":
      return isText(value);
    case "urls":
    case "tags":
      return isTexts(value);
    case "password":
      return isObject(value) && isText(value.text) && typeof value.recipe === "object";
    case "fields":
      return isListOf(value, (item) => isObject(item) && isText(item.name) && isText(item.value));
    default:
      return !(field in Object.prototype);
  }
}

function hasOnly(object: unknown, isMember: (name: string, value: unknown) => boolean): boolean {
  if (!isObject(object)) return false;
  for (const name in object) if (!isMember(name, object[name])) return false;
  return true;
}

function isSave(value: unknown): boolean {
  const { id, at, values, kept = [] } = asObject(value);
  if (!isText(id) || !/^[\da-z]{9}/.test(id) || !Number.isSafeInteger(at)) return false;
  return isTexts(kept) && hasOnly(values, isValueOf);
}

function isWrites(value: unknown): value is Writes {
  const { createdAt, saves, replaced, erased } = asObject(value);
  if (!Number.isSafeInteger(createdAt) || !isListOf(saves, isSave) || !isTexts(erased)) return false;
  return hasOnly(replaced, (field, ids) => isTexts(ids) && !(field in {}));
}

/** Gives a function that decrypts a box for `read`, which gets nothing if it is damaged or belongs elsewhere. */
export function boxOpener<T>(
  key: CryptoKey,
  header: Header,
  read: (held: unknown, id: string) => T | Promise<T>,
): (box: SealedEntry) => Promise<T> | null {
  const context = `${contextOf(header, "entry")}/`;
  return (box) =>
    isText(box?.id)
      ? decrypt(key, box, context + box.id).then((text) => read(parseJson(text), box.id))
      : null;
}

export const readEntry = (writes: unknown, id: string): Entry | null =>
  isWrites(writes) ? toEntry(id, writes) : null;
