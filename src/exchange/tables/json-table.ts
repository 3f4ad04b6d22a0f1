// JSON from a manager that we do not know is flattened into a table.
import { pause } from "../../base/batches.ts";
import { asList, asText, isObject, type JsonObject } from "../../base/json.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import { addItems } from "../accounting.ts";
import { foreignFile } from "../containers/text.ts";
import { addFields, newItem } from "../item.ts";
import type { Reading } from "../reading.ts";
import { roleOf } from "./columns.ts";
import { type TableRow, tableItems } from "./read-table.ts";

const MAX_JSON_COLUMNS = 50;

const rolesIn = (part: JsonObject): unknown[] =>
  Object.keys(part)
    .slice(0, 200)
    .filter((key) => asText(part[key]))
    .map(roleOf);

/** Two of a login's parts, one of them inside an object perhaps. */
function isEntry(part: unknown, depth = 1): boolean {
  if (!isObject(part)) return false;
  const roles = rolesIn(part);
  const count = ["title", "username", "password", "totp", "notes"].filter((role) =>
    roles.includes(role),
  ).length;
  if (count > 1 || (roles.includes("password") && roles.includes("url"))) return true;
  return count + depth > 1 && Object.values(part).some((inner) => isEntry(inner, 0));
}

const holdsEntries = (part: unknown): boolean =>
  asList(part).some((member) => isEntry(member)) ||
  (part instanceof Object && Object.values(part).some(holdsEntries));

function* findEntries(
  part: unknown,
  path: string[],
  ownKey?: string,
): Generator<[JsonObject, string[], string?]> {
  for (const member of asList(part)) yield* findEntries(member, path);
  if (!isObject(part)) return;
  const isGroup = !rolesIn(part).includes("password") && holdsEntries(part);
  if (!isGroup && (ownKey === undefined || isEntry(part))) {
    yield [part, path, ownKey];
    return;
  }
  const name = asText(part.name ?? part.title);
  for (const [key, inner] of Object.entries(part)) {
    const isFolderList = /(folder|group)s$/i.test(key) && !holdsEntries(inner);
    if (!isFolderList) yield* findEntries(inner, name ? [...path, name] : path, key);
  }
}

/** Each value by its keys. A pair of label and value goes by its label. */
function* flatten(part: unknown, name: string, isListed = false): Generator<[string, string, boolean?]> {
  if (part !== false && asText(part)) yield [name, asText(part)];
  for (const member of asList(part)) yield* flatten(member, name, true);
  if (!isObject(part)) return;
  const label = ["label", "name", "key", "type"].find(
    (key) => isListed && "value" in part && asText(part[key]),
  );
  for (const [key, inner] of Object.entries(part)) {
    if (label && key === "value" && asText(inner)) yield [asText(part[label]), asText(inner), true];
    else if (!label || (key !== label && key !== "type")) yield* flatten(inner, `${name} ${key}`.trim());
  }
}

export async function readUnknownJson(reading: Reading, file: unknown): Promise<void> {
  const names: string[] = [];
  const rows: TableRow[] = [];
  const folders = new Set<string>();
  for (const [source, path, key = ""] of findEntries(file, [], "")) {
    const title = rolesIn(source).includes("title") ? "" : key;
    const item = newItem({ source, title, tags: [path.join("/")] });
    for (const name of path) folders.add(name);
    const cells: string[] = [];
    for (const [name, value, isPair] of flatten(source, "")) {
      const isColumn = names.length < MAX_JSON_COLUMNS && !isPair;
      const hasRoom = names.length < 2 * MAX_JSON_COLUMNS && item.fields.length < 200;
      if (hasRoom && !names.includes(name) && (isColumn || roleOf(name))) names.push(name);
      const index = names.indexOf(name);
      if (index >= 0 && !cells[index]) cells[index] = value;
      else if (index >= 0 && /url|tags/.test(roleOf(name) ?? "")) cells[index] += `\n${value}`;
      else addFields(item, name, value, true);
      item.used.push(name, value);
    }
    checkEntryCount(rows.push({ cells: Array.from(cells, asText), line: rows.length + 1, item }));
    if (rows.length % 2000 === 0) await pause();
  }
  if (names.length < 2) throw foreignFile();
  reading.format = "JSON";
  // With no username, the id may be one.
  const bookkeeping = names.map(roleOf).includes("username") ? "id uuid" : "uuid";
  const items = tableItems(reading, rows, names, { columns: "", bookkeeping });
  await addItems(reading, items, { bookkeeping: "id uuid version type", folders }, file);
}
