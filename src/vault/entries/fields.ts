// The fields of an entry. To add one, give it a type in `FieldValues` and a row in `FIELDS`: saving,
// drafts, merging, history and undo follow from the row. Exports name each field that they write.
import { isListOf, isObject, isSame, isText } from "../../base/json.ts";
import type { Recipe } from "../../generator/recipe.ts";
import type { Kind } from "./kinds.ts";

/** An extra field, which the user or a kind has named. */
export interface Field {
  name: string;
  value: string;
  hidden: boolean;
}

/** A password, with the generator's options if it was generated. */
export interface Password {
  text: string;
  recipe: Recipe | null;
}

/** Each field's type, as it is stored. */
export interface FieldValues {
  title: string;
  username: string;
  password: Password;
  urls: string[];
  notes: string;
  tags: string[];
  favourite: boolean;
  totp: string;
  fields: Field[];
  kind: Kind;
  /** A day as YYYY-MM-DD, or "". */
  expires: string;
  /** A new password that the site has not taken yet. */
  pending: Password | null;
  /** The site's `passwordrules` text. */
  rules: string;
  /** The id that the item has in the manager that it was imported from, such as "keepass:<uuid>". */
  source: string;
  skipHealth: boolean;
  trashed: boolean;
}

export type FieldName = keyof FieldValues;

/** Some fields with their values. A field that only a later version knows is carried like any other. */
export type Values = Partial<FieldValues> & Record<string, unknown>;

/** All that differs from one field to another. */
export interface FieldRule<T> {
  label: string;
  /** What the field holds until it is written. A new entry does not store it. */
  empty: T;
  /** Whether a stored value has the field's type. An entry with one that has not is damaged. */
  isValid(value: unknown): boolean;
  /** The part of a value that decides whether it differs from another. */
  compared(value: T): unknown;
  /** What values that were saved apart become: a conflict for the user, one list of all items, or the newest. */
  merging: "conflict" | "union" | "newest";
  isInHistory: boolean;
  /** The text whose length the padding hides. */
  padded?(value: T): string | undefined;
}

/** The type itself if JSON keeps it as it is. A member that is a function, as a date has, becomes impossible. */
type AsJson<T> = T extends object
  ? { [Name in keyof T]: T[Name] extends (...given: never) => unknown ? never : AsJson<T[Name]> }
  : T;

/** A check that does not prove the field's own type, or a type that JSON would change, fails to compile. */
type Check<T> = (value: unknown) => value is NoInfer<T & AsJson<T>>;

const isBoolean = (value: unknown): value is boolean => typeof value === "boolean";

// Any text is valid, since a later version may add kinds. `kindOf` reads those as logins.
const isKind = (value: unknown): value is Kind => isText(value);

const isPassword = (value: unknown): value is Password =>
  isObject(value) && isText(value.text) && (value.recipe === null || isObject(value.recipe));

const isPasswordOrNone = (value: unknown): value is Password | null => value === null || isPassword(value);

const isField = (item: unknown): item is Field =>
  isObject(item) && isText(item.name) && isText(item.value) && isBoolean(item.hidden);

const single = <T>(label: string, empty: T, isValid: Check<T>): FieldRule<T> => rule(label, empty, isValid);

function rule<T>(label: string, empty: T, isValid: (value: unknown) => boolean): FieldRule<T> {
  return { label, empty, isValid, compared: (value) => value, merging: "conflict", isInHistory: true };
}

function list<T>(label: string, isItem: Check<T>): FieldRule<T[]> {
  return { ...rule<T[]>(label, [], (value) => isListOf(value, isItem)), merging: "union" };
}

function secret<T extends Password | null>(plain: FieldRule<T>): FieldRule<T> {
  return { ...plain, compared: (value) => value?.text ?? "", padded: (value) => value?.text };
}

/** The table of fields. */
export const FIELDS: { [Name in FieldName]: FieldRule<FieldValues[Name]> } = {
  title: single("Title", "", isText),
  username: single("Username", "", isText),
  password: secret(single<Password>("Password", { text: "", recipe: null }, isPassword)),
  urls: list("Website", isText),
  notes: single("Notes", "", isText),
  tags: list("Tags", isText),
  favourite: single("Favourite", false, isBoolean),
  totp: single("Two-factor setup key", "", isText),
  fields: list("Extra fields", isField),
  kind: single<Kind>("Kind", "login", isKind),
  expires: single("Expires", "", isText),
  pending: secret(single<Password | null>("New password", null, isPasswordOrNone)),
  rules: single("The site's rules", "", isText),
  source: { ...single("Imported from", "", isText), merging: "newest", isInHistory: false },
  skipHealth: single("Left out of Health", false, isBoolean),
  trashed: { ...single("In the trash", false, isBoolean), isInHistory: false },
};

export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];

const RULES = new Map<string, FieldRule<unknown>>(Object.entries(FIELDS));

export const isKnownField = (field: string): field is FieldName => RULES.has(field);

const UNKNOWN_FIELD: FieldRule<unknown> = { ...rule("", undefined, () => true), isInHistory: false };

/** The field's row, or the rule for fields that we do not know. */
export const ruleOf = (field: string): FieldRule<unknown> => RULES.get(field) ?? UNKNOWN_FIELD;

/** Every field that we know, with its empty value. */
export const EMPTY_VALUES = Object.fromEntries(
  FIELD_NAMES.map((field) => [field, FIELDS[field].empty]),
) as FieldValues & Values;

/** Whether an entry may hold the value. An unknown field may hold any, unless its name would upset a plain object. */
export const isValueOf = (field: string, value: unknown): boolean =>
  RULES.get(field)?.isValid(value) ?? !(field in Object.prototype);

/** Whether the user would call the two values the same. Passwords are compared by their text alone. */
export function isSameValue(field: string, a: unknown, b: unknown): boolean {
  const { compared } = ruleOf(field);
  return isSame(compared(a), compared(b));
}

export const isEmptyValue = (field: string, value: unknown): boolean =>
  isSameValue(field, value, ruleOf(field).empty);

/** The members of `after` that `before` lacks or has otherwise. */
export const changedValues = (before: Values, after: Values): Values =>
  Object.fromEntries(Object.entries(after).filter(([field, value]) => !isSame(before[field], value)));
