import { isSame } from "../../base/json.ts";
import { randomId } from "../../crypto/random.ts";
import type { Recipe } from "../../generator/recipe.ts";
import { type Content, EMPTY_CONTENT, type Version } from "./content.ts";
import {
  addSave,
  type Ids,
  lastOrder,
  mergeWrites,
  type Save,
  saveId,
  standing,
  type Values,
  type Writes,
} from "./writes.ts";

export interface Password {
  text: string;
  recipe: Recipe | null;
}

/** An entry's writes, and what they amount to. Entries are replaced, never changed in place. */
export interface Entry {
  id: string;
  writes: Writes;
  content: Version;
  trashed: boolean;
  /** Deleted for good: only ids are left. */
  gone: boolean;
  conflicts: string[];
}

export function valuesOf(content: Content): Values {
  const { title, username, urls, notes, tags, favourite, totp, fields } = content;
  const password = { text: content.password, recipe: content.recipe };
  return { title, username, password, urls, notes, tags, favourite, totp, fields };
}

export const EMPTY_VALUES: Values = { ...valuesOf(EMPTY_CONTENT), trashed: false };

export const shownValues = ({ content, trashed }: Entry): Values => ({ ...valuesOf(content), trashed });

export function toVersion(values: Values, at: number): Version {
  const { title = "", username = "", urls = [], notes = "", tags = [] } = values as Partial<Content>;
  const { favourite = false, totp = "", fields = [] } = values as Partial<Content>;
  const { text = "", recipe = null } = (values.password ?? {}) as Partial<Password>;
  return { title, username, password: text, urls, notes, tags, favourite, totp, fields, recipe, at };
}

export const changedValues = (before: Values, after: Values): Values =>
  Object.fromEntries(Object.entries(after).filter(([field, value]) => !isSame(before[field], value)));

/** A new entry always writes its password, so that its size does not tell whether it has one. */
export function firstValues(content: Content): Values {
  const values = valuesOf(content);
  return { ...changedValues(EMPTY_VALUES, values), password: values.password };
}

/** A value as the user sees it: two passwords that differ only in their recipe are the same. */
export const visible = (field: string, value: unknown): unknown =>
  field === "password" ? (value as Password).text : value;

/** A save for each value that the field has. The first is the one shown; an edit goes before a deletion. */
export function choices(writes: Writes, field: string): Save[] {
  const shown = (save: Save): unknown => visible(field, save.values[field]);
  const isDeletion = (save: Save): number => Number(field === "trashed" && save.values.trashed);
  return standing(writes, field)
    .sort((a, b) => isDeletion(a) - isDeletion(b) || b.at - a.at)
    .filter((save, index, saves) => saves.findIndex((other) => isSame(shown(other), shown(save))) === index);
}

export function toEntry(id: string, writes: Writes): Entry {
  const conflicts: string[] = [];
  let { values, at } = writes.saves[0] ?? { values: {} as Values, at: 0 };
  // Most entries were saved once, and unlocking is quicker for knowing it.
  if (writes.saves.length > 1 || writes.erased.length > 0) {
    values = {};
    at = 0;
    for (const field of Object.keys(EMPTY_VALUES)) {
      const [first, second] = choices(writes, field);
      values[field] = first?.values[field];
      if (first && field !== "trashed") at = Math.max(at, first.at);
      if (second) conflicts.push(field);
    }
  }
  const gone = writes.saves.length === 0;
  return { id, writes, content: toVersion(values, at), trashed: values.trashed === true, gone, conflicts };
}

export const newEnding = (): string => `-${randomId().slice(0, 10)}`;

export function edited(entry: Entry, values: Values, at: number, seen?: Ids): Entry {
  const id = saveId(at, newEnding(), lastOrder(entry.writes));
  const save = { id, at, values: { trashed: entry.trashed, ...values } };
  return toEntry(entry.id, addSave(entry.writes, save, seen));
}

/** The same entry if there is nothing to write. */
export const withValues = (entry: Entry, values: Values, at: number): Entry =>
  Object.keys(values).length > 0 ? edited(entry, values, at) : entry;

/** Gives `ours` itself if the other adds nothing. */
export function mergeEntry(ours: Entry, theirs: Entry): Entry {
  if (isSame(ours.writes, theirs.writes)) return ours;
  const writes = mergeWrites(ours.writes, theirs.writes);
  return isSame(ours.writes, writes) ? ours : toEntry(ours.id, writes);
}
