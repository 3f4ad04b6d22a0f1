import { isSame } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { withoutRecent } from "./drafts.ts";
import {
  changedValues,
  type Entry,
  edited,
  type Password,
  shownValues,
  toEntry,
  valuesOf,
  withValues,
} from "./entry.ts";
import { joinLists, withHistoryOf } from "./foreign.ts";
import { toTimeline } from "./history.ts";
import { entriesOf, findEntry, type VaultData, withEach, withEntries } from "./vault-data.ts";
import { eraseAll, standingIds, type Values } from "./writes.ts";

/** A change is a function, so that it can be applied again to what another tab has just written. */
export type Change = (data: VaultData, now: number) => VaultData | Promise<VaultData>;

const editEach =
  (ids: string[], valuesFor: (entry: Entry) => Values): Change =>
  (data, now) =>
    withEach(data, ids, (id) => {
      const entry = findEntry(data, id);
      return entry && withValues(entry, changedValues(shownValues(entry), valuesFor(entry)), now);
    });

export const setTrashed = (ids: string[], trashed: boolean): Change => editEach(ids, () => ({ trashed }));

export const addTag = (ids: string[], ...tags: string[]): Change =>
  editEach(ids, ({ content }) => ({ tags: joinLists(content.tags, tags) }));

export const renameTag =
  (from: string, to: string): Change =>
  (data, now) => {
    const ids = entriesOf(data).flatMap(({ id, content }) => (content.tags.includes(from) ? [id] : []));
    const renamed = (tags: string[]): string[] => [...new Set(tags.map((tag) => (tag === from ? to : tag)))];
    return editEach(ids, ({ content }) => ({ tags: renamed(content.tags) }))(data, now);
  };

/** Gives one field a value, in place of those that the user was `shown`. That also settles a conflict. */
export function setField(shown: Entry, field: string, value: unknown): Change {
  return (data, now) => {
    const entry = findEntry(data, shown.id);
    if (!entry)
      throw new Problem("refused", "This entry was deleted for good elsewhere, so nothing was changed.");
    return withEntries(data, [edited(entry, { [field]: value }, now, standingIds(shown.writes))]);
  };
}

export const deleteForGood =
  (shown: Entry[]): Change =>
  async (data) => {
    const passwords = new Set<string | undefined>();
    const erased = await withEach(data, shown, ({ id, writes }) => {
      const entry = findEntry(data, id);
      if (entry && !isSame(entry.writes, writes)) {
        throw new Problem(
          "refused",
          "An entry was changed or put back elsewhere meanwhile, so nothing was deleted.",
        );
      }
      for (const { values } of writes.saves) passwords.add((values.password as Password | undefined)?.text);
      return entry && toEntry(id, eraseAll(writes));
    });
    return withoutRecent(erased, (secret) => passwords.has(secret));
  };

/** The one whose password is newest takes in the others, which go to the trash. What it cannot show is in its history. */
export const mergeDuplicates =
  (ids: string[]): Change =>
  (data, now) => {
    const passwordAt = ({ content, writes }: Entry): number =>
      content.password ? (writes.saves.findLast(({ values }) => values.password)?.at ?? 0) : -1;
    const entries = ids.flatMap((id) => findEntry(data, id) ?? []).filter(({ trashed }) => !trashed);
    // Ties go by id, so that devices which merge the same duplicates apart keep the same one.
    const [first, ...others] = entries.sort(
      (a, b) => passwordAt(b) - passwordAt(a) || (a.id < b.id ? -1 : 1),
    );
    if (!first || others.length === 0) return data;
    const values = valuesOf(first.content);
    for (const { content } of others) {
      for (const [field, value] of Object.entries(valuesOf(content))) {
        const own = values[field];
        if (Array.isArray(own)) values[field] = joinLists(own, value as unknown[]);
        else if (!own) values[field] = value;
      }
      if (!String(values.notes).includes(content.notes)) values.notes += `\n\n${content.notes}`;
    }
    // The survivor is always saved, so it stays listed even if another device chose to trash it.
    const joined = edited(first, changedValues(valuesOf(first.content), values), now);
    const survivor = others.map(toTimeline).reduce(withHistoryOf, joined);
    return withEntries(data, [survivor, ...others.map((entry) => edited(entry, { trashed: true }, now))]);
  };
