import { mapInBatches } from "../../base/batches.ts";
import { isSame } from "../../base/json.ts";
import { type Contents, entriesChanged, entriesOf, entryOrRemains, findEntry, withEach } from "./contents.ts";
import {
  changedValues,
  type Entry,
  edited,
  mergeEntry,
  newEnding,
  shownValues,
  withValues,
} from "./entry.ts";
import { fromTimeline, toTimeline } from "./history.ts";

export interface Changes {
  added: Entry[];
  changed: Entry[];
  trashed: Entry[];
  erased: Entry[];
  conflicts: Entry[];
}

/** Settings, drafts and recent secrets stay ours. */
export async function merge(ours: Contents, theirs: Contents): Promise<Contents> {
  const merged = await withEach(ours, theirs.all, (entry) => {
    const own = entryOrRemains(ours, entry.id);
    return own ? mergeEntry(own, entry) : entry;
  });
  const unknown = { ...theirs.unknown, ...ours.unknown };
  return isSame(unknown, ours.unknown) ? merged : { ...merged, unknown };
}

/** Edits our entries until they show what theirs do. Nothing is erased: the others go to the trash. */
export async function replace(ours: Contents, theirs: Contents, now: number): Promise<Contents> {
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

export const stillHeld = (merged: Contents, theirs: Contents): Entry[] =>
  entriesOf(theirs).filter(({ id }) => !findEntry(merged, id));

export function bringBack(merged: Contents, theirs: Contents): Promise<Contents> {
  const ending = newEnding();
  return withEach(merged, stillHeld(merged, theirs), (entry) =>
    fromTimeline({ ...toTimeline(entry), trashed: false }, ending, entryOrRemains(merged, entry.id)),
  );
}

export async function listChanges(before: Contents, after: Contents): Promise<Changes> {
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
