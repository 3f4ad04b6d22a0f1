import { mapInBatches } from "../../base/batches.ts";
import type { Version } from "./content.ts";
import { type Contents, withEntries } from "./contents.ts";
import { contentKey, type Entry, isTrashed, latest } from "./entry.ts";

/** What an import would do, as the entries that it touches. */
export interface Changes {
  added: Entry[];
  changed: Entry[];
  deleted: Entry[];
}

const versionKey = (version: Version): string => version.at + contentKey(version);

const newestFirst = (a: Version, b: Version): number =>
  b.at - a.at || (contentKey(a) < contentKey(b) ? 1 : -1);

const entryKey = ({ createdAt, trashedAt, restoredAt, versions }: Entry): string =>
  [createdAt, trashedAt, restoredAt, ...versions.map(versionKey)].join();

/** Unions, minimums and maximums only, so the order of merging never matters and no version is lost. */
export function mergeEntry(ours: Entry, theirs: Entry): Entry {
  const versions = new Map(
    [...ours.versions, ...theirs.versions].map((version) => [versionKey(version), version]),
  );
  const merged: Entry = {
    id: ours.id,
    createdAt: Math.min(ours.createdAt, theirs.createdAt),
    trashedAt: Math.max(ours.trashedAt, theirs.trashedAt),
    restoredAt: Math.max(ours.restoredAt, theirs.restoredAt),
    versions: [...versions.values()].sort(newestFirst) as Entry["versions"],
  };
  return entryKey(merged) === entryKey(ours) ? ours : merged;
}

/** Settings and drafts stay ours. What one side deleted for good and the other still has goes to the trash. */
export async function merge(ours: Contents, theirs: Contents): Promise<Contents> {
  const deleted = new Map(ours.deleted);
  for (const [id, at] of theirs.deleted) deleted.set(id, Math.max(at, deleted.get(id) ?? 0));
  const entries = new Map(ours.entries);
  await mapInBatches([...theirs.entries.values()], (entry) => {
    const own = entries.get(entry.id);
    entries.set(entry.id, own ? mergeEntry(own, entry) : entry);
  });
  for (const [id, trashedAt] of deleted) {
    const entry = entries.get(id);
    if (entry && entry.trashedAt < trashedAt) entries.set(id, { ...entry, trashedAt });
  }
  return { ...ours, entries, deleted };
}

export const replace = (ours: Contents, { entries, deleted }: Contents): Contents => ({
  ...ours,
  entries,
  deleted,
});

/** The entries that both sides edited, each without having seen the other's edit. */
export async function findConflicts(ours: Contents, theirs: Contents): Promise<Entry[]> {
  const hasSeen = (entry: Entry, other: Entry): boolean =>
    entry.versions.map(contentKey).includes(contentKey(latest(other)));
  const found = await mapInBatches([...theirs.entries.values()], (entry) => {
    const own = ours.entries.get(entry.id);
    return own && !hasSeen(own, entry) && !hasSeen(entry, own) ? [own] : [];
  });
  return found.flat();
}

/** Adds another manager's entries. They have no ids of ours, so a known one is told by its content. */
export async function addUnknown(ours: Contents, incoming: Entry[]): Promise<Contents> {
  const keyOf = (version: Version): string => contentKey({ ...version, favourite: false, recipe: null });
  const known = await mapInBatches([...ours.entries.values()], (entry) => entry.versions.map(keyOf));
  const knownKeys = new Set(known.flat());
  const unknown = await mapInBatches(incoming, (entry) =>
    knownKeys.has(keyOf(latest(entry))) ? [] : [entry],
  );
  return withEntries(ours, unknown.flat());
}

export async function listChanges(before: Contents, after: Contents): Promise<Changes> {
  const removed = [...before.entries.values()].filter(({ id }) => !after.entries.has(id));
  const changes: Changes = { added: [], changed: [], deleted: removed };
  await mapInBatches([...after.entries.values()], (entry) => {
    const old = before.entries.get(entry.id);
    if (!old) changes.added.push(entry);
    else if (isTrashed(entry) && !isTrashed(old)) changes.deleted.push(entry);
    else if (old !== entry && entryKey(old) !== entryKey(entry)) changes.changed.push(entry);
  });
  return changes;
}
