// JSON from a manager that we do not know is flattened into a table.
import { pause } from "../../base/batches.ts";
import { asList, asText, isObject, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toBase32 } from "../../insight/totp.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import { addItems } from "../accounting.ts";
import { foreignFile } from "../containers/text.ts";
import { newItem, uuidSourceIn } from "../item.ts";
import type { Reading } from "../reading.ts";
import { roleOf, simplify } from "./columns.ts";
import { isCodeValue } from "./loose-codes.ts";
import { addRow, type Grid, type Pair, unfoldPairs } from "./pairs.ts";
import { tableItems } from "./read-table.ts";

const LABEL_KEYS = ["label", "name", "key", "id", "type"].map((word) => new RegExp(`^(field)?${word}$`));

/** FreeOTP and others write a secret as a list of bytes. */
const isByteSecret = (name: string, part: unknown): part is number[] =>
  Array.isArray(part) &&
  /secret$/i.test(name) &&
  part.length >= 10 &&
  part.length <= 640 &&
  part.every((byte) => Number.isInteger(byte) && byte >= -128 && byte < 256);

const textOf = (name: string, part: unknown): string =>
  isByteSecret(name, part) ? toBase32(Uint8Array.from(part)) : asText(part);

const rolesIn = (part: JsonObject): unknown[] =>
  Object.keys(part)
    .slice(0, 200)
    .filter((key) => textOf(key, part[key]))
    .map((key) => (isCodeValue(key, textOf(key, part[key]), true) ? "totp" : roleOf(key)));

/** Two of a login's parts, one of them inside an object perhaps. */
function isEntry(part: unknown, depth = 1): boolean {
  if (!isObject(part)) return false;
  const roles = rolesIn(part);
  // A label with a code's link for its value is a field, though it reads like a title and a code.
  if (pairKeysOf(part) && !roles.includes("password") && !roles.includes("username")) return false;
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

/** The keys of an object that is one named value, such as `{fieldKey, value}`. A name with a role is preferred. */
function pairKeysOf(part: JsonObject): { label: string; value: string } | undefined {
  const keys = Object.keys(part).slice(0, 20);
  const value = keys.find((key) => /^(field_?)?value$/i.test(key));
  if (!value) return undefined;
  const labels = LABEL_KEYS.flatMap((pattern) =>
    keys.filter((key) => pattern.test(simplify(key)) && asText(part[key])),
  );
  const label = labels.find((key) => !/type$/i.test(key) && roleOf(asText(part[key]))) ?? labels[0];
  return label ? { label, value } : undefined;
}

/** Each value by its keys. A pair of label and value in a list goes by its label. */
function* flatten(part: unknown, name: string, isListed = false): Generator<Pair> {
  if (part !== false && textOf(name, part)) yield [name, textOf(name, part)];
  else if (isObject(part)) yield* flattenObject(part, name, isListed);
  else for (const member of asList(part)) yield* flatten(member, name, true);
}

function* flattenObject(part: JsonObject, name: string, isListed: boolean): Generator<Pair> {
  const pair = isListed ? pairKeysOf(part) : undefined;
  for (const [key, inner] of Object.entries(part)) {
    if (pair?.value === key && asText(inner)) yield [asText(part[pair.label]), asText(inner), true];
    else if (!pair || (key !== pair.label && key !== "type")) yield* flatten(inner, `${name} ${key}`.trim());
  }
}

function refuseIfEncrypted(file: unknown): void {
  const signs = Object.keys(isObject(file) ? file : {}).filter((key) =>
    /salt|nonce|kdf|cipher|encrypted|^iv$/i.test(key),
  );
  if (signs.length > 0 && !holdsEntries(file) && !isEntry(file))
    throw new Problem(
      "foreign",
      "This export is encrypted. Export it again without encryption or a password.",
    );
}

/** Reads JSON of any shape into the reading, as a table whose columns the user may assign. */
export async function readUnknownJson(reading: Reading, file: unknown): Promise<void> {
  refuseIfEncrypted(file);
  const grid: Grid = { names: [], rows: [] };
  const folders = new Set<string>();
  for (const [part, path, key = ""] of findEntries(file, [], "")) {
    const title = rolesIn(part).includes("title") ? "" : key;
    const source = uuidSourceIn(Object.entries(part));
    for (const name of path) folders.add(name);
    addRow(
      grid,
      flatten(part, ""),
      grid.rows.length + 1,
      newItem({ part, title, source, tags: [path.join("/")] }),
    );
    checkEntryCount(grid.rows.length);
    if (grid.rows.length % 1000 === 0) await pause();
  }
  if (grid.names.length < 2) throw foreignFile();
  reading.format = "JSON";
  const { names, rows } = await unfoldPairs(grid);
  // With no username, the id may be one.
  const isIdOwn = names.map(roleOf).includes("username") || rows.every(({ item }) => item?.source);
  const items = tableItems(reading, rows, names, { columns: "", bookkeeping: isIdOwn ? "id uuid" : "uuid" });
  await addItems(reading, items, { bookkeeping: "id uuid version type \\w+Order", folders }, file);
}
