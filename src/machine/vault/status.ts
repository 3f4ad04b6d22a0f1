import { pause } from "../../base/batches.ts";
import { toProblem } from "../../base/problem.ts";
import type { Kdf } from "../../crypto/keys.ts";
import type { Stored } from "../../storage/store.ts";
import { storedDigests } from "../../vault/format/digest.ts";
import { headerOf, localPartOf } from "../../vault/format/header.ts";
import { asKeyedRecord, checkRecord, isNoVault, type KeyedRecord } from "../../vault/format/record.ts";
import { requireWebCrypto } from "../../vault/format/vault-crypto.ts";
import { passphraseSlot } from "../../vault/keys/passphrase.ts";
import { listRecoveryKeys } from "../../vault/keys/recovery.ts";
import type { Services, StorageStatus } from "./types.ts";

/** The status until storage has first answered. */
export const UNKNOWN_STATUS: StorageStatus = {
  kind: "unknown",
  message: "",
  recoveryKeys: [],
  local: {},
  asides: [],
};

/** Notes that are about another vault are left out. */
function describeRecord(record: KeyedRecord, { link, downloaded }: Stored): Partial<StorageStatus> {
  const backup = downloaded?.vaultId === record.id ? downloaded : undefined;
  return {
    header: headerOf(record),
    kdf: passphraseSlot(record.slots)?.kdf as Kdf,
    recoveryKeys: listRecoveryKeys(record.slots),
    local: localPartOf(record),
    link: link?.vaultId === record.id ? link : undefined,
    downloaded: backup && { at: backup.at, changes: Math.abs(record.revision - backup.revision) },
  };
}

/** Tells what the store holds. A record that cannot be read is never taken for none. */
export function describeStored(stored: Stored): StorageStatus {
  const { asides, readOnly, etag, legacy, spare } = stored;
  const status = { ...UNKNOWN_STATUS, readOnly, asides, hasLeftover: etag !== "" && legacy !== null };
  try {
    const record = stored.record === undefined ? null : checkRecord(stored.record);
    if (!record || isNoVault(record)) return { ...status, kind: "none", hasSpare: spare !== undefined };
    return { ...status, kind: "vault", ...(record.version === 1 ? {} : describeRecord(record, stored)) };
  } catch (error) {
    return { ...status, kind: "unreadable", message: toProblem(error).message };
  }
}

/** Hashing the entries needs no key, so it is done once the form is drawn, while the passphrase is being typed. */
async function prepareUnlock({ record }: Stored): Promise<void> {
  await pause();
  const keyed = asKeyedRecord(record);
  if (keyed && keyed.version !== 2) await storedDigests(keyed);
}

/** Reads the store's status. It never rejects: a store that fails to answer is `unavailable`. */
export async function readStatus({ store }: Services, isLocked: boolean): Promise<StorageStatus> {
  try {
    requireWebCrypto();
    const stored = await store.read();
    if (isLocked) prepareUnlock(stored).catch(() => {});
    return describeStored(stored);
  } catch (error) {
    return { ...UNKNOWN_STATUS, kind: "unavailable", message: toProblem(error).message };
  }
}
