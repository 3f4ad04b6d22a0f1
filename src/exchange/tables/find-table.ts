import type { Problem } from "../../base/problem.ts";
import { type Dialect, parseRows, type Row } from "../containers/csv.ts";
import { foreignFile } from "../containers/text.ts";
import { MAX_COLUMNS, roleOf, simplify } from "./columns.ts";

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
  const names = cells.filter((cell) => !/\d/.test(cell));
  const roles = names.map((name) => roleOf(name) ?? (simplify(name) === "type" && "type"));
  const count = new Set(roles.filter(Boolean)).size;
  return count < 3 && cells.some((cell) => /^(?=.*\d[^\d]|.*\d\d)\S{6,}$/.test(cell.slice(0, 200)))
    ? 0
    : count;
}

export function findTable(text: string): { dialect: Dialect; first: Row; known: number } {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const candidates = (declared ? [declared] : [",", ";", "\t", "|"]).flatMap((delimiter) => {
    const rows = firstRows(text.slice(0, 1_000_000), delimiter);
    const start = rows.findIndex(({ cells }) => cells.filter((cell) => cell.trim()).length > 1);
    // A title may hold a comma, so a row that is clearly a header wins over the ones above it.
    const header = rows.find((row, index) => countKnown(row) >= (index === start ? 2 : 3));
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
