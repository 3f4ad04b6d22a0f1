import { mapInBatches } from "../../base/batches.ts";
import { asObject, asObjects, asText, isObject, isText } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { Box } from "../../crypto/cipher.ts";

export interface SealedEntry extends Box {
  id: string;
}

export interface KeyName {
  id: string;
  generation: number;
  /** Rises each time that the same key is wrapped anew, by another KDF. */
  wrapping: number;
}

/** Slots, seal and entries are checked as they are used, so damage to one spares the rest. */
export interface Version2Record {
  version: 2;
  id: string;
  revision: number;
  slots: unknown[];
  seal: unknown;
  entries: unknown[];
}

export interface VaultRecord extends Omit<Version2Record, "version"> {
  version: 3;
  key: KeyName;
  undo?: unknown;
}

export interface Version1Record {
  version: 1;
  salt: string;
  entries: unknown[];
}

export type KeyedRecord = VaultRecord | Version2Record;
export type AnyRecord = KeyedRecord | Version1Record;

// More than fit in a file. What is left of an entry that was deleted for good is one of them.
const MAX_BOXES = 500_000;

export const damagedRecord = (): Problem =>
  new Problem("damaged", "This vault is damaged and cannot be read. Keep it as it is, and restore a backup.");

export const newerRecord = (): Problem =>
  new Problem("newer", "This vault was made by a newer version of SecurePass. Open it with the newest page.");

function isKeyName(value: unknown): boolean {
  const { id, generation, wrapping } = asObject(value);
  return isText(id) && Number.isSafeInteger(generation) && Number.isSafeInteger(wrapping);
}

export function checkRecord(value: unknown): AnyRecord {
  const { version, id, revision, key, slots, salt, entries } = asObject(value);
  if (typeof version === "number" && version > 3) throw newerRecord();
  const hasHeader = isText(id) && Number.isSafeInteger(revision) && Array.isArray(slots);
  const isKeyed = hasHeader && (version === 2 || (version === 3 && isKeyName(key)));
  if (!(isKeyed || (version === 1 && isText(salt))) || !Array.isArray(entries)) throw damagedRecord();
  if (entries.length > MAX_BOXES) {
    throw new Problem(
      "limit",
      "This vault lists over 500,000 items, so it is damaged or forged. Use another backup.",
    );
  }
  return value as AnyRecord;
}

export function asKeyedRecord(value: unknown): KeyedRecord | null {
  try {
    const record = checkRecord(value);
    return record.version === 1 ? null : record;
  } catch {
    return null;
  }
}

/** Version 2 gave each key a new salt, so that names its key alike on every device. */
export const keyNameOf = (record: KeyedRecord): KeyName =>
  record.version === 3
    ? record.key
    : { id: asText(asObjects(record.slots)[0]?.salt), generation: 0, wrapping: 0 };

export const shareKey = (a: KeyedRecord, b: KeyedRecord): boolean =>
  a.id === b.id && keyNameOf(a).id === keyNameOf(b).id;

/** Of two keys made apart, all devices prefer the same one. */
export const isLaterKey = (a: KeyName, b: KeyName): boolean =>
  a.generation === b.generation ? a.id > b.id : a.generation > b.generation;

export const vaultName = (record: unknown): string =>
  `Vault ${asText(asObject(record).id).slice(0, 4).toUpperCase() || "without a name"}`;

/** An empty version 1 vault cannot tell a right passphrase from a wrong one, so it counts as none. */
export const isNoVault = (record: AnyRecord): boolean => record.version === 1 && record.entries.length === 0;

/** A backup file's text in pieces, one entry to a line. What is not a record comes out as it is. */
export async function backupText(record: unknown, now: number): Promise<string[]> {
  if (typeof record === "string") return [record];
  if (!isObject(record) || !Array.isArray(record.entries)) return [JSON.stringify(record)];
  const { entries, ...header } = record;
  const head = {
    app: "SecurePass",
    version: header.version,
    exportedAt: new Date(now).toISOString(),
    ...header,
  };
  const lines = await mapInBatches(entries, (entry) => JSON.stringify(entry ?? null));
  return [`${JSON.stringify(head).slice(0, -1)},"entries":[\n`, lines.join(",\n"), "\n]}\n"];
}
