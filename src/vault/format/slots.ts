import { asObject, asObjects, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { sha256 } from "../../crypto/cipher.ts";
import { MAX_ITERATIONS_READ, newVaultKey, unwrapVaultKey, type WrappedKey } from "../../crypto/keys.ts";
import { pickMany } from "../../crypto/random.ts";
import { damagedRecord, newerRecord, type VaultRecord } from "./record.ts";

export interface Secrets {
  passphrase: string;
  recoveryKey?: string;
}

type SlotKind = "passphrase" | "recovery";

const KDF = "PBKDF2-SHA-256";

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
const checksumOf = ({ iterations, salt, key }: WrappedKey): Promise<string> =>
  sha256(`${iterations}:${salt}:${key}`);

export const findSlot = (record: VaultRecord, kind: SlotKind): JsonObject | undefined =>
  asObjects(record.slots).find((slot) => slot.kind === kind);

/** The slots in a fixed order of values, for comparing and sealing. */
export const slotValues = (record: Pick<VaultRecord, "slots">): unknown[] =>
  record.slots
    .map(asObject)
    .map(({ kind, kdf, iterations, salt, key }) => [kind, kdf, iterations, salt, key]);

export async function newKeyAndSlots(
  { passphrase, recoveryKey }: Secrets,
  iterations: number,
): Promise<{ key: CryptoKey; slots: unknown[] }> {
  const secrets = recoveryKey ? [passphrase, normaliseRecoveryKey(recoveryKey)] : [passphrase];
  const { key, wrapped } = await newVaultKey(secrets, iterations);
  const slots = wrapped.map(async (slot, index) => {
    return {
      kind: index === 0 ? "passphrase" : "recovery",
      kdf: KDF,
      ...slot,
      checksum: await checksumOf(slot),
    };
  });
  return { key, slots: await Promise.all(slots) };
}

async function openSlot(slot: JsonObject | undefined, secret: string): Promise<CryptoKey | null> {
  if (typeof slot?.kdf !== "string") throw damagedRecord();
  if (slot.kdf !== KDF) throw newerRecord();
  const wrapped = slot as unknown as WrappedKey;
  if (!Number.isInteger(wrapped.iterations) || wrapped.iterations < 1) throw damagedRecord();
  if (wrapped.iterations > MAX_ITERATIONS_READ) {
    throw new Problem(
      "limit",
      "This vault asks for over 20,000,000 key iterations, so it is damaged or forged. Use another backup.",
    );
  }
  const key = await unwrapVaultKey(secret, wrapped).catch(() => null);
  if (!key && slot.checksum !== (await checksumOf(wrapped))) throw damagedRecord();
  return key;
}

export async function keyFromPassphrase(record: VaultRecord, passphrase: string): Promise<CryptoKey> {
  const key = await openSlot(findSlot(record, "passphrase"), passphrase);
  if (!key) throw wrongPassphrase();
  return key;
}

/** Takes the passphrase or the recovery key. Either slot works when the other is damaged. */
export async function keyFromSecret(record: VaultRecord, secret: string): Promise<CryptoKey> {
  try {
    return await keyFromPassphrase(record, secret);
  } catch (problem) {
    const slot = findSlot(record, "recovery");
    const recoveryKey = normaliseRecoveryKey(secret);
    const key = slot && recoveryKey.length === 28 && (await openSlot(slot, recoveryKey));
    if (!key) throw problem;
    return key;
  }
}
