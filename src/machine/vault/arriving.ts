import { Problem } from "../../base/problem.ts";
import { joinVaults, merge } from "../../vault/entries/merge.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../../vault/entries/undo.ts";
import type { VaultData } from "../../vault/entries/vault-data.ts";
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
  data: VaultData,
  from?: VaultRecord,
): Promise<OpenVault> {
  const next = data === current.data ? current : await services.crypto.seal(current, data);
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
    const data = await undoable(change, false)(current.data, services.now());
    if (from && hasLaterKey(from.record, current.record))
      return { next: await underKeyOf(from, data, current) };
    return { next: await sealArrived(services, current, data, from?.record) };
  });
  return { ...written, result: !shareKey(written.vault.record, vault.record) };
}

export const undoImport: Change = (data, now) => {
  const { undo } = data;
  if (!undo) throw new Problem("refused", "There is no import to undo.");
  return undoable((before) => takeBack(before, undo.steps, now), !undo.isRedo)(data, now);
};

/** Gives the number of the file's entries that are damaged. */
export async function absorb(
  services: Services,
  vault: OpenVault,
  { record, merged }: RequestOf<"absorb">,
): Promise<Outcome> {
  const theirs = await services.crypto.unseal(vault.key, record, { known: vault, merged });
  const { vault: next } = await commit(services, vault, async (current) => ({
    next: await sealArrived(services, current, await merge(current.data, theirs.data), theirs.record),
  }));
  return { vault: next, result: countDamaged({ ...theirs, data: next.data }) };
}

export async function join(
  services: Services,
  vault: OpenVault,
  request: RequestOf<"join">,
): Promise<Outcome> {
  const theirs = await services.crypto.open(request.record, request.secret, false, request);
  return commit(services, vault, async (current) => {
    const isSameVault = theirs.record.id === current.record.id;
    const data = isSameVault
      ? await merge(current.data, theirs.data)
      : await joinVaults(theirs.data, current.data, services.now());
    return {
      next: await underKeyOf(theirs, data, current),
      link: request.link,
      ...(isSameVault ? {} : setAside(services, current.record)),
    };
  });
}
