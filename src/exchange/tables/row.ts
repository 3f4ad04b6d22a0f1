import { asList, asObjects, asText, isObject, parseJson } from "../../base/json.ts";
import { type Field, hostOf } from "../../vault/entries/content.ts";
import { protonFields } from "../managers/proton.ts";
import { type Item, toFields, toTime } from "../reading.ts";
import type { Format, Role } from "./columns.ts";

export interface Cell {
  name: string;
  role: Role;
  value: string;
}

type RowItem = Item & Required<Pick<Item, "urls" | "tags" | "fields">>;

/** Commas also occur inside addresses, so one splits only where a new address plainly starts. */
function splitUrls(cell: string, format: Format): string[] {
  const list = cell.startsWith("[") && parseJson(cell);
  if (list) return asList(list).map(asText);
  if (format === "Bitwarden") {
    const urls = cell.split(/,(?=[a-z][a-z\d+.-]{0,30}:\/\/)/i);
    return urls.flatMap((url) => (/[/?#]/.test(url.replace("://", "")) ? url : url.split(",")));
  }
  return cell.split(/\n|, /);
}

/** Lines of `name: value`, unescaped, so a line without the mark continues the value above it. */
function splitLines(text: string, mark: string): Field[] {
  const fields: Field[] = [];
  for (const line of text.split("\n")) {
    const at = line.indexOf(mark);
    const last = fields.at(-1);
    if (at < 0 && last) last.value += `\n${line}`;
    else
      fields.push({
        name: line.slice(0, Math.max(0, at)),
        value: line.slice(at < 0 ? 0 : at + mark.length),
        hidden: true,
      });
  }
  return fields;
}

/** NordPass packs its custom fields as JSON, Bitwarden as lines. Lines do not say what was hidden, so all are. */
function splitFields(cell: string): Field[] {
  const packed = asObjects(parseJson(cell));
  if (packed.length === 0) return cell === "[]" ? [] : splitLines(cell, ": ");
  return packed.flatMap(({ label, value, type }) => toFields(asText(label), value, type === "hidden"));
}

/** Cards and identities arrive packed into the notes. */
function unpackNotes(item: RowItem, format: Format, type: string): void {
  const notes = item.notes ?? "";
  if (format === "LastPass" && notes.startsWith("NoteType:")) {
    const [head = "", ...rest] = notes.split("\nNotes:");
    const lines = splitLines(head, ":").filter(({ value }) => !/^,*$/.test(value));
    item.fields = item.fields.concat(lines.flatMap(({ name, value }) => toFields(name, value)));
    item.notes = rest.join("\nNotes:");
  }
  const packed = format === "Proton Pass" && !["login", "note", "alias"].includes(type) && parseJson(notes);
  if (isObject(packed)) {
    const { note, ...details } = packed;
    item.fields = item.fields.concat(protonFields(details));
    item.notes = asText(note);
  }
}

/** False if the cell found no place, and is to be kept as an extra field. */
function place(item: RowItem, { role, value }: Cell, format: Format): boolean {
  if (role === "title" || role === "username" || role === "password" || role === "notes" || role === "totp") {
    item[role] ??= value;
    return item[role] === value;
  }
  if (role === "created" || role === "modified") {
    item[role === "created" ? "createdAt" : "updatedAt"] = value;
    return toTime(value) > 0;
  }
  if (role === "favourite" || role === "archived") {
    const isSet = /^(1|true|yes|y|x)$/i.test(value.trim());
    if (role === "favourite") item.favourite = isSet;
    else if (isSet) item.tags.push("Archived");
    return isSet || /^(0|false|no|n)$/i.test(value.trim());
  }
  const isLastPassBlank = format === "LastPass" && /^(http:\/\/(sn)?|\(none\))$/.test(value);
  if (role === "url" && !isLastPassBlank) item.urls = item.urls.concat(splitUrls(value, format));
  if (role === "folder" && !isLastPassBlank)
    item.tags.push(format === "LastPass" ? value.replaceAll("\\", "/") : value);
  if (role === "tags") item.tags = item.tags.concat(value.split(/[,;]/));
  if (role === "fields") item.fields = item.fields.concat(splitFields(value));
  return role !== "field";
}

/** `cells` are those that are not empty, in order of priority. */
export function toItem(cells: Cell[], format: Format, type: string): RowItem {
  const item: RowItem = { urls: [], tags: [], fields: [] };
  for (const cell of cells) {
    if (!place(item, cell, format))
      item.fields.push(...toFields(cell.name, cell.value, /^Column \d/.test(cell.name)));
  }
  unpackNotes(item, format, type);
  item.title ??= hostOf(item.urls[0]);
  return item;
}
