// Turns the rows of a table into items, by the role of each column.
import { tally } from "../../base/groups.ts";
import { hostOf } from "../../vault/entries/content.ts";
import { leaveOut } from "../accounting.ts";
import { addFields, type Item, newItem, uuidSourceIn } from "../item.ts";
import { kindNamed } from "../kind-fields.ts";
import type { CsvFormat } from "../managers/manager.ts";
import type { Reading } from "../reading.ts";
import { MAX_COLUMNS, priorityOf, type Role, roleOf, rolesOf, simplify } from "./columns.ts";
import { addCodeOptions, readLooseCode } from "./loose-codes.ts";
import type { TableRow } from "./pairs.ts";
import { placeCell } from "./row.ts";

interface Column {
  index: number;
  name: string;
  /** The name without case, accents or punctuation. */
  key: string;
  role: Role;
  isBookkeeping: boolean;
  mayBeSecret: boolean;
}

function warnAt({ warnings }: Reading, line: number, message: string): void {
  tally(warnings, `${warnings.size < 10 ? `Line ${line}` : "Further lines (#)"}: ${message}`);
}

function namesOf(rows: TableRow[], header: string[] | undefined): string[] {
  const width = header?.length ?? rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  return Array.from(
    { length: Math.min(width, MAX_COLUMNS) },
    (_, index) => header?.[index]?.trim() || `Column ${index + 1}`,
  );
}

/** The columns, with the roles that the user `chose`, or else those that their names suggest. */
function columnsOf(names: string[], format: CsvFormat | undefined, chosen: Role[] | undefined): Column[] {
  const bookkeeping = format?.bookkeeping?.split(" ") ?? [];
  const isBookkeeping = names.map((name) => bookkeeping.includes(simplify(name)));
  const roles = chosen ?? rolesOf(names).map((role, index) => (isBookkeeping[index] ? "skip" : role));
  return names.map((name, index) => ({
    index,
    name,
    key: simplify(name),
    role: roles[index] ?? "field",
    isBookkeeping: isBookkeeping[index] === true,
    // Any column may be the password's until one is known to be.
    mayBeSecret: !roles.includes("password") || /^Column \d/.test(name) || roleOf(name) === "password",
  }));
}

function readCell(reading: Reading, item: Item, column: Column, cell: string, format?: CsvFormat): void {
  const { key, role, name } = column;
  if (key === "type") {
    item.kind = kindNamed(cell);
    if (format && (item.kind !== "login" || /^(login|password|folder)$/i.test(cell))) return;
  }
  if (role === "skip") {
    if (!column.isBookkeeping) leaveOut(reading, item, "Values in columns that you left out (#).");
    return;
  }
  // A file's line ends reach into its notes. A password is never touched.
  const value = role === "password" ? cell : cell.replace(/\r\n?/g, "\n");
  placeCell(item, role, value, name, column.mayBeSecret);
}

function keepSurplus(reading: Reading, item: Item, line: number, cells: string[]): void {
  if (!cells.some(Boolean)) return;
  addFields(item, "Extra cells", cells.filter(Boolean).join("\n"), true);
  warnAt(
    reading,
    line,
    "more cells than the header, perhaps from an unquoted comma. The rest is kept as a field.",
  );
}

function completeItem(reading: Reading, item: Item, line: number, isKnown: boolean, codeName?: string): void {
  if ([item.username, item.password].some((value) => /^\d([.,]\d+)?E\+\d+$/i.test(value)))
    warnAt(reading, line, "a value like 1.2E+13 is probably a number that was rounded. Check it.");
  if (isKnown) addCodeOptions(item, codeName);
  else readLooseCode(item, codeName);
  item.title ||= hostOf(item.urls[0]);
}

/** Gives each row's item, and describes the table in the reading. With no role for any column, it gives none. */
export function* tableItems(
  reading: Reading,
  rows: TableRow[],
  header: string[] | undefined,
  format?: CsvFormat,
): Generator<Item> {
  const names = namesOf(rows, header);
  const columns = columnsOf(names, format, reading.options.roles);
  const roles = columns.map(({ role }) => role);
  const needsRoles = !reading.options.roles && roles.every((role) => role === "field");
  reading.table = { hasHeader: true, names, roles, needsRoles, sample: rows[0]?.cells ?? [], entityRows: 0 };
  if (needsRoles) return;

  const keys = columns.map(({ key }) => key);
  const cellOf = (cells: string[], key: string): string => cells[keys.indexOf(key)] ?? "";
  const finish = format?.finisher?.(reading, (key) => rows.map(({ cells }) => cellOf(cells, key)));
  const byPriority = columns.toSorted((a, b) => priorityOf(a.name) - priorityOf(b.name));
  const isOfNotes = roles.includes("notes") && roles.every((role) => /title|notes|folder|tags/.test(role));
  const codeName = names[roles.indexOf("totp")];

  function toItem({ cells, line, item = newItem({ line }) }: TableRow): Item | undefined {
    if (isOfNotes) item.kind = "note";
    for (const column of byPriority) {
      const written = cells[column.index] ?? "";
      const cell = format?.clean?.(written, column.role, reading) ?? written;
      if (cell) readCell(reading, item, column, cell, format);
    }
    if (!format) item.source = uuidSourceIn(item.fields.map(({ name, value }) => [name, value]));
    const rest = cells.slice(names.length);
    if (!format?.widthOf) keepSurplus(reading, item, line, rest);
    if (finish?.(item, (key) => cellOf(cells, key), rest) === false) return undefined;
    completeItem(reading, item, line, Boolean(format?.columns), codeName);
    return item;
  }

  for (const row of rows) {
    const item = toItem(row);
    if (item) yield item;
  }
}
