import { isSame } from "../../base/json.ts";
import { randomId } from "../../crypto/random.ts";
import { type Content, EMPTY_CONTENT, firstValues, valuesOf } from "./content.ts";
import { type Entry, edited, toEntry, unknownValues } from "./entry.ts";
import { changedValues, type Values } from "./fields.ts";
import {
  type Draft,
  entryOrRemains,
  findEntry,
  type Recent,
  type VaultData,
  withEntries,
} from "./vault-data.ts";
import { currentIds, currentSaves, idsOf, noWrites } from "./writes.ts";

const RECENT_KEPT = 20;

/** Starts an edit of the entry, or of a new one, with these `changes` typed already. */
export function newDraft(entry: Entry | undefined, changes: Partial<Content> = {}): Draft {
  const base = entry?.content ?? EMPTY_CONTENT;
  const seen = entry ? currentIds(entry.writes) : {};
  const id = entry?.id ?? randomId();
  // A password from the generator brings along the site's rules that it was made for.
  const content = { ...base, rules: changes.recipe?.rules || base.rules, ...changes, at: base.at };
  const draft = { key: randomId(), turn: 0, origin: "", id, content, base, seen };
  const unknown = entry ? unknownValues(entry) : {};
  return Object.keys(unknown).length > 0 ? { ...draft, unknown } : draft;
}

const nameOf = ({ key, turn }: Draft): string => `${key}/${turn}`;

/** A stored draft, for another editor to go on with. Fields that an older page did not know are empty in it. */
export const continued = (draft: Draft): Draft => ({
  ...draft,
  key: randomId(),
  origin: nameOf(draft),
  base: { ...EMPTY_CONTENT, ...draft.base },
  content: { ...EMPTY_CONTENT, ...draft.content },
});

const changesOf = ({ base, content }: Draft): Values => changedValues(valuesOf(base), valuesOf(content));

export const hasChanges = ({ base, content }: Draft): boolean => !isSame(base, content);

/** Makes a draft start from what was `saved`, for typing that went on during the save. */
export function rebased(draft: Draft, saved: Content, entry: Entry | undefined): Draft {
  const seen = { ...draft.seen };
  for (const [field, value] of Object.entries({ ...valuesOf(saved), trashed: false })) {
    const saves = entry ? currentSaves(entry.writes, field) : [];
    const own = idsOf(saves.filter(({ values }) => isSame(values[field], value)));
    seen[field] = [...(seen[field] ?? []), ...own];
  }
  return { ...draft, base: saved, seen };
}

/** Drops this editor's draft, and the one that it continues unless another tab has changed that since. */
export function dropDraft<T extends { drafts: Draft[] }>(data: T, { key, origin }: Draft): T {
  const drafts = data.drafts.filter((draft) => draft.key !== key && nameOf(draft) !== origin);
  return drafts.length === data.drafts.length ? data : { ...data, drafts };
}

/** Stores the draft in place of its earlier state. One that would change nothing is dropped instead. */
export function keepDraft(data: VaultData, draft: Draft): VaultData {
  if (data.drafts.some((kept) => isSame(kept, draft))) return data;
  const others = dropDraft(data, draft);
  const entry = findEntry(data, draft.id);
  const isSaved = entry && isSame(changedValues(valuesOf(entry.content), changesOf(draft)), {});
  return isSaved || !hasChanges(draft) ? others : { ...others, drafts: [draft, ...others.drafts] };
}

/** Writes only the fields that the editor changed, so that it undoes nobody else's edit. */
export function saveDraft(data: VaultData, draft: Draft, now: number): VaultData {
  const rest = dropDraft(data, draft);
  const entry = entryOrRemains(data, draft.id) ?? toEntry(draft.id, noWrites(now));
  if (!entry.gone && !hasChanges(draft)) return rest;
  const values = entry.gone ? { ...draft.unknown, ...firstValues(draft.content) } : changesOf(draft);
  const start = { seen: draft.seen, values: entry.gone ? {} : valuesOf(draft.base) };
  return withEntries(rest, [edited(entry, { ...values, trashed: false }, now, start)]);
}

/** Joins two lists of recent secrets, both newest first, and keeps the newest twenty. */
export function joinRecent(newer: Recent[], older: Recent[]): Recent[] {
  const others = older.filter((old) => !newer.some(({ secret }) => secret === old.secret));
  return [...newer, ...others].slice(0, RECENT_KEPT);
}

/** Drops the unwanted recent secrets. Gives the same data if there is none. */
export function withoutRecent(data: VaultData, isUnwanted: (secret: string) => boolean): VaultData {
  const recent = data.recent.filter(({ secret }) => !isUnwanted(secret));
  return recent.length === data.recent.length ? data : { ...data, recent };
}

/** Adds the other copy's drafts and recent secrets to ours. */
export const withUnfinished = (ours: VaultData, { drafts, recent }: VaultData): VaultData => ({
  ...drafts.filter(({ key }) => !ours.drafts.some((own) => own.key === key)).reduce(keepDraft, ours),
  recent: joinRecent(ours.recent, recent),
});
