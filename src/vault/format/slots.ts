import type { Work } from "../../base/batches.ts";
import { asObject, asObjects, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { sha256 } from "../../crypto/cipher.ts";
import {
  ARGON2,
  type Cost,
  MAX_ITERATIONS_READ,
  newVaultKey,
  PBKDF2,
  rewrapVaultKey,
  unwrapVaultKey,
  type WrappedKey,
} from "../../crypto/keys.ts";
import { pickMany } from "../../crypto/random.ts";
import { damagedRecord, type KeyedRecord, newerRecord } from "./record.ts";

type SlotKind = "passphrase" | "recovery";

/** The most that a slot may ask for. Costs are read before anything is authenticated. */
const LIMITS: Record<string, Record<string, number>> = {
  [PBKDF2]: { iterations: MAX_ITERATIONS_READ },
  [ARGON2]: { iterations: 100, memory: 1024 * 1024, parallelism: 64 },
};

// Crockford's base 32 has no I, L, O or U, so a key survives handwriting. 28 characters are 140 bits.
const RECOVERY_ALPHABET = [..."0123456789ABCDEFGHJKMNPQRSTVWXYZ"];

export const newRecoveryKey = (): string =>
  Array.from({ length: 7 }, () => pickMany(RECOVERY_ALPHABET, 4).join("")).join("-");

const normaliseRecoveryKey = (typed: string): string =>
  typed
    .toUpperCase()
    .replace(/[^0-9A-Z]/g, "")
    .replace(/O/g, "0")
    .replace(/[IL]/g, "1");

export const wrongPassphrase = (): Problem =>
  new Problem("passphrase", "Wrong passphrase. Check Caps Lock and your keyboard layout, then try again.");

// Not a defence: it only tells a damaged slot from a mistyped passphrase.
function checksumOf(slot: WrappedKey): Promise<string> {
  const more = slot.kdf === ARGON2 ? `:${slot.memory}:${slot.parallelism}` : "";
  return sha256(`${slot.iterations}:${slot.salt}:${slot.key}${more}`);
}

async function toSlot(kind: SlotKind, wrapped: WrappedKey): Promise<JsonObject> {
  return { kind, ...wrapped, checksum: await checksumOf(wrapped) };
}

export const findSlot = (record: KeyedRecord, kind: SlotKind): JsonObject | undefined =>
  asObjects(record.slots).find((slot) => slot.kind === kind);

export async function newKeyAndSlots(
  passphrase: [string, Cost],
  recovery?: [string, Cost],
  work?: Work,
): Promise<{ key: CryptoKey; slots: unknown[] }> {
  const secrets = [passphrase];
  if (recovery) secrets.push([normaliseRecoveryKey(recovery[0]), recovery[1]]);
  const { key, wrapped } = await newVaultKey(secrets, work);
  const slots = wrapped.map((slot, index) => toSlot(index === 0 ? "passphrase" : "recovery", slot));
  return { key, slots: await Promise.all(slots) };
}

function checkSlot(slot: JsonObject | undefined): WrappedKey {
  if (typeof slot?.kdf !== "string") throw damagedRecord();
  if (!Object.hasOwn(LIMITS, slot.kdf)) throw newerRecord();
  for (const [name, limit] of Object.entries(LIMITS[slot.kdf] ?? {})) {
    const cost = slot[name] as number;
    if (!Number.isInteger(cost) || cost < 1) throw damagedRecord();
    if (cost <= limit) continue;
    throw new Problem(
      "limit",
      "This vault's key asks for more work than we allow, so it is damaged or forged. Use another backup.",
    );
  }
  return slot as unknown as WrappedKey;
}

/** Runs `open` on a slot, and tells a wrong secret from damage. Want of memory, or a cancel, is neither. */
async function useSlot<T>(
  slot: JsonObject | undefined,
  open: (wrapped: WrappedKey) => Promise<T | null>,
): Promise<T> {
  const wrapped = checkSlot(slot);
  const result = await open(wrapped).catch((error) => {
    throw error instanceof Problem ? error : damagedRecord();
  });
  if (result) return result;
  throw slot?.checksum === (await checksumOf(wrapped)) ? wrongPassphrase() : damagedRecord();
}

export const keyFromPassphrase = (record: KeyedRecord, passphrase: string, work?: Work): Promise<CryptoKey> =>
  useSlot(findSlot(record, "passphrase"), (slot) => unwrapVaultKey(passphrase, slot, work));

/** Takes the passphrase or the recovery key. That is tried first, as it needs neither Argon2 nor its memory. */
export async function keyFromSecret(record: KeyedRecord, secret: string, work?: Work): Promise<CryptoKey> {
  const recoveryKey = normaliseRecoveryKey(secret);
  const slot = recoveryKey.length === 28 ? findSlot(record, "recovery") : undefined;
  const key = await useSlot(slot, (wrapped) => unwrapVaultKey(recoveryKey, wrapped)).catch(() => null);
  return key ?? keyFromPassphrase(record, secret, work);
}

/** The slots, with the passphrase's under another KDF. The key, and so the recovery key, stay as they are. */
export async function slotsAtCost(
  record: KeyedRecord,
  passphrase: string,
  cost: Cost,
  work?: Work,
): Promise<unknown[]> {
  const old = findSlot(record, "passphrase");
  const wrapped = await useSlot(old, (slot) => rewrapVaultKey(passphrase, slot, cost, work));
  const fresh = await toSlot("passphrase", wrapped);
  return record.slots.map((slot) => (asObject(slot) === old ? fresh : slot));
}
