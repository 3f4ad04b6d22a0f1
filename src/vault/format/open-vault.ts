import { asObject } from "../../base/json.ts";
import { markSealed, type Sealed } from "../../base/sealed.ts";
import type { VaultData } from "../entries/vault-data.ts";
import type { Keyring } from "../keys/keyring.ts";
import type { LocalPart, SealedEntry, VaultRecord } from "./record.ts";

/** A vault with its key: the record, and all that it decrypts to. It is replaced, never changed in place. */
export interface OpenVault {
  key: CryptoKey;
  record: Sealed<VaultRecord>;
  data: VaultData;
  keyring: Keyring;
  /** The sealed form of each entry, in its place, so that a save encrypts only what changed. */
  boxes: readonly (SealedEntry | undefined)[];
  /** What those boxes take in a file, so that a save measures only what changed. */
  boxBytes: number;
  /** The hash of each group of boxes, so that a save hashes only what changed. */
  digests: string[];
  /** Items of the record that did not open. Every save carries them along untouched. */
  damaged: unknown[];
}

/** Counts the damaged entries that no backup has made good. */
export const countDamaged = ({ damaged, data }: OpenVault): number =>
  damaged.filter((item) => !data.places.has(asObject(item).id as string)).length;

/** Gives the record with some of its own members replaced. None of those holds plaintext, so it is still sealed. */
export const changedRecord = (
  record: Sealed<VaultRecord>,
  changes: Partial<VaultRecord>,
): Sealed<VaultRecord> => markSealed({ ...record, ...changes });

/** Changes this device's notes in the record. The seal does not cover them, so nothing is encrypted again. */
export const withLocalPart = (vault: OpenVault, changes: LocalPart): OpenVault => ({
  ...vault,
  record: changedRecord(vault.record, { local: { ...vault.record.local, ...changes } }),
});
