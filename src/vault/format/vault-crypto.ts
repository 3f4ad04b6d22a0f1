// The cryptography that the machine is handed: making, opening and sealing vaults, in any released format.
import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { hasWebCrypto } from "../../crypto/cipher.ts";
import { ARGON2, type Cost, type Kdf, PBKDF2, toWorkingKey } from "../../crypto/keys.ts";
import type { VaultData } from "../entries/vault-data.ts";
import { type KeyProvenance, newVault, type Unlocked, withKeyPair } from "../keys/changes.ts";
import { passphraseIdentity, passphraseRecipient } from "../keys/passphrase.ts";
import { convertOldStyleKey, openRecoverySlot } from "../keys/recovery.ts";
import type { Identity, Recipient } from "../keys/slot.ts";
import { slotsOf } from "./header.ts";
import type { OpenVault } from "./open-vault.ts";
import type { AnyRecord, KeyedRecord, Version1Record } from "./record.ts";
import { reseal, sealVault } from "./sealing.ts";
import { type UnsealOptions, unsealVault } from "./unsealing.ts";
import { openVersion1 } from "./version1.ts";
import { openVersion2 } from "./version2.ts";

export interface OpenOptions extends Work {
  rescue?: boolean;
}

/** Vaults of older formats come back in the current one. */
export interface VaultCrypto {
  /** Gives the passphrase as a recipient, at a cost that suits this device. */
  recipientFor(passphrase: string, kdf?: Kdf): Promise<Recipient>;
  /** Opens a record with a way in, or with what was typed: the passphrase or a recovery key. */
  unlock(record: AnyRecord, secret: string | Identity, options?: OpenOptions): Promise<Unlocked>;
  seal(vault: OpenVault, data: VaultData): Promise<OpenVault>;
  unseal(key: CryptoKey, record: KeyedRecord, options?: UnsealOptions): Promise<OpenVault>;
}

/** Throws a Problem where the browser has switched Web Crypto off. */
export function requireWebCrypto(): void {
  if (hasWebCrypto()) return;
  throw new Problem(
    "refused",
    "The browser switches off Web Crypto on plain http:// addresses, and the vault needs it. Use https://, or download this page and open the file.",
  );
}

const unseal: VaultCrypto["unseal"] = (key, record, options) =>
  record.version === 2 ? openVersion2(key, record, options?.rescue) : unsealVault(key, record, options);

async function unlockWith(record: KeyedRecord, identity: Identity, options: OpenOptions): Promise<Unlocked> {
  const exportableKey = await identity.unwrap(slotsOf(record), options);
  const vault = await unseal(await toWorkingKey(exportableKey), record, { rescue: options.rescue });
  return { vault, exportableKey };
}

/** A recovery key of an older format gets its key pair now, as this is the only time that its text is known. */
async function unlockWithTyped(record: KeyedRecord, typed: string, options: OpenOptions): Promise<Unlocked> {
  const recovered = await openRecoverySlot(slotsOf(record), typed);
  if (!recovered) return unlockWith(record, passphraseIdentity(typed), options);
  const identity = { isQuick: false, unwrap: async () => recovered };
  const unlocked = { ...(await unlockWith(record, identity, options)), isByRecoveryKey: true };
  const converted = await convertOldStyleKey(record.slots, typed);
  return converted ? { ...unlocked, vault: await withKeyPair(unlocked, converted) } : unlocked;
}

/** `costOf` says how hard a KDF is to work for a new slot. */
export function vaultCrypto(costOf: (kdf: Kdf) => Promise<Cost>): VaultCrypto {
  const recipientFor: VaultCrypto["recipientFor"] = async (passphrase, kdf = ARGON2) =>
    passphraseRecipient(passphrase, await costOf(kdf));

  /** Version 1 had no use for much memory, and its upgrade must work wherever it did. */
  async function upgradeVersion1(record: Version1Record, passphrase: string): Promise<Unlocked> {
    const { data, damaged } = await openVersion1(record, passphrase);
    const origin: KeyProvenance = { at: 0, device: "", reason: "created" };
    const { vault, exportableKey } = await newVault(await recipientFor(passphrase, PBKDF2), data, origin);
    return { vault: await reseal({ ...vault, damaged }), exportableKey };
  }

  const unlock: VaultCrypto["unlock"] = (record, secret, options = {}) => {
    if (record.version === 1) return upgradeVersion1(record, typeof secret === "string" ? secret : "");
    if (typeof secret === "string") return unlockWithTyped(record, secret, options);
    return unlockWith(record, secret, options);
  };

  return { recipientFor, unlock, seal: sealVault, unseal };
}
