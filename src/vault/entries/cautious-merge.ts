// Merging a copy whose deletions nobody asked of this vault under its key: another vault's file, or what was
// written under a passphrase that is no longer in force. None of these functions destroys an entry.
import { joinDevices } from "./devices.ts";
import { type Entry, edited, mergeEntry, toEntry } from "./entry.ts";
import { bringBack, erasedHere, mergeExtras } from "./merge.ts";
import { entriesOf, entryOrRemains, findEntry, type VaultData, withEach } from "./vault-data.ts";
import { noWrites } from "./writes.ts";

/** Merges the edits of `guest` into `host`, but not its erasures. No value of the host's is ever trimmed after it. */
function addEdits(host: Entry, guest: Entry): Entry {
  const edits = { ...guest, writes: { ...guest.writes, erased: [] } };
  if (mergeEntry(host, guest) === host || mergeEntry(host, edits) === host) return host;
  const saves = host.writes.saves.map((save) => ({ ...save, lasting: true as const }));
  return mergeEntry(toEntry(host.id, { ...host.writes, saves }), edits);
}

/** Gives one entry as the host has it, with what the guest did to it. A deletion for good only trashes it. */
function withoutErasing(host: Entry | undefined, guest: Entry, now: number): Entry | undefined {
  if (!host) return guest.gone ? undefined : guest;
  if (!guest.gone) return host.gone ? mergeEntry(host, guest) : addEdits(host, guest);
  const wouldErase = !host.gone && mergeEntry(host, guest).gone;
  return wouldErase && !host.trashed ? edited(host, { trashed: true }, now) : host;
}

/** As `withoutErasing`, and what the host lists stays listed. */
function withoutRemoving(host: Entry | undefined, guest: Entry, now: number): Entry | undefined {
  const entry = guest.gone ? host : withoutErasing(host, guest, now);
  if (!entry || !host || entry === host || host.gone || host.trashed) return entry;
  return entry.trashed || entry.conflicts.includes("trashed")
    ? edited(entry, { trashed: false }, now)
    : entry;
}

/** Brings in what was written under a key that has been given up. Its deletions go no further than the trash. */
export async function addFromEarlierKey(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  const merged = await withEach(ours, theirs.all, (entry) =>
    withoutErasing(entryOrRemains(ours, entry.id), entry, now),
  );
  return merged === ours ? ours : { ...merged, devices: { ...theirs.devices, ...ours.devices } };
}

/** Adds and updates from another vault, and never erases or trashes. */
export function addFromOtherVault(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  return withEach(ours, theirs.all, (entry) => withoutRemoving(entryOrRemains(ours, entry.id), entry, now));
}

/** Gives our data with their entries as the host and ours as the guest. Each of our entries keeps its place. */
async function asGuestOf(
  ours: VaultData,
  theirs: VaultData,
  combine: (host: Entry | undefined, guest: Entry) => Entry | undefined,
): Promise<VaultData> {
  const withOurs = await withEach(
    ours,
    ours.all,
    (own) => combine(entryOrRemains(theirs, own.id), own) ?? toEntry(own.id, noWrites(own.writes.createdAt)),
  );
  return withEach(withOurs, theirs.all, (entry) => (ours.places.has(entry.id) ? undefined : entry));
}

/** Follows the vault to another device's key. Our waiting edits come along, and our waiting erasures only trash. */
export async function followToKey(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  const merged = await asGuestOf(ours, theirs, (host, guest) => withoutErasing(host, guest, now));
  return mergeExtras(ours, merged, theirs);
}

/** As `followToKey`, for a key that may be a thief's or descend from one. Its erasures only trash our entries too. */
export async function followWarily(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  const followed = await followToKey(ours, theirs, now);
  const revived = await bringBack(followed, ours);
  return withEach(revived, erasedHere(followed, ours), ({ id }) => {
    const entry = findEntry(revived, id);
    return entry && !entry.trashed ? edited(entry, { trashed: true }, now) : undefined;
  });
}

/** Moves our entries into another vault. Whatever either one lists is listed afterwards. */
export async function moveIntoVault(ours: VaultData, theirs: VaultData, now: number): Promise<VaultData> {
  const merged = await asGuestOf(ours, theirs, (host, guest) => withoutRemoving(host, guest, now));
  const revived = await bringBack(merged, ours);
  const moved = await withEach(revived, entriesOf(ours), ({ id, trashed }) => {
    const entry = findEntry(revived, id);
    return entry?.trashed && !trashed ? edited(entry, { trashed: false }, now) : undefined;
  });
  const { vaultSecret, reviewedFiles, unknown } = theirs;
  const devices = joinDevices(ours.devices, theirs.devices);
  return { ...moved, vaultSecret, reviewedFiles, unknown, devices, undo: null };
}
