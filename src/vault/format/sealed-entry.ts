import { isObject, parseJson } from "../../base/json.ts";
import { type Bytes, toUtf8 } from "../../crypto/bytes.ts";
import { decrypt, encrypt } from "../../crypto/cipher.ts";
import { type Entry, isEntry } from "../entries/entry.ts";
import { checkFieldSizes } from "../entries/limits.ts";
import type { SealedEntry } from "./record.ts";

const roundUp = (length: number, block: number): number => Math.ceil(length / block) * block;

const entryContext = (vaultId: string, id: string): string => `SecurePass/2/entry/${vaultId}/${id}`;

/** The value as JSON, then `extra` spaces, then more spaces up to a whole number of blocks. */
export function padded(value: unknown, block: number, extra = 0): Bytes {
  const json = toUtf8(JSON.stringify(value));
  const bytes = new Uint8Array(roundUp(json.length + extra, block)).fill(0x20);
  bytes.set(json);
  json.fill(0);
  return bytes;
}

export async function sealEntry(
  key: CryptoKey,
  vaultId: string,
  { id, ...entry }: Entry,
): Promise<SealedEntry> {
  // Every password up to 128 bytes takes the same room, so the size says nothing of its length.
  let extra = 0;
  for (const version of entry.versions) {
    checkFieldSizes(version);
    const length = toUtf8(JSON.stringify(version.password)).length - 2;
    extra += roundUp(length || 1, 128) - length;
  }
  return { id, ...(await encrypt(key, padded(entry, 64, extra), entryContext(vaultId, id))) };
}

/** Null if it is damaged, or belongs to another id or vault. */
export async function openEntry(key: CryptoKey, vaultId: string, sealed: unknown): Promise<Entry | null> {
  if (!isObject(sealed) || typeof sealed.id !== "string") return null;
  const entry = parseJson(
    await decrypt(key, sealed as unknown as SealedEntry, entryContext(vaultId, sealed.id)),
  );
  if (isObject(entry)) entry.id = sealed.id;
  return isEntry(entry) ? entry : null;
}
