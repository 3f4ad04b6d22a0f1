import { asObject, isObject } from "../../base/json.ts";
import type { Content, Timeline, Version } from "./content.ts";

/** Times are milliseconds since 1970; 0 is never. Entries are replaced, never changed in place. */
export interface Entry {
  id: string;
  createdAt: number;
  trashedAt: number;
  restoredAt: number;
  /** Newest first. The first is the entry as it is now. */
  versions: [Version, ...Version[]];
}

export const newEntry = (id: string, content: Content, at: number): Entry => ({
  id,
  createdAt: at,
  trashedAt: 0,
  restoredAt: 0,
  versions: [{ ...content, at }],
});

export const latest = (entry: Entry): Version => entry.versions[0];

export const isTrashed = (entry: Entry): boolean =>
  entry.trashedAt > Math.max(entry.restoredAt, latest(entry).at);

export const toTimeline = (entry: Entry): Timeline => ({
  id: entry.id,
  createdAt: entry.createdAt,
  trashed: isTrashed(entry),
  versions: entry.versions,
});

export const fromTimeline = ({ trashed, ...rest }: Timeline): Entry => ({
  ...rest,
  trashedAt: trashed ? rest.versions[0].at + 1 : 0,
  restoredAt: 0,
});

/** Equal for equal contents, whatever the order of their keys. */
export function contentKey(content: Content): string {
  const { title, username, password, urls, notes, tags, favourite, totp, recipe } = content;
  const fields = content.fields.map(({ name, value, hidden }) => [name, value, hidden]);
  const rules = Object.entries(recipe ?? {}).sort();
  return JSON.stringify([title, username, password, urls, notes, tags, favourite, totp, fields, rules]);
}

const isText = (value: unknown): boolean => typeof value === "string";

const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(test);

function isVersion(value: unknown): boolean {
  const { at, title, username, password, notes, totp, urls, tags, fields, recipe } = asObject(value);
  return (
    Number.isSafeInteger(at) &&
    [title, username, password, notes, totp].every(isText) &&
    isListOf(urls, isText) &&
    isListOf(tags, isText) &&
    isListOf(fields, (field) => isObject(field) && isText(field.name) && isText(field.value)) &&
    (recipe === null || isObject(recipe))
  );
}

/** A vault from someone else can decrypt and still hold nonsense. */
export function isEntry(value: unknown): value is Entry {
  const { id, createdAt, trashedAt, restoredAt, versions } = asObject(value);
  const hasTimes = [createdAt, trashedAt, restoredAt].every(Number.isSafeInteger);
  return isText(id) && hasTimes && isListOf(versions, isVersion) && (versions as unknown[]).length > 0;
}
