import { pause } from "../../base/batches.ts";
import { tally } from "../../base/groups.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import { addItems } from "../accounting.ts";
import { parseRows, type Row } from "../containers/csv.ts";
import { MANAGERS } from "../managers/all.ts";
import type { Manager } from "../managers/manager.ts";
import type { Reading } from "../reading.ts";
import { simplify, type Table } from "./columns.ts";
import { findTable, isSepLine } from "./find-table.ts";
import { unfoldPairs } from "./pairs.ts";
import { tableItems } from "./read-table.ts";

const GUESSED =
  "We guessed what the columns hold, and whether the first row is a login. Check under Columns.";

function managerOf(header: string[]): Manager | undefined {
  const keys = header.map(simplify);
  const isThere = (columns: string): boolean => columns.split(" ").every((key) => keys.includes(key));
  return MANAGERS.find(({ csv }) => csv?.columns.split("|").some(isThere));
}

/** Whose table it is, and whether its first row is a header. A guess is noted in the reading. */
function recognise(
  reading: Reading,
  text: string,
  first: Row,
  known: number,
): [Manager | undefined, boolean] {
  const headerless = MANAGERS.find(({ csv }) => csv?.headerOf?.(first.cells, text));
  const { hasHeader = known > 0 && !headerless } = reading.options;
  const manager = hasHeader ? managerOf(first.cells) : headerless;
  const isGuess = hasHeader
    ? !manager && known < Math.min(3, first.cells.length)
    : manager && !text.includes("TFC:Keeper");
  if (isGuess && reading.options.hasHeader === undefined) tally(reading.warnings, GUESSED);
  return [manager, hasHeader];
}

/** The rows from the table's `first` on. Those above it are counted as left out. */
async function rowsFrom(
  reading: Reading,
  all: Iterable<Row>,
  first: Row,
  hasHeader: boolean,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const row of all) {
    if (row.line > first.line || (row.line === first.line && !hasHeader)) checkEntryCount(rows.push(row));
    else if (row.line < first.line && !isSepLine(row))
      tally(reading.leftOut, "Lines above the table (#): they are taken for a title.");
    if (rows.length % 2000 === 1999) await pause();
  }
  return rows;
}

/** Reads a table of any delimiter, with or without a header, into the reading. */
export async function readCsv(reading: Reading, text: string): Promise<void> {
  const { dialect, first, known } = findTable(text);
  const [manager, hasHeader] = recognise(reading, text, first, known);
  const format = manager?.csv;
  if (dialect.spaced)
    tally(reading.warnings, "The space after each separator is not taken as part of the values.");
  const repaired = format?.repair?.(text) ?? text;
  const all = parseRows(repaired, { ...dialect, backslashes: format?.backslashes }, reading.parts);
  const found = await rowsFrom(reading, all, first, hasHeader);
  const header = hasHeader
    ? first.cells.slice(0, format?.widthOf?.(first.cells))
    : format?.headerOf?.(first.cells, text);
  const { names, rows } =
    header && !manager ? await unfoldPairs({ names: header, rows: found }) : { names: header, rows: found };
  reading.format = `${manager?.name ?? ""} CSV`.trim();
  await addItems(reading, tableItems(reading, rows, names, format), {
    bookkeeping: "type label fieldName sectionName cardType",
  });
  Object.assign(reading.table as Table, { hasHeader });
}
