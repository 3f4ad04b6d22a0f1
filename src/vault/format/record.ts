import { mapInBatches } from "../../base/batches.ts";
import { asObject, isObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { Box } from "../../crypto/cipher.ts";
import { checkEntryCount } from "../entries/limits.ts";

export interface SealedEntry extends Box {
  id: string;
}

/** Format version 2. Slots, seal and entries are checked as they are used, so damage to one spares the rest. */
export interface VaultRecord {
  version: 2;
  id: string;
  revision: number;
  slots: unknown[];
  seal: unknown;
  entries: unknown[];
}

/** The original app's format. */
export interface Version1Record {
  version: 1;
  salt: string;
  entries: unknown[];
}

export type AnyRecord = VaultRecord | Version1Record;

export const damagedRecord = (): Problem =>
  new Problem("damaged", "This vault is damaged and cannot be read. Keep it as it is, and restore a backup.");

export const newerRecord = (): Problem =>
  new Problem("newer", "This vault was made by a newer version of SecurePass. Open it with the newest page.");

/** Returns the same object, typed, or throws. */
export function checkRecord(value: unknown): AnyRecord {
  const { version, id, revision, slots, salt, entries } = asObject(value);
  if (typeof version === "number" && version > 2) throw newerRecord();
  const isVersion1 = version === 1 && typeof salt === "string";
  const isVersion2 =
    version === 2 && typeof id === "string" && Number.isSafeInteger(revision) && Array.isArray(slots);
  if (!(isVersion1 || isVersion2) || !Array.isArray(entries)) throw damagedRecord();
  checkEntryCount(entries.length);
  return value as AnyRecord;
}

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
