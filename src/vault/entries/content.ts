// An entry has two shapes. `Values` are the few fields that one save stores; `Content` is all that it then shows.
import { isSame } from "../../base/json.ts";
import type { Recipe } from "../../generator/recipe.ts";
import { EMPTY_VALUES, FIELD_NAMES, type FieldValues, type Values } from "./fields.ts";
import { KINDS } from "./kinds.ts";

export type { Field } from "./fields.ts";

/** Every field that a user can edit, with the password as plain text and its recipe beside it. */
export interface Content extends Omit<FieldValues, "password" | "trashed"> {
  password: string;
  recipe: Recipe | null;
  /** When it was last saved, in ms since 1970. It is 0 if it never was. */
  at: number;
}

const PLAIN_FIELDS = new Set(FIELD_NAMES.filter((field) => field !== "password" && field !== "trashed"));

const { password: _password, trashed: _trashed, ...EMPTY_PLAIN } = EMPTY_VALUES as FieldValues;

/** The content of an entry in which nothing is written. */
export const EMPTY_CONTENT: Content = { ...EMPTY_PLAIN, password: "", recipe: null, at: 0 };

/** The content as a save would store it. A field that it lacks, as in an older page's draft, counts as empty. */
export function valuesOf(content: Content): Values {
  const values: Record<string, unknown> = {};
  for (const field of PLAIN_FIELDS) values[field] = content[field] ?? EMPTY_VALUES[field];
  values.password = { text: content.password, recipe: content.recipe };
  return values;
}

/** What the values show. Fields that they lack are empty, and those that we do not know are left out. */
export function toContent(values: Values, at: number): Content {
  const content: Content & Record<string, unknown> = { ...EMPTY_CONTENT };
  for (const field in values) {
    if ((PLAIN_FIELDS as Set<string>).has(field)) content[field] = values[field];
  }
  content.at = at;
  content.password = values.password?.text ?? "";
  content.recipe = values.password?.recipe ?? null;
  return content;
}

/** What a new entry stores: all that is not empty, and always its password, so that its size does not tell. */
export function firstValues(content: Content): Values {
  const values: Record<string, unknown> = { password: { text: content.password, recipe: content.recipe } };
  for (const field of PLAIN_FIELDS) {
    const value = content[field];
    if (value !== undefined && !isSame(value, EMPTY_VALUES[field])) values[field] = value;
  }
  return values;
}

/** The fields that version 2 had, without the recipe, as text. Upgrades derive ids from it, so it never changes. */
export function contentText(content: Content): string {
  const { title, username, password, urls, notes, tags, favourite, totp, fields } = content;
  const extras = fields.map(({ name, value, hidden }) => [name, value, hidden]);
  return JSON.stringify([title, username, password, urls, notes, tags, favourite, totp, extras]);
}

/** The site's host, or an Android app's package. Never the login that an address may carry. */
export const hostOf = (url = ""): string =>
  /^(?:[\w+.-]+:\/\/)?(?:[^/?#]*@)?([^/?#]*)/.exec(url.trim())?.[1] ?? "";

/** The title, or the best that stands in for a missing one. It is never empty. */
export function displayTitle({ title, urls, username, kind, fields }: Content): string {
  const standIn = (): string | undefined => fields.find(({ name }) => name === KINDS[kind]?.titledBy)?.value;
  return title.trim() || hostOf(urls[0]) || username || standIn() || "Untitled";
}
