import { Problem, toProblem } from "../../base/problem.ts";
import type { Kdf } from "../../crypto/keys.ts";
import { randomId } from "../../crypto/random.ts";
import { headerOf } from "../../storage/folder.ts";
import { recordFromText } from "../../storage/local.ts";
import type { Link, Stored, Update } from "../../storage/store.ts";
import { merge } from "../../vault/entries/merge.ts";
import { storedDigests } from "../../vault/format/digest.ts";
import { asKeyedRecord, checkRecord, isNoVault, vaultName } from "../../vault/format/record.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { findSlot } from "../../vault/format/slots.ts";
import { requireWebCrypto } from "../../vault/format/vault-crypto.ts";
import type { Outcome, RequestOf, Services, StorageStatus } from "./types.ts";
import { commit } from "./writing.ts";

export const NOTHING_KNOWN: StorageStatus = { kind: "unknown", message: "", asides: [] };

function describe(stored: Stored): StorageStatus {
  const { downloaded, link, asides, readOnly } = stored;
  const status: StorageStatus = {
    kind: "vault",
    message: "",
    readOnly,
    asides,
    hasLeftover: stored.stamp !== "" && stored.legacy !== null,
  };
  try {
    const record = stored.record === undefined ? null : checkRecord(stored.record);
    if (!record || isNoVault(record))
      return { ...status, kind: "none", hasSpare: stored.spare !== undefined };
    if (record.version === 1) return status;
    if (link?.vaultId === record.id) status.link = link;
    if (downloaded?.vaultId === record.id) {
      status.downloaded = { at: downloaded.at, changes: Math.abs(record.revision - downloaded.revision) };
    }
    const kdf = findSlot(record, "passphrase")?.kdf as Kdf;
    return { ...status, header: headerOf(record), kdf, hasRecovery: Boolean(findSlot(record, "recovery")) };
  } catch (error) {
    return { ...status, kind: "unreadable", message: toProblem(error).message };
  }
}

/** A store that fails to answer is an error, never an empty vault. */
export async function survey({ store }: Services, isLocked: boolean): Promise<StorageStatus> {
  try {
    requireWebCrypto();
    const stored = await store.read();
    const record = isLocked ? asKeyedRecord(stored.record) : null;
    if (record?.version === 3) storedDigests(record).catch(() => {});
    return describe(stored);
  } catch (error) {
    return { ...NOTHING_KNOWN, kind: "unavailable", message: toProblem(error).message };
  }
}

export const setAside = ({ now }: Services, record: unknown): Update => ({
  setAside: { id: randomId(), name: vaultName(record), at: now(), record },
});

/** What the vault takes the place of is set aside, even if that is only a spare copy. */
export async function install(
  services: Services,
  vault: OpenVault,
  overwrite = false,
  link: Link | null = null,
): Promise<Outcome> {
  for (;;) {
    const stored = await services.store.read();
    const isTaken = describe(stored).kind !== "none";
    if (isTaken && !overwrite) {
      throw new Problem("refused", "Another tab has just made a vault here. Unlock that one instead.");
    }
    const spare = asKeyedRecord(stored.spare);
    const isSpareItself = spare && headerOf(spare).mark === headerOf(vault.record).mark;
    const displaced = isTaken ? stored.record : stored.spare;
    const aside = isTaken || (displaced && !isSpareItself) ? setAside(services, displaced) : {};
    if (await services.store.write(stored, { record: vault.record, link, ...aside }))
      return { vault, notice: "" };
  }
}

/** A crash can leave an older record beside its upgrade. If the same secret opens it, it is merged in. */
async function absorbLeftover(
  services: Services,
  vault: OpenVault,
  text: string,
  secret: string,
): Promise<Outcome> {
  const record = checkRecord(recordFromText(text));
  const old = isNoVault(record) ? null : await services.crypto.open(record, secret);
  if (old?.damaged.length) return {};
  return commit(services, vault, async (current) => {
    const data = old ? await merge(current.data, old.data) : current.data;
    return { next: await services.crypto.seal(current, data), replacesLegacy: true };
  });
}

export async function unlock(
  services: Services,
  request: RequestOf<"unlock" | "unlockWithKey">,
): Promise<Outcome> {
  const { store, crypto } = services;
  const stored = await store.read();
  if (describe(stored).kind === "none") {
    throw new Problem("refused", "There is no vault here any more. Restore a backup, or create a new vault.");
  }
  const record = checkRecord(stored.record);
  const { secret = "", rescue = false } = request.kind === "unlock" ? request : {};
  const opened =
    request.kind === "unlockWithKey" && record.version !== 1
      ? await crypto.unseal(request.key, record)
      : await crypto.open(record, secret, rescue, request);
  if (stored.readOnly || (record.version === 3 && stored.stamp && !rescue)) {
    const absorbed =
      stored.legacy === null
        ? null
        : await absorbLeftover(services, opened, stored.legacy, secret).catch(() => null);
    return { vault: opened, notice: "", ...absorbed };
  }
  // An upgraded, moved or rescued record is sealed afresh and stored before it is shown.
  const vault = await crypto.seal(opened, opened.data);
  const isUpgrade = record.version !== 3;
  const aside = isUpgrade && (rescue || vault.damaged.length > 0) ? setAside(services, record) : {};
  try {
    if (!(await store.write(stored, { record: vault.record, ...aside }))) return unlock(services, request);
  } catch (error) {
    // Version 2 keeps its key, so full storage need not shut anyone out.
    if (record.version !== 2 || rescue) throw error;
    return { vault, notice: toProblem(error).message };
  }
  const notice =
    "Your vault was upgraded. Older SecurePass pages cannot open it, so use this one on all your devices.";
  return { vault, notice: isUpgrade ? notice : "" };
}
