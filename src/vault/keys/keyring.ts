// What a vault knows of its keys, besides the current one. It is stored encrypted, and never shown.
import { asList, asObject, asObjects, isText, type JsonObject } from "../../base/json.ts";
import { isKeyPair, type KeyPair } from "./key-pair.ts";

/** A key that this vault had before, with when, where and why it was made. */
export interface EarlierKey {
  id: string;
  generation: number;
  at?: number;
  device?: string;
  reason?: string;
  /** Its 32 bytes in base64. They are absent if the key was given up without its passphrase being typed. */
  bytes?: string;
}

export interface Keyring {
  earlierKeys: EarlierKey[];
  /** The ways in that every device shares, such as recovery keys. */
  keyPairs: KeyPair[];
  /** The ids of the ways in that were removed, so that a device which is behind does not bring them back. */
  removedIds: string[];
  /** The ways in that stay on this device, such as unlock by touch. No file gets them. */
  deviceKeyPairs: KeyPair[];
  /** The ids of the shared key pairs that were made on this device, or vouched for on it. No file gets them either. */
  madeHereIds: string[];
}

export const EMPTY_KEYRING: Keyring = {
  earlierKeys: [],
  keyPairs: [],
  removedIds: [],
  deviceKeyPairs: [],
  madeHereIds: [],
};

/** Reads the keyring from the plaintexts of the seal and of the device's own box. */
export function readKeyring(seal: JsonObject, local: JsonObject): Keyring {
  const { earlierKeys, keyPairs, removedIds } = asObject(seal.keyring);
  return {
    earlierKeys: asObjects(earlierKeys).filter(({ id }) => isText(id)) as unknown as EarlierKey[],
    keyPairs: asList(keyPairs).filter(isKeyPair),
    removedIds: asList(removedIds).filter(isText),
    deviceKeyPairs: asList(local.keyPairs).filter(isKeyPair),
    madeHereIds: asList(local.madeHereIds).filter(isText),
  };
}

/** Adds a shared key pair that has just been made on this device. */
export const withOwnKeyPair = (keyring: Keyring, keyPair: KeyPair): Keyring => ({
  ...keyring,
  keyPairs: [...keyring.keyPairs, keyPair],
  madeHereIds: [...keyring.madeHereIds, keyPair.id],
});

/** Counts every shared key pair as this device's own, so that it follows the device to another key. */
export const vouchingForAll = (keyring: Keyring): Keyring => ({
  ...keyring,
  madeHereIds: keyring.keyPairs.map(({ id }) => id),
});

/** Gives the items of `theirs` whose ids are not in `ours`. */
export const missingFrom = <T extends { id: string }>(ours: { id: string }[], theirs: T[]): T[] =>
  theirs.filter(({ id }) => !ours.some((own) => own.id === id));

/** Gives every earlier key once, with its bytes where any copy has them. `currentId` is left out. */
export function joinEarlierKeys(keys: EarlierKey[], currentId: string): EarlierKey[] {
  const byId = new Map<string, EarlierKey>();
  for (const key of keys) {
    const known = byId.get(key.id);
    if (!known || (key.bytes && !known.bytes)) byId.set(key.id, key);
  }
  byId.delete(currentId);
  return [...byId.values()];
}

/** Gives both keyrings as one, for a new or newly taken key. A way in that either side removed stays out. */
export function joinKeyrings(ours: Keyring, theirs: Keyring, currentId: string): Keyring {
  const removedIds = [...new Set([...ours.removedIds, ...theirs.removedIds])];
  const keyPairs = [...ours.keyPairs, ...missingFrom(ours.keyPairs, theirs.keyPairs)];
  return {
    earlierKeys: joinEarlierKeys([...ours.earlierKeys, ...theirs.earlierKeys], currentId),
    keyPairs: keyPairs.filter(({ id }) => !removedIds.includes(id)),
    removedIds,
    deviceKeyPairs: ours.deviceKeyPairs,
    madeHereIds: ours.madeHereIds,
  };
}
