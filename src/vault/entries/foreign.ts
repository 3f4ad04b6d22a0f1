// Bringing in another manager's entries. They have no ids of ours, so they are told by what they hold.
import { mapInBatches } from "../../base/batches.ts";
import { addTo } from "../../base/groups.ts";
import { isSame } from "../../base/json.ts";
import { type Content, contentText, loginOf, type Timeline, valuesOf } from "./content.ts";
import { choices, type Entry, edited, newEnding, withValues } from "./entry.ts";
import { isEmptyValue, type Values } from "./fields.ts";
import { fromTimeline, hasHeld, toTimeline, withHistoryOf } from "./history.ts";
import { joinLists } from "./lists.ts";
import { entriesOf, type VaultData, withEach } from "./vault-data.ts";

export interface Outcome {
  data: VaultData;
  /** Added, though the vault has the same login, because more than one entry could be meant. */
  unsure: Set<string>;
  /** Entries that are newer than the file's, which only gave them history. */
  newer: Entry[];
}

// Files that were written together may differ by this much in their dates.
const SAME_MOMENT = 60_000;

const contentKey = (content: Content): string => contentText({ ...content, favourite: false });

/** Takes what is newer in the file. Our title stays, lists are joined, and all else goes to the history. */
function updatedFrom(entry: Entry, timeline: Timeline): Entry {
  const [version] = timeline.versions;
  const ours = valuesOf(entry.content);
  const theirs = valuesOf(version);
  const isStale = version.password !== entry.content.password && hasHeld(entry, "password", theirs.password);
  const values: Values = {};
  for (const [field, value] of Object.entries(theirs)) {
    if (isStale || field === "title" || isEmptyValue(field, value) || hasHeld(entry, field, value)) continue;
    const own = ours[field];
    const changedAt = choices(entry.writes, field)[0]?.at ?? 0;
    if (version.at + SAME_MOMENT < changedAt && !isEmptyValue(field, own)) continue;
    const next = Array.isArray(own) ? joinLists(own, value as unknown[]) : value;
    if (!isSame(next, own)) values[field] = next;
  }
  return withHistoryOf(withValues(entry, values, version.at), timeline);
}

export async function addForeign(ours: VaultData, incoming: Timeline[]): Promise<Outcome> {
  const byContent = new Map<string, Entry[]>();
  const byLogin = new Map<string, Entry[]>();
  await mapInBatches(entriesOf(ours), (entry) => {
    for (const version of toTimeline(entry).versions) addTo(byContent, contentKey(version), entry);
    if (!entry.trashed) addTo(byLogin, loginOf(entry.content), entry);
  });
  const rivals = new Map<string, Timeline[]>();
  await mapInBatches(incoming, (timeline) => {
    if (!timeline.trashed) addTo(rivals, loginOf(timeline.versions[0]), timeline);
  });
  const unsure = new Set<string>();
  const newer: Entry[] = [];
  const ending = newEnding();
  const undoneIds = new Set(ours.undo?.isRedo ? ours.undo.steps.map(([id]) => id) : []);
  const data = await withEach(ours, incoming, (timeline) => {
    const [version] = timeline.versions;
    const known = byContent.get(contentKey(version));
    // Only what Undo put in the trash comes out again.
    const undone = known?.find(({ id, trashed }) => trashed && undoneIds.has(id));
    if (undone && !timeline.trashed) return edited(undone, { trashed: false }, version.at);
    if (known && timeline.versions.length === 1) return undefined;
    const login = timeline.trashed ? "" : loginOf(version);
    const [match, second] = (login && byLogin.get(login)) || [];
    const own = known?.[0] ?? (!second && rivals.get(login)?.length === 1 && match);
    if (own) {
      const entry = known ? withHistoryOf(own, timeline) : updatedFrom(own, timeline);
      if (entry !== own && isSame(valuesOf(entry.content), valuesOf(own.content))) newer.push(entry);
      return entry;
    }
    if (match) unsure.add(timeline.id);
    return fromTimeline(timeline, ending);
  });
  return { data, unsure, newer };
}
