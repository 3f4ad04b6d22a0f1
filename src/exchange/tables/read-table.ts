import { pause } from "../../base/batches.ts";
import { tally } from "../../base/groups.ts";
import { hostOf } from "../../vault/entries/content.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import { addItems } from "../accounting.ts";
import { toCodeText } from "../code-links.ts";
import { parseRows, type Row } from "../containers/csv.ts";
import { addFields, type Item, newItem } from "../item.ts";
import { MANAGERS } from "../managers/all.ts";
import type { CsvFormat } from "../managers/manager.ts";
import type { Reading } from "../reading.ts";
import { MAX_COLUMNS, priorityOf, roleOf, rolesOf, simplify, type Table } from "./columns.ts";
import { findTable, isSepLine } from "./find-table.ts";
import { placeCell } from "./row.ts";

export type TableRow = Row & { item?: Item };

function warnAt({ warnings }: Reading, line: number, message: string): void {
  tally(warnings, `${warnings.size < 10 ? `Line ${line}` : "Further lines (#)"}: ${message}`);
}

export function* tableItems(
  reading: Reading,
  rows: TableRow[],
  header: string[] | undefined,
  format?: CsvFormat,
): Generator<Item> {
  const width = header?.length ?? rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const names = Array.from(
    { length: Math.min(width, MAX_COLUMNS) },
    (_, index) => header?.[index]?.trim() || `Column ${index + 1}`,
  );
  const keys = names.map(simplify);
  const isBookkeeping = keys.map((key) => format?.bookkeeping?.split(" ").includes(key));
  const { roles = rolesOf(names).map((role, index) => (isBookkeeping[index] ? "skip" : role)) } =
    reading.options;
  const needsRoles = !reading.options.roles && roles.every((role) => role === "field");
  reading.table = { hasHeader: true, names, roles, needsRoles, sample: rows[0]?.cells ?? [], entityRows: 0 };
  if (needsRoles) return;

  const priorities = names.map(priorityOf);
  const order = [...names.keys()].sort((a, b) => (priorities[a] ?? 0) - (priorities[b] ?? 0));
  // Any column may be the password's until one is known to be.
  const mayBeSecret = names.map(
    (name) => !roles.includes("password") || /^Column \d/.test(name) || roleOf(name) === "password",
  );
  const cellOf = (cells: string[], key: string): string => cells[keys.indexOf(key)] ?? "";
  const finish = format?.finisher?.(reading, (key) => rows.map(({ cells }) => cellOf(cells, key)));

  for (const { cells, line, item = newItem({ line }) } of rows) {
    for (const index of order) {
      const role = roles[index] ?? "field";
      const cell = format?.clean?.(cells[index] ?? "", role, reading) ?? cells[index];
      if (!cell || (format && keys[index] === "type" && /^(login|password|note|folder)$/i.test(cell)))
        continue;
      if (role === "skip") {
        if (!isBookkeeping[index]) tally(reading.leftOut, "Values in columns that you left out (#).");
        continue;
      }
      // A file's line ends reach into its notes. A password is never touched.
      const value = role === "password" ? cell : cell.replace(/\r\n?/g, "\n");
      placeCell(item, role, value, names[index] as string, mayBeSecret[index] === true);
    }
    const rest = cells.slice(names.length);
    if (!format?.width && rest.some(Boolean)) {
      addFields(item, "Extra cells", rest.filter(Boolean).join("\n"), true);
      warnAt(
        reading,
        line,
        "more cells than the header, perhaps from an unquoted comma. The rest is kept as a field.",
      );
    }
    if (finish?.(item, (key) => cellOf(cells, key), rest) === false) continue;
    if ([item.username, item.password].some((value) => /^\d([.,]\d+)?E\+\d+$/i.test(value))) {
      warnAt(reading, line, "a value like 1.2E+13 is probably a number that was rounded. Check it.");
    }
    const [digits, period, algorithm] = ["digits", "period", "algorithm"].map((key) => cellOf(cells, key));
    if (!item.totp.includes("://")) item.totp = toCodeText({ secret: item.totp, digits, period, algorithm });
    item.title ||= hostOf(item.urls[0]);
    yield item;
  }
}

export async function readCsv(reading: Reading, text: string): Promise<void> {
  const { dialect, first, known } = findTable(text);
  const headerless = MANAGERS.find(({ csv }) => csv?.headerOf?.(first.cells, text));
  const { hasHeader = known > 0 && !headerless } = reading.options;
  const keys = first.cells.map(simplify);
  const manager = hasHeader
    ? MANAGERS.find(({ csv }) => csv?.columns.split(" ").every((key) => keys.includes(key)))
    : headerless;
  const format = manager?.csv;
  const isGuess = hasHeader
    ? !manager && known < Math.min(3, keys.length)
    : manager && !text.includes("TFC:Keeper");
  if (isGuess && reading.options.hasHeader === undefined) {
    tally(
      reading.warnings,
      "We guessed what the columns hold, and whether the first row is a login. Check under Columns.",
    );
  }
  if (dialect.spaced)
    tally(reading.warnings, "The space after each separator is not taken as part of the values.");
  const rows: Row[] = [];
  for (const row of parseRows(
    format?.repair?.(text) ?? text,
    {
      ...dialect,
      backslashes: format?.backslashes,
    },
    reading.parts,
  )) {
    if (row.line <= first.line && isSepLine(row)) continue;
    if (!hasHeader || row.line > first.line) checkEntryCount(rows.push(row));
    else if (row.line < first.line)
      tally(reading.leftOut, "Lines above the header (#): they are taken for a title.");
    if (rows.length % 2000 === 1999) await pause();
  }
  const header = hasHeader ? first.cells.slice(0, format?.width) : format?.headerOf?.(first.cells, text);
  reading.format = `${manager?.name ?? ""} CSV`.trim();
  await addItems(reading, tableItems(reading, rows, header, format), {
    bookkeeping: "type label fieldName sectionName cardType",
  });
  Object.assign(reading.table as Table, { hasHeader });
}
