import type { Problem } from "../../base/problem.ts";
import { type Dialect, parseRows, type Row } from "../containers/csv.ts";
import { foreignFile } from "../containers/text.ts";
import { keyColumnsOf, MAX_COLUMNS, roleOf, simplify } from "./columns.ts";
import { hasPasswordLine } from "./pairs.ts";

/** Whether this is the line in which Excel names the delimiter. */
export const isSepLine = ({ cells }: Row): boolean => /^sep=/i.test(cells[0] ?? "");

function firstRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  try {
    for (const row of parseRows(text, { delimiter })) if (rows.push(row) === 10) break;
  } catch (error) {
    // A wrong delimiter looks like a broken quote.
    if ((error as Problem).cause !== "damaged") throw error;
  }
  return rows.filter((row) => !isSepLine(row));
}

/** Data can hold a word like "password", but a column's name is no address and has no digit. */
function countKnown({ cells }: Row): number {
  if (cells.length > MAX_COLUMNS || cells.some((cell) => /:\/\/|\w@\w/.test(cell))) return 0;
  if (keyColumnsOf(cells).length > 0) return 3;
  const names = cells.filter((cell) => !/\d/.test(cell));
  const roles = names.map((name) => roleOf(name) ?? /^(type|secret|secretdata)$/.exec(simplify(name))?.[0]);
  const count = new Set(roles.filter(Boolean)).size;
  return count < 3 && cells.some((cell) => /^(?=.*\d[^\d]|.*\d\d)\S{6,}$/.test(cell.slice(0, 200)))
    ? 0
    : count;
}

/** A title has one cell, or is prose with a comma that is shorter than the row below. */
function isTitle({ cells }: Row, next: Row | undefined): boolean {
  const filled = cells.filter((cell) => cell.trim());
  const isProse = filled.slice(1).every((cell) => cell.startsWith(" ")) && !next?.cells[1]?.startsWith(" ");
  return filled.length < 2 || (isProse && filled.length < (next?.cells.length ?? 0));
}

/** Finds the delimiter and the table's first row. `known` counts the roles that it names, if it is a header. */
export function findTable(text: string): { dialect: Dialect; first: Row; known: number } {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const candidates = (declared ? [declared] : [",", ";", "\t", "|"]).flatMap((delimiter) => {
    const rows = firstRows(text.slice(0, 1_000_000), delimiter);
    const start = rows.findIndex((row, index) => !isTitle(row, rows[index + 1]));
    // A title may hold a comma, so a row that is clearly a header wins over the ones above it.
    const isPacked = rows.slice(start + 1).some(({ cells }) => cells.some(hasPasswordLine));
    const enoughAtStart = isPacked && !rows[start]?.cells.some(hasPasswordLine) ? 1 : 2;
    const header = rows.find((row, index) => countKnown(row) >= (index === start ? enoughAtStart : 3));
    const first = header ?? rows[start];
    return first ? [{ delimiter, rows, first, known: header ? countKnown(header) : 0 }] : [];
  });
  const [best] = candidates.sort((a, b) => b.known - a.known || b.first.cells.length - a.first.cells.length);
  // Names a broken quote or a limit in the first row.
  if (!best && /^[",]/.test(text)) parseRows(text, { delimiter: "," }).next();
  if (!best || best.first.cells.length > MAX_COLUMNS) throw foreignFile();
  const { delimiter, rows, first, known } = best;
  const next = rows[rows.indexOf(first) + 1];
  const spaced = [...first.cells.slice(1), next?.cells[1]].every((cell) => cell?.startsWith(" "));
  return { dialect: { delimiter, spaced }, first, known };
}
