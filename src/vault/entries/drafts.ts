import { isSame } from "../../base/json.ts";
import { randomId } from "../../crypto/random.ts";
import { type Content, EMPTY_CONTENT } from "./content.ts";
import { changedValues, type Entry, edited, firstValues, toEntry, valuesOf } from "./entry.ts";
import {
  type Draft,
  entryOrRemains,
  findEntry,
  type Recent,
  type VaultData,
  withEntries,
} from "./vault-data.ts";
import { idsOf, noWrites, standing, standingIds, type Values } from "./writes.ts";

const RECENT_KEPT = 20;

export function newDraft(entry: Entry | undefined, changes: Partial<Content> = {}): Draft {
  const { at: _, ...base } = entry?.content ?? { ...EMPTY_CONTENT, at: 0 };
  const seen = entry ? standingIds(entry.writes) : {};
  const id = entry?.id ?? randomId();
  return { key: randomId(), turn: 0, origin: "", id, content: { ...base, ...changes }, base, seen };
}

const nameOf = ({ key, turn }: Draft): string => `${key}/${turn}`;

export const continued = (draft: Draft): Draft => ({ ...draft, key: randomId(), origin: nameOf(draft) });

const changesOf = ({ base, content }: Draft): Values => changedValues(valuesOf(base), valuesOf(content));

export const hasChanges = ({ base, content }: Draft): boolean => !isSame(base, content);

/** For typing that went on during a save: it now starts from what was saved. */
export function rebased(draft: Draft, saved: Content, entry: Entry | undefined): Draft {
  const seen = { ...draft.seen };
  for (const [field, value] of Object.entries({ ...valuesOf(saved), trashed: false })) {
    const saves = entry ? standing(entry.writes, field) : [];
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
  const values = entry.gone ? firstValues(draft.content) : changesOf(draft);
  return withEntries(rest, [edited(entry, { ...values, trashed: false }, now, draft.seen)]);
}

/** Both are newest first. */
export function joinRecent(newer: Recent[], older: Recent[]): Recent[] {
  const others = older.filter((old) => !newer.some(({ secret }) => secret === old.secret));
  return [...newer, ...others].slice(0, RECENT_KEPT);
}

export function withoutRecent(data: VaultData, isUnwanted: (secret: string) => boolean): VaultData {
  const recent = data.recent.filter(({ secret }) => !isUnwanted(secret));
  return recent.length === data.recent.length ? data : { ...data, recent };
}

export const withUnfinished = (ours: VaultData, { drafts, recent }: VaultData): VaultData => ({
  ...drafts.filter(({ key }) => !ours.drafts.some((own) => own.key === key)).reduce(keepDraft, ours),
  recent: joinRecent(ours.recent, recent),
});
