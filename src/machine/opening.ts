import { Problem, toProblem } from "../base/problem.ts";
import { recordFromText } from "../storage/local.ts";
import type { Stored, Update } from "../storage/store.ts";
import { merge } from "../vault/entries/merge.ts";
import { checkRecord, isNoVault } from "../vault/format/record.ts";
import type { OpenVault } from "../vault/format/sealing.ts";
import { findSlot } from "../vault/format/slots.ts";
import { requireWebCrypto } from "../vault/format/vault-crypto.ts";
import type { Found, Outcome, RequestOf, Services } from "./types.ts";
import { commit, earlierCopy } from "./writing.ts";

export const NOTHING_KNOWN: Found = {
  kind: "unknown",
  message: "",
  readOnly: false,
  notBackedUp: 0,
  hasEarlier: false,
  hasRecovery: false,
  hasLeftover: false,
  hasSpare: false,
};

function describe({ record: value, stamp, legacy, spare, backedUp, hasEarlier, readOnly }: Stored): Found {
  const found = { ...NOTHING_KNOWN, readOnly, hasEarlier, hasLeftover: stamp !== "" && legacy !== null };
  try {
    const record = value === undefined ? null : checkRecord(value);
    if (!record || isNoVault(record)) return { ...found, kind: "none", hasSpare: spare !== undefined };
    if (record.version === 1) return { ...found, kind: "vault", notBackedUp: record.entries.length };
    const notBackedUp = Math.max(0, record.revision - backedUp);
    return { ...found, kind: "vault", notBackedUp, hasRecovery: Boolean(findSlot(record, "recovery")) };
  } catch (error) {
    return { ...found, kind: "unreadable", message: toProblem(error).message };
  }
}

/** A store that fails to answer is an error, never an empty vault. */
export async function survey({ store }: Services): Promise<Found> {
  try {
    requireWebCrypto();
    return describe(await store.read());
  } catch (error) {
    return { ...NOTHING_KNOWN, kind: "unavailable", message: toProblem(error).message };
  }
}

/** Stores a new or restored vault. What it overwrites becomes the earlier copy. */
export async function install(
  { store }: Services,
  vault: OpenVault,
  overwrite: boolean,
  backedUp: number,
): Promise<void> {
  for (;;) {
    const stored = await store.read();
    const update: Update = { record: vault.record, backedUp };
    if (describe(stored).kind !== "none") {
      if (!overwrite)
        throw new Problem("refused", "Another tab has just made a vault here. Unlock that one instead.");
      update.earlier = earlierCopy(stored.record, vault);
    }
    if (await store.write(stored, update)) return;
  }
}

/** A crash can leave a version 1 record beside its upgrade. If the same secret opens it, it is merged in. */
async function absorbLeftover(
  services: Services,
  vault: OpenVault,
  text: string,
  secret: string,
): Promise<OpenVault> {
  const record = checkRecord(recordFromText(text));
  const old = isNoVault(record) ? null : await services.crypto.open(record, secret, false);
  if (old?.damaged.length) return vault;
  return commit(services, vault, async (current) => {
    const contents = old ? await merge(current.contents, old.contents) : current.contents;
    return { next: await services.crypto.seal(current, contents), replacesLegacy: true };
  });
}

export async function unlock(services: Services, request: RequestOf<"unlock">): Promise<Outcome> {
  const { store, crypto } = services;
  const stored = await store.read();
  if (describe(stored).kind === "none") {
    throw new Problem("refused", "There is no vault here any more. Restore a backup, or create a new vault.");
  }
  const record = checkRecord(stored.record);
  const opened = await crypto.open(record, request.secret, request.rescue);
  if (stored.readOnly) return { vault: opened };
  if (record.version === 2 && stored.stamp && !request.rescue) {
    if (stored.legacy === null) return { vault: opened };
    return {
      vault: await absorbLeftover(services, opened, stored.legacy, request.secret).catch(() => opened),
    };
  }
  // An upgraded, moved or rescued record is sealed afresh and stored before it is shown.
  const vault = await crypto.seal(opened, opened.contents);
  const earlier = record.version === 1 && vault.damaged.length > 0 ? earlierCopy(record, vault) : undefined;
  if (!(await store.write(stored, { record: vault.record, earlier }))) return unlock(services, request);
  const notice = "Your vault was upgraded to a format that encrypts titles too. Make a new backup.";
  return { vault, notice: record.version === 1 ? notice : "" };
}
