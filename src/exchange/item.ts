import { asText } from "../base/json.ts";
import { type Content, EMPTY_CONTENT } from "../vault/entries/content.ts";
import type { Role } from "./tables/columns.ts";

export interface Item extends Omit<Content, "source"> {
  created?: unknown;
  modified?: unknown;
  trashed?: boolean;
  /** What a version does not name is taken from the entry. */
  history?: Partial<Item>[];
  /** Its part of the file, and what of that was read in another form. */
  source?: unknown;
  used: unknown[];
  line?: number;
}

const SECRET_NAME = /pass|pw|secret|pin\b|puk|cv[cv]|code|number|ssn|key|token|otp|iban|answer|seed|recover/i;
const SECRET_VALUE = /^otpauth|^(?=.*\d)(?=.*[a-z])(?!.*(:\/\/|@.*\.[a-z]+$))\S{8,200}$/i;

export const newItem = (start: Partial<Item>): Item => ({
  ...EMPTY_CONTENT,
  urls: [],
  tags: [],
  fields: [],
  used: [],
  ...start,
});

/** Seconds, milliseconds or ISO 8601. 0 if it is no likely date. */
export function toTime(value: unknown): number {
  const text = asText(value).trim();
  const number = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number(text);
  const time = Math.round(number < 1e11 ? number * 1000 : number);
  return time > Date.UTC(1980, 0) && time < Date.UTC(2200, 0) ? time : 0;
}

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

export function placeValue(
  item: Item,
  role: Role | undefined,
  value: unknown,
  name: string = role ?? "",
  hidden = false,
): void {
  if (value === undefined || value === null) return;
  const text = asText(value);
  if (!text) role = "field";
  switch (role) {
    case "title":
    case "username":
    case "password":
    case "notes":
    case "totp":
      item[role] ||= text;
      if (item[role] === text) return;
      break;
    case "created":
    case "modified":
      if (item[role] || !toTime(text)) break;
      item[role] = text;
      return;
    case "favourite":
    case "archived":
      if (/^\s*(0|false|no|n)\s*$/i.test(text)) return;
      if (!/^\s*(1|true|yes|y|x)\s*$/i.test(text) && !toTime(text)) break;
      if (role === "favourite") item.favourite = true;
      else item.tags.push("Archived");
      return;
    case "url":
      item.urls.push(text);
      return;
    case "folder":
    case "tags":
      item.tags.push(text);
      return;
  }
  addFields(item, name, value, hidden || role === "password" || role === "totp");
}

export function placeAll(item: Item, values: Partial<Record<Role, unknown>>): Item {
  for (const [role, value] of Object.entries(values)) {
    for (const one of Array.isArray(value) ? value : [value]) placeValue(item, role as Role, one);
  }
  return item;
}

export const inSection = (section: unknown, name: unknown): string =>
  [section, name].map(asText).filter(Boolean).join(": ");

/** Each row is an id, a name and a parent's id. */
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

export const isBlank = ({ username, password, notes, totp, urls, fields }: Item): boolean =>
  !(username || password || notes || totp || urls.length || fields.length);
