// Bringing in another manager's entries. Each one updates the entry that it surely is, or else is added.
import { eachInTurns } from "../../base/batches.ts";
import { isSame } from "../../base/json.ts";
import { addressOf } from "./address.ts";
import { secretOf } from "./code-shapes.ts";
import type { Content } from "./content.ts";
import { type Entry, edited, newEnding, shownValues } from "./entry.ts";
import { deriveIds, uuidOf } from "./import-ids.ts";
import { findMatches, type Incoming, type Match } from "./matching.ts";
import { fromTimeline } from "./timeline.ts";
import { updatedFrom, withFilesHistory } from "./updating.ts";
import { entriesOf, entryOrRemains, type VaultData, withEach } from "./vault-data.ts";

/** What the user chose in the preview. */
export interface ForeignChoices {
  /** The ids of our entries that stay as they are. What the file has for them is added beside them. */
  addInstead?: string[];
}

/** One of our entries, and what the file makes of it. */
export interface Update {
  before: Entry;
  after: Entry;
  /** The user chose to add the file's entry instead, so `after` is not in the vault. */
  isDeclined: boolean;
}

/** The vault after an import, and what happened to each of the file's entries that was not there already. */
export interface Outcome {
  data: VaultData;
  added: Entry[];
  /** The ids of those of the added that look like an entry of ours, but are not surely the same account. */
  unsure: Set<string>;
  updates: Update[];
  /** Entries that are newer than the file's, which only gave them history. */
  newer: Entry[];
}

interface Revisions extends Pick<Outcome, "updates" | "newer"> {
  /** Each of the file's entries that is not to be added, with what it makes of ours, if anything. */
  byIncoming: Map<Incoming, Entry | undefined>;
}

function revised({ entry, by }: Match, incoming: Incoming, undoneIds: Set<string>): Entry {
  if (by === "repeat" || (incoming.trashed && by !== "id")) return withFilesHistory(entry, incoming);
  // Of what the file does not change, only what Undo put in the trash comes out again.
  const isRedone = entry.trashed && !incoming.trashed && undoneIds.has(entry.id);
  const listed = isRedone ? edited(entry, { trashed: false }, incoming.versions[0].at) : entry;
  return updatedFrom(listed, incoming, by === "id");
}

/** Notes the file's id in an entry that has none, so that the next import knows it whatever has changed. */
function withSource(entry: Entry, { uuid, versions: [{ source }] }: Incoming): Entry {
  const isNeeded = source && !entry.content.source && uuid !== uuidOf(entry.id);
  return isNeeded ? edited(entry, { source }, entry.content.at) : entry;
}

async function reviseMatches(
  ours: VaultData,
  incoming: Incoming[],
  choices: ForeignChoices,
): Promise<Revisions> {
  const matches = await findMatches(entriesOf(ours), incoming);
  const declinedIds = new Set(choices.addInstead);
  const undoneIds = new Set(ours.undo?.isRedo ? ours.undo.steps.map(([id]) => id) : []);
  const revisions: Revisions = { byIncoming: new Map(), updates: [], newer: [] };
  function revise(one: Incoming, match: Match): void {
    const [before, after] = [match.entry, revised(match, one, undoneIds)];
    if (match.by === "repeat") {
      // The entry is another's to change, so a repeat with a history of its own is added.
      if (after === before) revisions.byIncoming.set(one, undefined);
      return;
    }
    const isUpdate = after !== before && !isSame(shownValues(after), shownValues(before));
    const isDeclined = isUpdate && declinedIds.has(before.id);
    if (isUpdate) revisions.updates.push({ before, after, isDeclined });
    else if (after !== before) revisions.newer.push(after);
    if (!isDeclined) revisions.byIncoming.set(one, withSource(after, one));
  }
  await eachInTurns(incoming, (one) => {
    const match = matches.get(one);
    if (match) revise(one, match);
  });
  return revisions;
}

/** Entries look alike if they have one of these in common: a code's secret, or a username with a host or a title. */
function looksOf({ title, urls, username, totp }: Content): string[] {
  const names = [addressOf(urls[0]).host, title.trim().toLowerCase()].filter(Boolean);
  const looks = names.map((name) => `${name}\n${username.trim().toLowerCase()}`);
  return totp ? [...looks, secretOf(totp)] : looks;
}

async function findLookalikes(ours: VaultData, added: Entry[]): Promise<Set<string>> {
  const found = new Set<string>();
  if (ours.all.length === 0 || added.length === 0) return found;
  const looks = new Set<string>();
  await eachInTurns(ours.all, ({ content, trashed }) => {
    for (const look of trashed ? [] : looksOf(content)) looks.add(look);
  });
  await eachInTurns(added, (entry) => {
    if (!entry.trashed && looksOf(entry.content).some((look) => looks.has(look))) found.add(entry.id);
  });
  return found;
}

/** Adds and updates, and never trashes or erases. `data` is `ours` itself if the file has nothing new. */
export async function addForeign(
  ours: VaultData,
  incoming: Incoming[],
  choices: ForeignChoices = {},
): Promise<Outcome> {
  const { byIncoming, updates, newer } = await reviseMatches(ours, incoming, choices);
  const ids = await deriveIds(ours, incoming, (one) => !byIncoming.has(one));
  const ending = newEnding();
  const added: Entry[] = [];
  const data = await withEach(ours, incoming, (one) => {
    if (byIncoming.has(one)) return byIncoming.get(one);
    const id = ids.get(one) ?? one.id;
    added.push(fromTimeline({ ...one, id }, ending, entryOrRemains(ours, id)));
    return added.at(-1);
  });
  return { data, added, unsure: await findLookalikes(ours, added), updates, newer };
}
