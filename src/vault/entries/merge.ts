import { mapInBatches } from "../../base/batches.ts";
import { isSame } from "../../base/json.ts";
import { joinDevices } from "./devices.ts";
import { type Entry, edited, mergeEntry, shownValues, withValues } from "./entry.ts";
import { changedValues } from "./fields.ts";
import { broughtBack } from "./history.ts";
import { withoutTracesOfErased } from "./tidying.ts";
import {
  entriesChanged,
  entriesOf,
  entryOrRemains,
  findEntry,
  type VaultData,
  withEach,
} from "./vault-data.ts";

/** What a merge or an import does, as lists of entries to show. */
export interface Changes {
  added: Entry[];
  changed: Entry[];
  trashed: Entry[];
  erased: Entry[];
  conflicts: Entry[];
}

// The newest are kept. A file that drops out is merely offered for review once more.
const REVIEWED_FILES_KEPT = 100;

/** Notes that the owner has dealt with a file that is not merged unasked, so that no device offers it again. */
export function withReviewedFile(data: VaultData, sealIvOrKeyId: string, now: number): VaultData {
  if (sealIvOrKeyId in data.reviewedFiles) return data;
  return { ...data, reviewedFiles: newestReviews({ ...data.reviewedFiles, [sealIvOrKeyId]: now }) };
}

function newestReviews(reviews: VaultData["reviewedFiles"]): VaultData["reviewedFiles"] {
  const sorted = Object.entries(reviews).sort(([a, aAt], [b, bAt]) => bAt - aAt || (a < b ? -1 : 1));
  return Object.fromEntries(sorted.slice(0, REVIEWED_FILES_KEPT));
}

/**
 * Completes a merge of entries that led from `before` to `merged`. It takes in what else devices share, and
 * forgets the drafts and recent secrets of erased entries. Settings stay ours.
 */
export function mergeExtras(before: VaultData, merged: VaultData, theirs: VaultData): VaultData {
  const { unknown, devices, reviewedFiles, vaultSecret } = before;
  const joined = {
    unknown: { ...theirs.unknown, ...unknown },
    devices: joinDevices(devices, theirs.devices),
    reviewedFiles: newestReviews({ ...theirs.reviewedFiles, ...reviewedFiles }),
    // Devices that upgraded apart may each have made a secret. All end with the least.
    vaultSecret: [vaultSecret, theirs.vaultSecret].filter(Boolean).sort()[0] ?? "",
  };
  const cleaned = merged === before ? merged : withoutTracesOfErased(before, merged);
  return isSame(joined, { unknown, devices, reviewedFiles, vaultSecret })
    ? cleaned
    : { ...cleaned, ...joined };
}

/** Merges another copy of this vault, deletions for good included. Gives `ours` itself if that adds nothing. */
export async function merge(ours: VaultData, theirs: VaultData): Promise<VaultData> {
  const merged = await withEach(ours, theirs.all, (entry) => {
    const own = entryOrRemains(ours, entry.id);
    return own ? mergeEntry(own, entry) : entry;
  });
  return mergeExtras(ours, merged, theirs);
}

/** Edits our entries until they show what theirs do. Nothing is erased: the others go to the trash. */
export async function replace(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  const merged = await withEach(ours, entriesOf(theirs), (entry) => {
    const own = entryOrRemains(ours, entry.id);
    return own ? mergeEntry(own, { ...entry, writes: { ...entry.writes, erased: [] } }) : entry;
  });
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

/** Lists their entries that are still missing after the merge, because they were deleted for good here. */
export const erasedHere = (merged: VaultData, theirs: VaultData): Entry[] =>
  entriesOf(theirs).filter(({ id }) => !findEntry(merged, id));

/** Writes the entries of `erasedHere` again, whole. */
export function bringBack(merged: VaultData, theirs: VaultData): Promise<VaultData> {
  return withEach(merged, erasedHere(merged, theirs), (entry) =>
    broughtBack(entry, entryOrRemains(merged, entry.id)),
  );
}

function kindOfChange(old: Entry | undefined, entry: Entry): keyof Changes | undefined {
  if (entry.gone) return old && "erased";
  if (!old) return "added";
  if (entry.trashed && !old.trashed) return "trashed";
  return isSame(shownValues(old), shownValues(entry)) ? undefined : "changed";
}

/** Lists what a user would see change. An erased entry is given as it was before. */
export async function listChanges(before: VaultData, after: VaultData): Promise<Changes> {
  const changes: Changes = { added: [], changed: [], trashed: [], erased: [], conflicts: [] };
  await mapInBatches(entriesChanged(before, after), (entry) => {
    const old = findEntry(before, entry.id);
    if (entry.conflicts.some((field) => !old?.conflicts.includes(field))) changes.conflicts.push(entry);
    const kind = kindOfChange(old, entry);
    if (kind) changes[kind].push(kind === "erased" ? (old as Entry) : entry);
  });
  return changes;
}
