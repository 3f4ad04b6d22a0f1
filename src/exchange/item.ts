import { asText } from "../base/json.ts";
import { type Content, EMPTY_CONTENT } from "../vault/entries/content.ts";
import type { Role } from "./tables/columns.ts";

/** An entry while a reader fills it. Times are as the file has them. */
export interface Item extends Content {
  created?: unknown;
  modified?: unknown;
  trashed?: boolean;
  /** What a version does not name is taken from the entry. */
  history?: Partial<Item>[];
  /** Its part of the file, and what of that was read in another form. */
  part?: unknown;
  used: unknown[];
  line?: number;
  /** Its UUID in a KeePass file, in hex. */
  uuid?: string;
  /** We exported it, so its values already stand where the user put them. */
  isOurs?: boolean;
  /** Something of it was left out. */
  isIncomplete?: boolean;
}

const SECRET_NAME = /pass|pw|secret|pin\b|puk|cv[cv]|code|number|ssn|key|token|otp|iban|answer|seed|recover/i;
const SECRET_VALUE = /^otpauth|^(?=.*\d)(?=.*[a-z])(?!.*(:\/\/|@.*\.[a-z]+$))\S{8,200}$/i;

/** An item that is empty but for `start`. */
export const newItem = (start: Partial<Item>): Item => ({
  ...EMPTY_CONTENT,
  urls: [],
  tags: [],
  fields: [],
  used: [],
  ...start,
});

/** The `source` of an item that has this id in this manager. "" for no id, or one of zeros. */
export const sourceOf = (manager: string, id: unknown): string =>
  /^[0\s-]*$/.test(asText(id)) ? "" : `${manager}:${asText(id)}`;

const UUID = /^\{?[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i;
const ID_NAME = /^((item|entry|record)[ _]?)?(uu|gu|u)?id$/i;

/** The `source` among an unknown manager's named values. Only a UUID is sure to mean the same item in another file. */
export function uuidSourceIn(values: [name: string, value: unknown][]): string {
  const id = values.find(([name, value]) => ID_NAME.test(name) && UUID.test(asText(value)))?.[1];
  return sourceOf("uuid", asText(id).toLowerCase().replace(/[{}-]/g, ""));
}

/** Seconds, milliseconds or ISO 8601. 0 if it is no likely date. */
export function toTime(value: unknown): number {
  const text = asText(value).trim();
  const number = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number(text);
  const time = Math.round(number < 1e11 ? number * 1000 : number);
  return time > Date.UTC(1980, 0) && time < Date.UTC(2200, 0) ? time : 0;
}

/** Adds a text as an extra field, or an object's texts as one each. What may be a secret is hidden. */
export function addFields(item: Item, name: string, value: unknown, hidden = false): void {
  const text = asText(value);
  if (text) {
    hidden ||= SECRET_NAME.test(name) || SECRET_VALUE.test(text.slice(0, 200));
    item.fields.push({ name, value: text, hidden });
  } else {
    for (const [key, inner] of Object.entries(value ?? {}))
      addFields(item, `${name} ${key}`.trim(), inner, hidden);
  }
}

function placeFlag(item: Item, role: "favourite" | "archived", text: string): boolean {
  if (/^\s*(0|false|no|n)\s*$/i.test(text)) return true;
  if (!/^\s*(1|true|yes|y|x)\s*$/i.test(text) && !toTime(text)) return false;
  if (role === "favourite") item.favourite = true;
  else item.tags.push("Archived");
  return true;
}

/** False if the role has no place for the text: it is taken, or the text is not of its kind. */
function placeText(item: Item, role: Role | undefined, text: string): boolean {
  switch (role) {
    case "title":
    case "username":
    case "password":
    case "notes":
    case "totp":
      item[role] ||= text;
      return item[role] === text;
    case "created":
    case "modified":
      if (item[role] || !toTime(text)) return false;
      item[role] = text;
      return true;
    case "favourite":
    case "archived":
      return placeFlag(item, role, text);
    case "url":
      item.urls.push(text);
      return true;
    case "folder":
    case "tags":
      item.tags.push(text);
      return true;
    default:
      return false;
  }
}

/** Puts a value where its role says. One that has no place there becomes an extra field of this name. */
export function placeValue(
  item: Item,
  role: Role | undefined,
  value: unknown,
  name: string = role ?? "",
  hidden = false,
): void {
  const text = asText(value);
  if (!text) addFields(item, name, value, hidden);
  else if (!placeText(item, role, text))
    addFields(item, name, text, hidden || role === "password" || role === "totp");
}

/** Places each value, or each of a list, by its role, and gives the item. */
export function placeAll(item: Item, values: Partial<Record<Role, unknown>>): Item {
  for (const [role, value] of Object.entries(values)) {
    for (const one of Array.isArray(value) ? value : [value]) placeValue(item, role as Role, one);
  }
  return item;
}

/** A field's name after that of its section, if it has one. */
export const inSection = (section: unknown, name: unknown): string =>
  [section, name].map(asText).filter(Boolean).join(": ");

/** Gives the path of a folder by its id. Each row is an id, a name and a parent's id. */
export function folderPaths(rows: unknown[][]): (id: unknown) => string {
  const folders = new Map(rows.map(([id, ...rest]) => [id, rest]));
  return (id) => {
    const path = [];
    while (id && folders.has(id) && path.length < 20) {
      const [name, parent] = folders.get(id) ?? [];
      path.unshift(asText(name));
      id = parent;
    }
    return path.join("/");
  };
}

/** Whether the item holds nothing but a title and tags. */
export const isBlank = ({ username, password, notes, totp, urls, fields }: Item): boolean =>
  !(username || password || notes || totp || urls.length || fields.length);
