import { Problem } from "../../base/problem.ts";
import type { Contents } from "../../vault/entries/contents.ts";
import { joinVaults, merge } from "../../vault/entries/merge.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../../vault/entries/undo.ts";
import { shareKey, type VaultRecord } from "../../vault/format/record.ts";
import { countDamaged, type OpenVault } from "../../vault/format/sealing.ts";
import { underKeyOf, withSlots } from "../../vault/format/vault-crypto.ts";
import { setAside } from "./opening.ts";
import type { Outcome, RequestOf, Services } from "./types.ts";
import { commit } from "./writing.ts";

export const hasLaterKey = (theirs: VaultRecord, ours: VaultRecord): boolean =>
  theirs.id === ours.id && theirs.key.generation > ours.key.generation;

/** A change of KDF on another device comes along with them. */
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

const undoable =
  (change: Change, isRedo: boolean): Change =>
  async (before, at) => {
    const after = await change(before, at);
    const steps = await stepsBetween(before, after);
    return steps.length > 0 ? { ...after, undo: { at, isRedo, steps } } : after;
  };

/** Gives whether the vault took the file's key. */
export async function applyImport(
  services: Services,
  vault: OpenVault,
  { change, from }: RequestOf<"import">,
): Promise<Outcome> {
  const written = await commit(services, vault, async (current) => {
    const contents = await undoable(change, false)(current.contents, services.now());
    if (from && hasLaterKey(from.record, current.record))
      return { next: await underKeyOf(from, contents, current) };
    return { next: await sealArrived(services, current, contents, from?.record) };
  });
  return { ...written, result: !shareKey(written.vault.record, vault.record) };
}

export const undoImport: Change = (contents, now) => {
  const { undo } = contents;
  if (!undo) throw new Problem("refused", "There is no import to undo.");
  return undoable((before) => takeBack(before, undo.steps, now), !undo.isRedo)(contents, now);
};

/** Gives the number of the file's entries that are damaged. */
export async function absorb(
  services: Services,
  vault: OpenVault,
  { record, merged }: RequestOf<"absorb">,
): Promise<Outcome> {
  const theirs = await services.crypto.unseal(vault.key, record, { known: vault, merged });
  const { vault: next } = await commit(services, vault, async (current) => ({
    next: await sealArrived(services, current, await merge(current.contents, theirs.contents), theirs.record),
  }));
  return { vault: next, result: countDamaged({ ...theirs, contents: next.contents }) };
}

export async function join(
  services: Services,
  vault: OpenVault,
  request: RequestOf<"join">,
): Promise<Outcome> {
  const theirs = await services.crypto.open(request.record, request.secret, false, request);
  return commit(services, vault, async (current) => {
    const isSameVault = theirs.record.id === current.record.id;
    const contents = isSameVault
      ? await merge(current.contents, theirs.contents)
      : await joinVaults(theirs.contents, current.contents, services.now());
    return {
      next: await underKeyOf(theirs, contents, current),
      link: request.link,
      ...(isSameVault ? {} : setAside(services, current.record)),
    };
  });
}
