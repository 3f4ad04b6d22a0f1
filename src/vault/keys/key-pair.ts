// A way in that outlives passphrase changes: a key pair, whose private key is locked by a random secret.
// The vault keeps the public key, so it can wrap each new vault key without asking for that secret.
import { isObject, isText, type JsonObject } from "../../base/json.ts";
import type { Bytes } from "../../crypto/bytes.ts";
import {
  type LockedPrivateKey,
  newKeyPair,
  unlockPrivateKey,
  unwrapWithPrivateKey,
  type WrappedToPublicKey,
  wrapToPublicKey,
} from "../../crypto/key-pairs.ts";
import type { ExportableKey } from "../../crypto/keys.ts";
import { damagedRecord } from "../format/record.ts";
import type { Recipient } from "./slot.ts";

/** What a key pair's slot says about itself, to anyone. A kind may add members of its own. */
export interface SlotLabel extends JsonObject {
  kind: string;
  id: string;
  at: number;
  /** The name of the device on which it was made. */
  device: string;
}

/** A key pair as the vault keeps it, encrypted. All but the public key is copied into its slot. */
export interface KeyPair extends SlotLabel, LockedPrivateKey {
  publicKey: string;
}

/** Makes a key pair that opens with the secret, which must be random and at least 128 bits long. */
export async function keyPairFor(secret: Bytes, label: SlotLabel): Promise<KeyPair> {
  if (secret.length < 16) throw new RangeError("The secret of a key pair is too short.");
  return { ...label, ...(await newKeyPair(secret)) };
}

export const isKeyPair = (value: unknown): value is KeyPair =>
  isObject(value) && [value.kind, value.id, value.publicKey].every(isText);

export const keyPairRecipient = ({ publicKey, ...shown }: KeyPair): Recipient => ({
  wrap: async (key) => ({ ...shown, ...(await wrapToPublicKey(key, publicKey)) }),
});

/** Gives the vault key from the first slot of this kind that the secret unlocks, or null if there is none. */
export async function openKeyPairSlot(
  slots: JsonObject[],
  kind: string,
  secret: Bytes,
): Promise<ExportableKey | null> {
  for (const slot of slots.filter((other) => other.kind === kind)) {
    const privateKey = await unlockPrivateKey(secret, slot as unknown as LockedPrivateKey).catch(() => null);
    if (!privateKey) continue;
    const key = await unwrapWithPrivateKey(privateKey, slot as unknown as WrappedToPublicKey).catch(
      () => null,
    );
    if (!key) throw damagedRecord();
    return key;
  }
  return null;
}
