import { asObject, isListOf, isObject, isText, parseJson } from "../../base/json.ts";
import { utf8Length } from "../../crypto/bytes.ts";
import { decrypt, encrypt } from "../../crypto/cipher.ts";
import { type Entry, toEntry } from "../entries/entry.ts";
import { isValueOf, ruleOf } from "../entries/fields.ts";
import { checkFieldSizes, MAX_FIELD_LENGTH } from "../entries/limits.ts";
import type { Writes } from "../entries/writes.ts";
import type { KeyedRecord, SealedEntry } from "./record.ts";

type Header = Pick<KeyedRecord, "version" | "id">;

const roundUp = (length: number, block: number): number => Math.ceil(length / block) * block;

/** Ties a box to its place: it opens in no other vault, and as no other part. */
export const contextOf = ({ version, id }: Header, part: string): string =>
  `SecurePass/${version}/${part}/${id}`;

/** The text, then `extra` spaces, then spaces until its UTF-8 is a multiple of `block`. */
export function padded(text: string, block: number, extra = 0): string {
  const length = utf8Length(text);
  return text + " ".repeat(roundUp(length + extra, block) - length);
}

/** The spaces that make every password of up to 128 bytes take the same room, an empty one too. */
function passwordPadding({ saves }: Writes): number {
  let spaces = 0;
  for (const { values } of saves) {
    for (const field in values) {
      const text = ruleOf(field).padded?.(values[field]);
      if (text === undefined) continue;
      const length = utf8Length(JSON.stringify(text)) - '""'.length;
      spaces += roundUp(length || 1, 128) - length;
    }
  }
  return spaces;
}

/** Encrypts an entry's writes, padded so that the box's size tells no password's length. */
export async function sealEntry(key: CryptoKey, header: Header, entry: Entry): Promise<SealedEntry> {
  const json = JSON.stringify(entry.writes);
  if (json.length > MAX_FIELD_LENGTH) checkFieldSizes(entry.content);
  const context = `${contextOf(header, "entry")}/${entry.id}`;
  const plain = padded(json, 64, passwordPadding(entry.writes));
  const { iv, data } = await encrypt(key, plain, context);
  return { id: entry.id, iv, data };
}

const BYTES_AROUND_A_BOX = 48;

/** What these boxes take in a file, with the names of their members. */
export function bytesOf(boxes: readonly (SealedEntry | undefined)[]): number {
  let bytes = 0;
  for (const box of boxes) bytes += box ? box.id.length + box.data.length + BYTES_AROUND_A_BOX : 0;
  return bytes;
}

const isTexts = (value: unknown): boolean => isListOf(value, isText);

function hasOnly(object: unknown, isMember: (name: string, value: unknown) => boolean): boolean {
  if (!isObject(object)) return false;
  for (const name in object) if (!isMember(name, object[name])) return false;
  return true;
}

const isIds = (value: unknown): boolean => hasOnly(value, (field, ids) => isTexts(ids) && !(field in {}));

const isOrigins = (value: unknown): boolean => hasOnly(value, (_, items) => isListOf(items, isTexts));

function isSave(value: unknown): boolean {
  const { id, at, values, device = "", kept = [], origins = {}, lasting = true } = asObject(value);
  if (!isText(id) || !/^[\da-z]{9}/.test(id) || !Number.isSafeInteger(at)) return false;
  return (
    isText(device) && isTexts(kept) && isOrigins(origins) && lasting === true && hasOnly(values, isValueOf)
  );
}

/** Whether a value has an entry's shape. A vault from someone else can decrypt and still hold nonsense. */
export function isWrites(value: unknown): value is Writes {
  const { createdAt, saves, replaced, removed = {}, erased } = asObject(value);
  if (!Number.isSafeInteger(createdAt) || !isListOf(saves, isSave)) return false;
  return isIds(replaced) && isIds(removed) && isTexts(erased);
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

/** The entry that a box held, or null if a member or a value has the wrong type. */
export const readEntry = (writes: unknown, id: string): Entry | null =>
  isWrites(writes) ? toEntry(id, writes) : null;
