// Recovery keys: printed secrets, each of which opens a key pair's slot until its owner removes it.
import { asObjects, asText, type JsonObject } from "../../base/json.ts";
import { toHex, toUtf8 } from "../../crypto/bytes.ts";
import type { ExportableKey } from "../../crypto/keys.ts";
import { pickMany, randomId } from "../../crypto/random.ts";
import { type KeyPair, keyPairFor, openKeyPairSlot } from "./key-pair.ts";
import { openKdfSlot, passphraseIdentity } from "./passphrase.ts";
import type { Identity } from "./slot.ts";

/** What anyone can read of a recovery key. */
export interface RecoveryLabel {
  id: string;
  name: string;
  /** When it was made, or 0 if that was not recorded. */
  at: number;
  device: string;
  /** It is in a slot of format 2 or 3, which cannot follow the vault to a new key until it is typed. */
  isOldStyle: boolean;
}

/** A recovery key that was just made. This is the only time that its text is known. */
export interface NewRecoveryKey {
  text: string;
  name: string;
  keyPair: KeyPair;
}

/** When and on which device something is made. */
export interface Provenance {
  at: number;
  device: string;
}

const KIND = "recovery-key";
const OLD_KIND = "recovery";

// Crockford's base 32 has no I, L, O or U, so a key survives handwriting. 28 characters are 140 bits.
const ALPHABET = [..."0123456789ABCDEFGHJKMNPQRSTVWXYZ"];
const LENGTH = 28;

export const newRecoveryText = (): string =>
  Array.from({ length: LENGTH / 4 }, () => pickMany(ALPHABET, 4).join("")).join("-");

const normalise = (typed: string): string =>
  typed
    .toUpperCase()
    .replace(/[^0-9A-Z]/g, "")
    .replace(/O/g, "0")
    .replace(/[IL]/g, "1");

/** Whether the text has a recovery key's length. */
export const mayBeRecoveryKey = (typed: string): boolean => normalise(typed).length === LENGTH;

const nameOf = (id: string): string => `Key ${id.slice(0, 4).toUpperCase()}`;

/** An old-style slot has no id. Its salt is the same on every device, so that gives it one. */
const idOf = (slot: JsonObject): string =>
  slot.kind === OLD_KIND ? toHex(toUtf8(asText(slot.salt).slice(0, 16))) : asText(slot.id);

const oldStyleSlot = (slots: unknown[]): JsonObject | undefined =>
  asObjects(slots).find(({ kind }) => kind === OLD_KIND);

/** Lists the recovery keys that open these slots, each once, oldest first. */
export function listRecoveryKeys(slots: unknown[]): RecoveryLabel[] {
  const labels = new Map<string, RecoveryLabel>();
  for (const slot of [oldStyleSlot(slots), ...asObjects(slots).filter(({ kind }) => kind === KIND)]) {
    if (!slot) continue;
    const id = idOf(slot);
    const at = Number(slot.at) || 0;
    labels.set(id, {
      id,
      name: nameOf(id),
      at,
      device: asText(slot.device),
      isOldStyle: slot.kind === OLD_KIND,
    });
  }
  return [...labels.values()].sort((a, b) => a.at - b.at);
}

/** Makes a recovery key and its key pair. It opens nothing until the vault key is wrapped to that. */
export async function newRecoveryKey(origin: Provenance, text = newRecoveryText()): Promise<NewRecoveryKey> {
  const id = randomId();
  const keyPair = await keyPairFor(toUtf8(normalise(text)), { kind: KIND, id, ...origin });
  return { text, name: nameOf(id), keyPair };
}

async function openOldStyleSlot(slots: unknown[], typed: string): Promise<ExportableKey | null> {
  const slot = oldStyleSlot(slots);
  if (!slot || !mayBeRecoveryKey(typed)) return null;
  return openKdfSlot(slot, normalise(typed)).catch(() => null);
}

/** Gives a key pair for the record's old-style recovery key, if that is what was typed and it has none yet. */
export async function convertOldStyleKey(slots: unknown[], typed: string): Promise<KeyPair | null> {
  const old = listRecoveryKeys(slots).find(({ isOldStyle }) => isOldStyle);
  if (!old || !(await openOldStyleSlot(slots, typed))) return null;
  return keyPairFor(toUtf8(normalise(typed)), { kind: KIND, id: old.id, at: 0, device: "" });
}

/** Gives the vault key if what was typed is one of the record's recovery keys, and otherwise null. */
export async function openRecoverySlot(slots: JsonObject[], typed: string): Promise<ExportableKey | null> {
  if (!mayBeRecoveryKey(typed)) return null;
  return (await openKeyPairSlot(slots, KIND, toUtf8(normalise(typed)))) ?? openOldStyleSlot(slots, typed);
}

/** Takes the passphrase or a recovery key. That is tried first, as it needs neither Argon2 nor its memory. */
export const typedIdentity = (typed: string): Identity => ({
  isQuick: false,
  unwrap: async (slots, work) =>
    (await openRecoverySlot(slots, typed)) ?? passphraseIdentity(typed).unwrap(slots, work),
});
