// The passphrase's slot: the vault key under a key that a slow KDF derives.
import type { Work } from "../../base/batches.ts";
import { asObjects, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { sha256 } from "../../crypto/cipher.ts";
import {
  ARGON2,
  type Cost,
  type ExportableKey,
  MAX_ITERATIONS_READ,
  PBKDF2,
  unwrapWithSecret,
  type WrappedKey,
  wrapWithSecret,
} from "../../crypto/keys.ts";
import { damagedRecord, newerRecord } from "../format/record.ts";
import type { Identity, Recipient } from "./slot.ts";

/** The most that a slot may ask for. Costs are read before anything is authenticated. */
const LIMITS: Record<string, Record<string, number>> = {
  [PBKDF2]: { iterations: MAX_ITERATIONS_READ },
  [ARGON2]: { iterations: 100, memory: 1024 * 1024, parallelism: 64 },
};

export const wrongPassphrase = (): Problem =>
  new Problem("passphrase", "Wrong passphrase. Check Caps Lock and your keyboard layout, then try again.");

/** Gives the slot that the passphrase opens. A record has exactly one. */
export const passphraseSlot = (slots: unknown[]): JsonObject | undefined =>
  asObjects(slots).find(({ kind }) => kind === "passphrase");

/** The checksum is no defence. It only tells a damaged slot from a mistyped passphrase. */
function checksumOf(slot: WrappedKey): Promise<string> {
  const more = slot.kdf === ARGON2 ? `:${slot.memory}:${slot.parallelism}` : "";
  return sha256(`${slot.iterations}:${slot.salt}:${slot.key}${more}`);
}

function checkCosts(slot: JsonObject | undefined): WrappedKey {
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

/** Opens a slot that names a KDF. It tells a wrong secret from damage; want of memory, or a cancel, is neither. */
export async function openKdfSlot(
  slot: JsonObject | undefined,
  secret: string,
  work?: Work,
): Promise<ExportableKey> {
  const wrapped = checkCosts(slot);
  const key = await unwrapWithSecret(secret, wrapped, work).catch((error) => {
    throw error instanceof Problem ? error : damagedRecord();
  });
  if (key) return key;
  throw slot?.checksum === (await checksumOf(wrapped)) ? wrongPassphrase() : damagedRecord();
}

export const passphraseRecipient = (passphrase: string, cost: Cost): Recipient => ({
  async wrap(key, work) {
    const wrapped = await wrapWithSecret(key, passphrase, cost, work);
    return { kind: "passphrase", ...wrapped, checksum: await checksumOf(wrapped) };
  },
});

export const passphraseIdentity = (passphrase: string): Identity => ({
  isQuick: false,
  unwrap: (slots, work) => openKdfSlot(passphraseSlot(slots), passphrase, work),
});
