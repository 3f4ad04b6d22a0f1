import type { Timeline } from "../../vault/entries/content.ts";

const FORMULA_START = /^[=+\-@\t\r]/;

const toRows = (entries: Timeline[]): string[][] =>
  entries
    .filter((entry) => !entry.trashed)
    .map(({ versions }) => versions[0])
    .map(({ title, urls, username, password, notes, totp }) => [
      title,
      urls[0] ?? "",
      username,
      password,
      notes,
      totp,
    ]);

/** How many cells a spreadsheet would run as formulas. */
export const countFormulaCells = (entries: Timeline[]): number =>
  toRows(entries)
    .flat()
    .filter((cell) => FORMULA_START.test(cell)).length;

/** Chrome's columns, which other managers know too. `forSpreadsheet` puts ' before each formula-like cell. */
export function writeCsv(entries: Timeline[], forSpreadsheet: boolean): string[] {
  const quote = (cell: string): string =>
    `"${forSpreadsheet && FORMULA_START.test(cell) ? "'" : ""}${cell.replaceAll('"', '""')}"`;
  // Excel reads UTF-8 only after a byte-order mark, which some managers take for part of the first name.
  const header = `${forSpreadsheet ? "\uFEFF" : ""}name,url,username,password,note,totp\r\n`;
  return [header, ...toRows(entries).map((row) => `${row.map(quote).join(",")}\r\n`)];
}
