import { mapInBatches } from "../../base/batches.ts";
import { isSame } from "../../base/json.ts";
import { type Entry, edited, mergeEntry, shownValues, withValues } from "./entry.ts";
import { changedValues } from "./fields.ts";
import { broughtBack } from "./history.ts";
import {
  entriesChanged,
  entriesOf,
  entryOrRemains,
  findEntry,
  type VaultData,
  withEach,
} from "./vault-data.ts";

export interface Changes {
  added: Entry[];
  changed: Entry[];
  trashed: Entry[];
  erased: Entry[];
  conflicts: Entry[];
}

/** Settings, drafts and recent secrets stay ours. */
export async function merge(ours: VaultData, theirs: VaultData): Promise<VaultData> {
  const merged = await withEach(ours, theirs.all, (entry) => {
    const own = entryOrRemains(ours, entry.id);
    return own ? mergeEntry(own, entry) : entry;
  });
  const unknown = { ...theirs.unknown, ...ours.unknown };
  return isSame(unknown, ours.unknown) ? merged : { ...merged, unknown };
}

/** Merges an entry of another vault into ours. What that vault erased or trashed stays as we have it. */
function updateOnly(own: Entry, theirs: Entry, now: number): Entry {
  const merged = mergeEntry(own, { ...theirs, writes: { ...theirs.writes, erased: [] } });
  const isRemoved = merged.trashed || merged.conflicts.includes("trashed");
  return merged !== own && isRemoved && !own.trashed ? edited(merged, { trashed: false }, now) : merged;
}

/** Adds and updates from another vault, and never erases or trashes: its deletions were not asked of this one. */
export function addFromOtherVault(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  return withEach(ours, entriesOf(theirs), (entry) => {
    const own = entryOrRemains(ours, entry.id);
    if (!own) return entry;
    return own.gone ? mergeEntry(own, entry) : updateOnly(own, entry, now);
  });
}

/** Moves `guest`'s entries into `host`, another vault. Whatever either one lists is listed afterwards. */
export async function joinVaults(host: VaultData, guest: VaultData, now: number): Promise<VaultData> {
  const added = await addFromOtherVault(host, guest, now);
  const listed = entriesOf(guest).filter(({ trashed }) => !trashed);
  const revived = await bringBack(added, { ...guest, all: listed });
  const { all, places } = await withEach(revived, listed, ({ id }) => {
    const entry = findEntry(revived, id);
    return entry?.trashed ? edited(entry, { trashed: false }, now) : undefined;
  });
  return { ...guest, all, places, undo: null };
}

/** Edits our entries until they show what theirs do. Nothing is erased: the others go to the trash. */
export async function replace(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  const merged = await merge(ours, { ...theirs, all: entriesOf(theirs) });
  return withEach(merged, entriesOf(ours), (own) => {
    const wanted = findEntry(theirs, own.id);
    if (!wanted) return own.trashed ? own : edited(own, { trashed: true }, now);
    const entry = findEntry(merged, own.id) ?? own;
    const shown = shownValues(wanted);
    const values = changedValues(shownValues(entry), shown);
    for (const field of entry.conflicts) if (!wanted.conflicts.includes(field)) values[field] = shown[field];
    return withValues(entry, values, now);
  });
}

export const erasedHere = (merged: VaultData, theirs: VaultData): Entry[] =>
  entriesOf(theirs).filter(({ id }) => !findEntry(merged, id));

export function bringBack(merged: VaultData, theirs: VaultData): Promise<VaultData> {
  return withEach(merged, erasedHere(merged, theirs), (entry) =>
    broughtBack(entry, entryOrRemains(merged, entry.id)),
  );
}

export async function listChanges(before: VaultData, after: VaultData): Promise<Changes> {
  const changes: Changes = { added: [], changed: [], trashed: [], erased: [], conflicts: [] };
  await mapInBatches(entriesChanged(before, after), (entry) => {
    const old = findEntry(before, entry.id);
    if (entry.conflicts.some((field) => !old?.conflicts.includes(field))) changes.conflicts.push(entry);
    if (entry.gone && old) changes.erased.push(old);
    if (entry.gone) return;
    if (!old) changes.added.push(entry);
    else if (entry.trashed && !old.trashed) changes.trashed.push(entry);
    else if (!isSame(shownValues(old), shownValues(entry))) changes.changed.push(entry);
  });
  return changes;
}
