// What comes into an open vault from a file or from the linked folder.
import { Problem } from "../../base/problem.ts";
import type { Contents } from "../../vault/entries/contents.ts";
import { merge } from "../../vault/entries/merge.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../../vault/entries/undo.ts";
import { shareKey, type VaultRecord } from "../../vault/format/record.ts";
import { countDamaged, type OpenVault } from "../../vault/format/sealing.ts";
import { underKeyOf, withSlots } from "../../vault/format/vault-crypto.ts";
import { setAside } from "./opening.ts";
import type { Outcome, RequestOf, Services } from "./types.ts";
import { commit } from "./writing.ts";

/** Whether the file is of this vault, after a passphrase change that this device has not seen. */
export const hasLaterKey = (theirs: VaultRecord, ours: VaultRecord): boolean =>
  theirs.id === ours.id && theirs.key.generation > ours.key.generation;

/** Seals the contents. A change of KDF on another device comes along with them. */
async function sealArrived(
  services: Services,
  current: OpenVault,
  contents: Contents,
  from?: VaultRecord,
): Promise<OpenVault> {
  const next = contents === current.contents ? current : await services.crypto.seal(current, contents);
  const isRewrapped = from && shareKey(from, next.record) && from.key.wrapping > next.record.key.wrapping;
  return isRewrapped ? withSlots(next, from.slots, from.key.wrapping) : next;
}

/** The change, and in the same write what takes it back. */
const undoable =
  (change: Change, isRedo: boolean): Change =>
  async (before, at) => {
    const after = await change(before, at);
    const steps = await stepsBetween(before, after);
    return steps.length > 0 ? { ...after, undo: { at, isRedo, steps } } : after;
  };

export function applyImport(
  services: Services,
  vault: OpenVault,
  { change, from }: RequestOf<"import">,
): Promise<OpenVault> {
  return commit(services, vault, async (current) => {
    const contents = await undoable(change, false)(current.contents, services.now());
    if (from && hasLaterKey(from.record, current.record))
      return { next: await underKeyOf(from, contents, current) };
    return { next: await sealArrived(services, current, contents, from?.record) };
  });
}

export const undoImport: Change = (contents, now) => {
  const { undo } = contents;
  if (!undo) throw new Problem("refused", "There is no import to undo.");
  return undoable((before) => takeBack(before, undo.steps, now), !undo.isRedo)(contents, now);
};

/** Merges a file under our own key. Gives the number of its entries that are damaged. */
export async function absorb(
  services: Services,
  vault: OpenVault,
  { record, merged }: RequestOf<"absorb">,
): Promise<Outcome> {
  const theirs = await services.crypto.unseal(vault.key, record, { known: vault, merged });
  const next = await commit(services, vault, async (current) => ({
    next: await sealArrived(services, current, await merge(current.contents, theirs.contents), theirs.record),
  }));
  return { vault: next, result: countDamaged({ ...theirs, contents: next.contents }) };
}

/** Merges a folder's vault with ours, under the folder's key. If it is another vault, ours is also set aside. */
export async function join(
  services: Services,
  vault: OpenVault,
  request: RequestOf<"join">,
): Promise<OpenVault> {
  const theirs = await services.crypto.open(request.record, request.secret, false, request);
  return commit(services, vault, async (current) => ({
    next: await underKeyOf(theirs, await merge(current.contents, theirs.contents), current),
    link: request.link,
    ...(theirs.record.id === current.record.id ? {} : setAside(services, current.record)),
  }));
}
