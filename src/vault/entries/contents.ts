import type { Recipe } from "../../generator/recipe.ts";
import type { Content } from "./content.ts";
import { contentKey, type Entry, latest, newEntry } from "./entry.ts";

export interface Settings {
  lockMinutes: number;
  clipboardSeconds: number;
  shortcuts: boolean;
  theme: "light" | "dark" | null;
  recipe: Recipe | null;
}

/** A half-written entry. */
export interface Draft {
  id: string;
  content: Content;
}

/** A decrypted vault. The functions below return a changed copy, or the same object if nothing changed. */
export interface Contents {
  entries: ReadonlyMap<string, Entry>;
  /** When each entry was deleted for good, so that a merge can carry the deletion over. */
  deleted: ReadonlyMap<string, number>;
  settings: Settings;
  drafts: Draft[];
}

export const EMPTY_CONTENTS: Contents = {
  entries: new Map(),
  deleted: new Map(),
  settings: { lockMinutes: 5, clipboardSeconds: 30, shortcuts: true, theme: null, recipe: null },
  drafts: [],
};

const VERSIONS_KEPT = 11;

/** Later than all that has happened to the entry, even if this device's clock is behind. */
const nextTime = (entry: Entry, now: number): number =>
  Math.max(now, latest(entry).at + 1, entry.trashedAt + 1, entry.restoredAt + 1);

export function withEntries(contents: Contents, added: Entry[]): Contents {
  const entries = new Map(contents.entries);
  for (const entry of added) entries.set(entry.id, entry);
  return { ...contents, entries };
}

function isSaved(contents: Contents, { id, content }: Draft): boolean {
  const entry = contents.entries.get(id);
  return entry !== undefined && contentKey(latest(entry)) === contentKey(content);
}

export function dropDraft(contents: Contents, id: string): Contents {
  const drafts = contents.drafts.filter((draft) => draft.id !== id);
  return drafts.length === contents.drafts.length ? contents : { ...contents, drafts };
}

export function keepDraft(contents: Contents, draft: Draft): Contents {
  const others = dropDraft(contents, draft.id);
  return isSaved(contents, draft) ? others : { ...others, drafts: [draft, ...others.drafts] };
}

export function saveEntry(contents: Contents, { id, content }: Draft, now: number): Contents {
  const rest = dropDraft(contents, id);
  if (isSaved(contents, { id, content })) return rest;
  const entry = contents.entries.get(id);
  if (!entry) {
    // Another tab may have deleted it for good meanwhile. This save outranks that.
    const trashedAt = rest.deleted.get(id) ?? 0;
    return withEntries(rest, [{ ...newEntry(id, content, Math.max(now, trashedAt + 1)), trashedAt }]);
  }
  // A merge or an import may have left more than ten earlier versions. An edit drops one at most.
  const earlier = entry.versions.slice(0, Math.max(VERSIONS_KEPT, entry.versions.length) - 1);
  return withEntries(rest, [{ ...entry, versions: [{ ...content, at: nextTime(entry, now) }, ...earlier] }]);
}

export function setTrashed(contents: Contents, id: string, trashed: boolean, now: number): Contents {
  const entry = contents.entries.get(id);
  if (!entry) return contents;
  return withEntries(contents, [{ ...entry, [trashed ? "trashedAt" : "restoredAt"]: nextTime(entry, now) }]);
}

export function deleteForGood(contents: Contents, id: string, now: number): Contents {
  const entry = contents.entries.get(id);
  if (!entry) return contents;
  const entries = new Map(contents.entries);
  entries.delete(id);
  return {
    ...dropDraft(contents, id),
    entries,
    deleted: new Map(contents.deleted).set(id, nextTime(entry, now)),
  };
}
