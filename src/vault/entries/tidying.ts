import { isSame } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { withoutRecent } from "./drafts.ts";
import { type Entry, edited, shownValues, startingFrom, toEntry, withValues } from "./entry.ts";
import { changedValues, isEmptyValue, ruleOf, type Values } from "./fields.ts";
import { withPastValues } from "./history.ts";
import { joinLists } from "./lists.ts";
import { entriesChanged, entriesOf, findEntry, type VaultData, withEach, withEntries } from "./vault-data.ts";
import { eraseAll } from "./writes.ts";

/** A change is a function, so that it can be applied again to what another tab has just written. */
export type Change = (data: VaultData, now: number) => VaultData | Promise<VaultData>;

const editEach =
  (ids: string[], valuesFor: (entry: Entry) => Values): Change =>
  (data, now) =>
    withEach(data, ids, (id) => {
      const entry = findEntry(data, id);
      return entry && withValues(entry, changedValues(shownValues(entry), valuesFor(entry)), now);
    });

/** Moves the entries to the trash, or out of it. */
export const setTrashed = (ids: string[], trashed: boolean): Change => editEach(ids, () => ({ trashed }));

/** Adds the tags to each of the entries that lacks them. */
export const addTag = (ids: string[], ...tags: string[]): Change =>
  editEach(ids, ({ content }) => ({ tags: joinLists(content.tags, tags) }));

/** Renames a tag in every entry, those in the trash too. */
export const renameTag =
  (from: string, to: string): Change =>
  (data, now) => {
    const ids = entriesOf(data).flatMap(({ id, content }) => (content.tags.includes(from) ? [id] : []));
    const renamed = (tags: string[]): string[] => [...new Set(tags.map((tag) => (tag === from ? to : tag)))];
    return editEach(ids, ({ content }) => ({ tags: renamed(content.tags) }))(data, now);
  };

/** Gives fields new values, in place of those that the user was `shown`. That also settles their conflicts. */
export function setValues(shown: Entry, values: Values): Change {
  return (data, now) => {
    const entry = findEntry(data, shown.id);
    if (!entry)
      throw new Problem("refused", "This entry was deleted for good elsewhere, so nothing was changed.");
    return withEntries(data, [edited(entry, values, now, startingFrom(shown))]);
  };
}

/** As `setValues`, for one field. */
export const setField = (shown: Entry, field: string, value: unknown): Change =>
  setValues(shown, { [field]: value });

const secretsOf = ({ writes }: Entry): (string | undefined)[] =>
  writes.saves.flatMap(({ values: { password, pending, fields = [] } }) => [
    password?.text,
    pending?.text,
    ...fields.map(({ value }) => value),
  ]);

/**
 * Drops from `after` the drafts and the recent secrets of each entry that `before` had and that is now
 * deleted for good. `after` must have been made from `before`. Gives `after` itself if there are none.
 */
export function withoutTracesOfErased(before: VaultData, after: VaultData): VaultData {
  const erased = entriesChanged(before, after).flatMap(
    ({ id, gone }) => (gone && findEntry(before, id)) || [],
  );
  const ids = new Set(erased.map(({ id }) => id));
  const secrets = new Set(erased.flatMap(secretsOf));
  const drafts = after.drafts.filter(({ id }) => !ids.has(id));
  const rest = drafts.length === after.drafts.length ? after : { ...after, drafts };
  return withoutRecent(rest, (secret) => secrets.has(secret));
}

/** Destroys the entries, with their drafts and recent secrets. It refuses if one has changed since it was `shown`. */
export const deleteForGood =
  (shown: Entry[]): Change =>
  async (data) => {
    const erased = await withEach(data, shown, ({ id, writes }) => {
      const entry = findEntry(data, id);
      if (entry && !isSame(entry.writes, writes)) {
        throw new Problem(
          "refused",
          "An entry was changed or put back elsewhere meanwhile, so nothing was deleted.",
        );
      }
      return entry && toEntry(id, eraseAll(writes));
    });
    return withoutTracesOfErased(data, erased);
  };

/** Both texts, one after the other, unless one holds the other already. */
export function joinNotes(first: string, second: string): string {
  if (first.includes(second)) return first;
  return second.includes(first) ? second : `${first}\n\n${second}`;
}

/** Our values, with a duplicate's added to the lists and the notes, and in the fields that we left empty. */
function filledFrom(ours: Values, theirs: Values): Values {
  const values = { ...ours };
  for (const [field, value] of Object.entries(theirs)) {
    const own = ours[field];
    if (ruleOf(field).merging === "union") values[field] = joinLists(own as unknown[], value as unknown[]);
    else if (isEmptyValue(field, own)) values[field] = value;
  }
  return { ...values, notes: joinNotes(ours.notes ?? "", theirs.notes ?? "") };
}

const passwordAt = ({ content, writes }: Entry): number =>
  content.password ? (writes.saves.findLast(({ values }) => values.password)?.at ?? 0) : -1;

/** The one whose password is newest takes in the others, which go to the trash. What it cannot show is in its history. */
export const mergeDuplicates =
  (ids: string[]): Change =>
  (data, now) => {
    const entries = ids.flatMap((id) => findEntry(data, id) ?? []).filter(({ trashed }) => !trashed);
    // Ties go by id, so that devices which merge the same duplicates apart keep the same one.
    const [first, ...others] = entries.sort(
      (a, b) => passwordAt(b) - passwordAt(a) || (a.id < b.id ? -1 : 1),
    );
    if (!first || others.length === 0) return data;
    const own = shownValues(first);
    // The survivor is always saved, so it stays listed even if another device chose to trash it.
    const joined = edited(first, changedValues(own, others.map(shownValues).reduce(filledFrom, own)), now);
    const past = others.flatMap(({ writes }) => writes.saves.toReversed());
    const trashed = others.map((entry) => edited(entry, { trashed: true }, now));
    return withEntries(data, [withPastValues(joined, past), ...trashed]);
  };
