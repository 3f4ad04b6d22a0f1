// The operations that take in what comes from outside: imports, other devices' files and their keys.
import type { Work } from "../../base/batches.ts";
import { countEntries, Problem } from "../../base/problem.ts";
import type { Link } from "../../storage/store.ts";
import { followToKey, followWarily, moveIntoVault } from "../../vault/entries/cautious-merge.ts";
import { merge } from "../../vault/entries/merge.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../../vault/entries/undo.ts";
import { entriesChanged, findEntry } from "../../vault/entries/vault-data.ts";
import { headerOf, shareKey } from "../../vault/format/header.ts";
import { countDamaged, type OpenVault, withLocalPart } from "../../vault/format/open-vault.ts";
import type { KeyedRecord } from "../../vault/format/record.ts";
import { type Unlocked, underKeyOf, withKeysFrom } from "../../vault/keys/changes.ts";
import { vouchingForAll } from "../../vault/keys/keyring.ts";
import { isLaterByCounter, type Relation, relationOf } from "../../vault/keys/lineage.ts";
import { listRecoveryKeys } from "../../vault/keys/recovery.ts";
import { type PrintedKey, requireTypedUnlock, withNewKey } from "./key-changes.ts";
import { describeRecoveryChanges } from "./notices.ts";
import type { OpenSession, Services, WithResult, WithVault } from "./types.ts";
import { commit, edit, type Plan, settingAside, withData } from "./writing.ts";

interface Importing {
  change: Change;
  /** The vault's file that the change comes from, if it does. */
  from?: OpenVault;
  /** That file is another copy of this vault under the key in force, so its recovery keys come too. */
  isTrusted?: boolean;
}

interface Absorbing {
  record: KeyedRecord;
  /** The IVs of entries that were merged before. */
  skippedIvs?: ReadonlySet<string>;
  isByHand?: boolean;
}

interface TakingKey extends Work {
  theirs: Unlocked;
  /** What opened the file. */
  secret: string;
  link?: Link;
  isByHand?: boolean;
  /** The owner has seen the recovery keys that their file lacks, and vouches for them. */
  keepsRecoveryKeys?: boolean;
}

const undoable =
  (change: Change, isRedo: boolean): Change =>
  async (before, at) => {
    const after = await change(before, at);
    const steps = await stepsBetween(before, after);
    return steps.length > 0 ? { ...after, undo: { at, isRedo, steps } } : after;
  };

/** Adds a notice to the effects if a recovery key has come or gone. */
function announcing(before: OpenVault, effects: WithVault, more = ""): WithVault {
  const notice = `${describeRecoveryChanges(before, effects.vault)} ${more}`.trim();
  return notice ? { ...effects, notice } : effects;
}

/** Applies an import so that it can be undone. */
export async function applyImport(
  session: OpenSession,
  { change, from, isTrusted }: Importing,
): Promise<WithVault> {
  const { services } = session;
  const written = await commit(session, async (current) => {
    const next = await withData(
      services,
      current,
      await undoable(change, false)(current.data, services.now()),
    );
    const isOurKey = from && isTrusted && shareKey(from.record, current.record);
    return isOurKey ? { next: await withKeysFrom(next, from), ownChanges: 0 } : { next };
  });
  return announcing(session.vault, written);
}

/** Takes back the last import, or the last undoing of one. */
export function undoImport(session: OpenSession): Promise<WithVault> {
  const change: Change = (data, now) => {
    const { undo } = data;
    if (!undo) throw new Problem("refused", "There is no import to undo.");
    return undoable((before) => takeBack(before, undo.steps, now), !undo.isRedo)(data, now);
  };
  return edit(session, { change });
}

const markedByHand = (vault: OpenVault, isByHand?: boolean): OpenVault =>
  isByHand && !vault.record.local?.isByHand ? withLocalPart(vault, { isByHand }) : vault;

/** Merges another device's file that is under our key. The result counts what changed, and what was damaged. */
export async function absorb(
  session: OpenSession,
  { record, skippedIvs, isByHand }: Absorbing,
): Promise<WithResult<{ changed: number; damaged: number }>> {
  const { services, vault } = session;
  if (!shareKey(record, vault.record)) throw new Problem("cancelled", "The vault's key has just changed.");
  const theirs = await services.crypto.unseal(vault.key, record, { known: vault, skippedIvs });
  const written = await commit(session, async (current) => {
    const merged = await withData(services, current, await merge(current.data, theirs.data));
    return { next: markedByHand(await withKeysFrom(merged, theirs), isByHand), ownChanges: 0 };
  });
  const { data, record: stored } = written.vault;
  const changed = stored.revision - vault.record.revision;
  return { ...announcing(vault, written), result: { changed, damaged: countDamaged({ ...theirs, data }) } };
}

/** Whether their key is wrapped for a recovery key that its owner has removed on this device. */
const opensWithRemovedKey = (ours: OpenVault, theirs: OpenVault): boolean =>
  listRecoveryKeys(theirs.record.slots).some(({ id }) => ours.keyring.removedIds.includes(id));

async function leaveRemovedKeysBehind(services: Services, vault: OpenVault, input: TakingKey) {
  return withNewKey(services, vault, { secret: input.secret, signal: input.signal }).catch(
    (error: Problem) => {
      if (error.cause !== "passphrase") throw error;
      throw new Problem(
        "passphrase",
        "That copy still opens with a recovery key that you have removed. Type its passphrase, not a recovery key.",
      );
    },
  );
}

/** A thief's passphrase must never take over by the owner's recovery key, so the owner has to know it. */
export const mayTakeRivalKey = (
  ours: OpenVault,
  { vault, isByRecoveryKey }: Omit<Unlocked, "exportableKey">,
): boolean => !isByRecoveryKey || isLaterByCounter(vault.record.key, ours.record.key);

/** Gives the merge for taking their key. Only a later key whose passphrase the owner knows may erase. */
export function followerFor(relation: Relation, ours: OpenVault, theirs: Omit<Unlocked, "exportableKey">) {
  const isLater = relation === "later" || isLaterByCounter(theirs.vault.record.key, ours.record.key);
  return isLater && !theirs.isByRecoveryKey ? followToKey : followWarily;
}

async function planTakingKey(session: OpenSession, current: OpenVault, input: TakingKey) {
  const { services } = session;
  const theirs = input.theirs.vault;
  const relation = await relationOf(current, headerOf(theirs.record));
  if (relation === "same" || relation === "earlier")
    throw new Problem("refused", "This device's passphrase has changed meanwhile. Look at that file again.");
  // Anyone can make a file that merely claims to be this vault, and moving into it would hand them every entry.
  if (relation !== "later") requireTypedUnlock(session);
  if (relation === "rival" && !mayTakeRivalKey(current, input.theirs)) {
    throw new Problem(
      "passphrase",
      "To let the other passphrase stay, open its file with that passphrase, not a recovery key.",
    );
  }
  if (relation === "otherVault") {
    const data = await moveIntoVault(current.data, theirs.data, services.now());
    const next = await underKeyOf(current, input.theirs, data);
    return { next, link: input.link ?? null, downloaded: null, ...settingAside(services, current.record) };
  }
  const data = await followerFor(relation, current, input.theirs)(current.data, theirs.data, services.now());
  const keyring = input.keepsRecoveryKeys ? vouchingForAll(current.keyring) : current.keyring;
  const next = await underKeyOf({ ...current, keyring }, input.theirs, data);
  return opensWithRemovedKey(current, theirs) ? leaveRemovedKeysBehind(services, next, input) : { next };
}

function describeReturned(before: OpenVault, after: OpenVault): string {
  const wasErased = (id: string): boolean => before.data.places.has(id) && !findEntry(before.data, id);
  const count = entriesChanged(before.data, after.data).filter(
    ({ id, trashed }) => trashed && wasErased(id),
  ).length;
  if (count === 0) return "";
  return `What was deleted for good here under the old passphrase is in the trash again (${countEntries(count)}).`;
}

/**
 * Moves this device to the key and passphrase of an opened file, with its entries. For a file of another vault,
 * ours is set aside. The result is a recovery key that had to be replaced, if any.
 */
export async function takeKey(
  session: OpenSession,
  input: TakingKey,
): Promise<WithResult<PrintedKey | undefined>> {
  let result: PrintedKey | undefined;
  const written = await commit(session, async (current) => {
    const { next, printed, ...beside }: Plan & { printed?: PrintedKey } = await planTakingKey(
      session,
      current,
      input,
    );
    result = printed;
    // Whatever was sent under the old key may never have been merged, so this device's file is due again.
    const noted = withLocalPart(markedByHand(next, input.isByHand), { passphraseAt: session.services.now() });
    return { ...beside, next: noted, ownChanges: Number(!current.record.local?.unsent) };
  });
  const isSameVault = written.vault.record.id === session.vault.record.id;
  const returned = isSameVault ? describeReturned(session.vault, written.vault) : "";
  return { notice: "", ...announcing(session.vault, written, returned), result };
}
