// Brings one of our entries up to date from another manager's copy of it. What is not taken goes to the history.
import { isSame } from "../../base/json.ts";
import { codeMeaning } from "./code-shapes.ts";
import { type Content, valuesOf } from "./content.ts";
import { choices, type Entry, withValues } from "./entry.ts";
import { type Field, isEmptyValue, isSameValue, type Values } from "./fields.ts";
import { withPastValues } from "./history.ts";
import { asFieldsOf } from "./kind-values.ts";
import type { Timeline } from "./timeline.ts";

// Files that were written together may differ by this much in their dates. KeePass's are in whole seconds.
const SAME_MOMENT = 60_000;
const SAME_SECOND = 1000;

/** Equal for a list's items that differ only as an export or an earlier import would make them. */
function itemKey(field: string, item: unknown): string {
  if (field === "tags") return String(item).replace(/[,;\t]/g, " ");
  if (field !== "fields") return String(item);
  const { name, value } = item as Field;
  // A short value, such as "yes", says little without its name.
  return value.length > 5 ? value : `${name.replace(/^Field ?| \(\d+\)$/g, "")}\n${value}`;
}

function isEqual(field: string, a: unknown, b: unknown): boolean {
  if (field === "totp") return a === b || codeMeaning(a as string) === codeMeaning(b as string);
  if (!Array.isArray(a)) return isSameValue(field, a, b);
  return isSame(
    ...([a, b as unknown[]].map((list) => list.map((item) => itemKey(field, item))) as [string[], string[]]),
  );
}

const pastValues = ({ writes }: Entry, field: string): unknown[] =>
  writes.saves.filter(({ values }) => field in values).map(({ values }) => values[field]);

function freshItems(entry: Entry, field: string, items: unknown[]): unknown[] {
  const held = new Set(
    pastValues(entry, field).flatMap((list) => (list as unknown[]).map((item) => itemKey(field, item))),
  );
  return items.filter((item) => !held.has(itemKey(field, item)));
}

/** Whether the value, or an item of the list, is one that the entry has never had. */
function isFresh(entry: Entry, field: string, value: unknown): boolean {
  if (field === "source" || isEmptyValue(field, value)) return false;
  if (Array.isArray(value)) return freshItems(entry, field, value).length > 0;
  return !pastValues(entry, field).some((past) => isEqual(field, past, value));
}

/** Our list with the file's new items. From the same entry, its website leads and its fields replace their namesakes. */
function joined(entry: Entry, field: string, theirs: unknown[], isSameId: boolean): unknown[] {
  const own = valuesOf(entry.content)[field] as unknown[];
  const fresh = freshItems(entry, field, theirs);
  if (isSameId && field === "urls" && fresh[0] === theirs[0]) return [...fresh, ...own];
  if (!isSameId || field !== "fields") return [...own, ...fresh];
  const names = new Set((fresh as Field[]).map(({ name }) => name));
  const stillThere = new Set(theirs.map((item) => itemKey(field, item)));
  return [
    ...(own as Field[]).filter((old) => !names.has(old.name) || stillThere.has(itemKey(field, old))),
    ...fresh,
  ];
}

/** The fields of an entry that was imported before there were kinds, under the names that the file gives them now. */
function relabelled({ content }: Entry, { kind, fields }: Content): Field[] {
  const values = new Set(fields.map(({ value }) => value));
  return [...fields, ...asFieldsOf(kind, content.fields).filter(({ value }) => !values.has(value))];
}

const changedHereAt = ({ writes }: Entry, field: string): number => choices(writes, field)[0]?.at ?? 0;

/** When the file's entry got the value that it has in this field. */
function changedThereAt({ versions }: Timeline, field: string): number {
  const value = valuesOf(versions[0])[field];
  const before = versions.findIndex((version) => !isEqual(field, valuesOf(version)[field], value));
  return (versions.at(before < 0 ? -1 : before - 1) as Content).at;
}

/** Whether the file's history shows that it replaced the very value that we have, and later than we wrote it. */
function hasReplaced(entry: Entry, timeline: Timeline, field: string, own: unknown): boolean {
  const hasHadOurs = timeline.versions
    .slice(1)
    .some((version) => isEqual(field, valuesOf(version)[field], own));
  return hasHadOurs && changedThereAt(timeline, field) > changedHereAt(entry, field);
}

/** Whether the file has a value that we have not, and that is no older than ours. */
function isNewer(entry: Entry, timeline: Timeline, field: string, isSameId: boolean): boolean {
  const [version] = timeline.versions;
  if ((field === "title" && !isSameId) || !isFresh(entry, field, valuesOf(version)[field])) return false;
  if (isEmptyValue(field, valuesOf(entry.content)[field])) return true;
  const at = field === "password" ? changedThereAt(timeline, field) : version.at;
  return at + (isSameId ? SAME_SECOND : SAME_MOMENT) >= changedHereAt(entry, field);
}

function newerValues(entry: Entry, timeline: Timeline, isSameId: boolean): Values {
  const [version] = timeline.versions;
  const [ours, theirs] = [valuesOf(entry.content), valuesOf(version)];
  const differing = Object.keys(theirs).filter(
    (field) => field !== "source" && !isEqual(field, ours[field], theirs[field]),
  );
  // A file with no ids may have no true dates either. Its password shows that it is older.
  const isStale =
    !isSameId &&
    version.password !== "" &&
    differing.includes("password") &&
    !isFresh(entry, "password", theirs.password);
  const values: Values = {};
  for (const field of isStale ? [] : differing) {
    const value = theirs[field];
    if (isSameId && hasReplaced(entry, timeline, field, ours[field])) values[field] = value;
    else if (isNewer(entry, timeline, field, isSameId))
      values[field] = Array.isArray(value) ? joined(entry, field, value, isSameId) : value;
  }
  if (values.kind && entry.content.kind === "login" && !entry.content.source && !isSameId)
    values.fields = relabelled(entry, version);
  return values;
}

/** Adds to the entry's history whatever the file has that it never had. What it shows stays. */
export function withFilesHistory(entry: Entry, { versions }: Timeline): Entry {
  const past = versions.map((version) => {
    const fresh = Object.entries(valuesOf(version)).filter(([field, value]) => isFresh(entry, field, value));
    return { at: version.at, values: Object.fromEntries(fresh) };
  });
  return withPastValues(entry, past);
}

/**
 * Takes what is newer in the file, and gives the same entry if there is nothing. Without `isSameId`, our
 * title stays and nothing is emptied. A new password or code takes the entry out of the trash.
 */
export function updatedFrom(entry: Entry, timeline: Timeline, isSameId: boolean): Entry {
  const values = newerValues(entry, timeline, isSameId);
  if (entry.trashed && !timeline.trashed && (values.password || values.totp)) values.trashed = false;
  return withFilesHistory(withValues(entry, values, timeline.versions[0].at), timeline);
}
