// The record: a vault as it is stored, in the browser and in every file. docs/format.md describes it.
import { asObject, isText, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { Box } from "../../crypto/cipher.ts";

/** The version of the format that we write. */
export const VERSION = 4;

export interface SealedEntry extends Box {
  id: string;
}

/** What anyone can read of a vault key. Keys from formats 2 and 3 have no `at`, `device` or `reason`. */
export interface KeyInfo {
  id: string;
  /** One more than that of the keys before it. */
  generation: number;
  at?: number;
  device?: string;
  reason?: "created" | "shared" | "passphrase" | "removal" | "settled";
  /** It is set if the passphrase was kept from an earlier key, and names the key with which it was chosen. */
  passphrase?: { id: string; at?: number; device?: string };
  /** The keys that came before, each with a proof that only a holder of that key can make or check. */
  earlier: { id: string; proof?: Box }[];
}

/** The device that wrote a record. The id is new each time that a vault is put into a browser. */
export interface Device {
  id: string;
  name: string;
}

/** What belongs to this device alone. It is stored with the record, and left out of every file. */
export interface LocalPart {
  /** Drafts, recent secrets and this device's key pairs, encrypted. */
  box?: Box;
  slots?: JsonObject[];
  /** When the passphrase was last typed here. It is noted only while there is a quicker way in. */
  passphraseAt?: number;
  /** Whether unlock by touch has been offered here. */
  wasTouchOffered?: boolean;
  /** How many changes were made here since this device's file was last sent by hand. */
  unsent?: number;
  /** Whether its owner carries files to and from this device by hand. */
  isByHand?: boolean;
  /** The id of our key, if a file that came by hand has proved that a later one exists. */
  supersededKeyId?: string;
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

export interface Version3Record extends Omit<Version2Record, "version"> {
  version: 3;
  key: { id: string; generation: number; wrapping: number };
  undo?: unknown;
}

export interface VaultRecord extends Omit<Version3Record, "version" | "key"> {
  version: typeof VERSION;
  key: KeyInfo;
  device: Device;
  local?: LocalPart;
}

export interface Version1Record {
  version: 1;
  salt: string;
  entries: unknown[];
}

/** A record whose entries are under a random vault key, which is every version but the first. */
export type KeyedRecord = VaultRecord | Version3Record | Version2Record;
export type AnyRecord = KeyedRecord | Version1Record;

// More than fit in a file. What is left of an entry that was deleted for good is one of them.
const MAX_BOXES = 500_000;

export const damagedRecord = (): Problem =>
  new Problem(
    "damaged",
    "This copy of the vault is damaged and cannot be read. It may be cut short. Keep it as it is, and restore from another copy.",
  );

export const newerRecord = (): Problem =>
  new Problem("newer", "This vault was made by a newer version of SecurePass. Open it with the newest page.");

const isInteger = Number.isSafeInteger;

function hasVersion4Header(key: JsonObject, device: JsonObject): boolean {
  const isOrigin = (key.at === undefined || isInteger(key.at)) && isText(key.device ?? "");
  const isLineage = Array.isArray(key.earlier) && key.earlier.every((item) => isText(asObject(item).id));
  return isOrigin && isLineage && isText(device.id) && isText(device.name);
}

function hasHeader({ version, id, revision, key, device, slots, salt }: JsonObject): boolean {
  if (version === 1) return isText(salt);
  if (!isText(id) || !isInteger(revision) || !Array.isArray(slots)) return false;
  if (version === 2) return true;
  const info = asObject(key);
  if (!isText(info.id) || !isInteger(info.generation)) return false;
  if (version === 3) return isInteger(info.wrapping);
  return version === VERSION && hasVersion4Header(info, asObject(device));
}

/** Gives the value as a record if its header has the right shape, and otherwise throws a Problem. */
export function checkRecord(value: unknown): AnyRecord {
  const record = asObject(value);
  if (typeof record.version === "number" && record.version > VERSION) throw newerRecord();
  if (!hasHeader(record) || !Array.isArray(record.entries)) throw damagedRecord();
  if (record.entries.length > MAX_BOXES) {
    throw new Problem(
      "limit",
      "This vault lists over 500,000 items, so it is damaged or forged. Use another backup.",
    );
  }
  return value as AnyRecord;
}

/** Gives the value as a record of version 2 or later, or null if it is anything else. */
export function asKeyedRecord(value: unknown): KeyedRecord | null {
  try {
    const record = checkRecord(value);
    return record.version === 1 ? null : record;
  } catch {
    return null;
  }
}

/** An empty version 1 vault cannot tell a right passphrase from a wrong one, so it counts as none. */
export const isNoVault = (record: AnyRecord): boolean => record.version === 1 && record.entries.length === 0;
