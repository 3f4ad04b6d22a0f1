import { Problem } from "../../base/problem.ts";

export interface Row {
  cells: string[];
  line: number;
  /** How far into the text the row ends. */
  end: number;
}

/** KeePass 2 writes \" and \\ inside quotes. `spaced` means that a space follows every delimiter. */
export type Dialect = { delimiter: string; backslashes?: boolean; spaced?: boolean };

function brokenQuote(line: number, fault: string): Problem {
  return new Problem(
    "damaged",
    `Line ${line}: ${fault}. Fix the quotes on that line, or export the file again.`,
  );
}

/** The rows that are not empty. Cells are exactly as written, less one layer of quoting. */
export function* parseRows(text: string, { delimiter, backslashes, spaced }: Dialect): Generator<Row> {
  let at = 0;
  let line = 1;

  function plainCell(): string {
    const start = at;
    while (at < text.length && text[at] !== delimiter && text[at] !== "\n" && text[at] !== "\r") at++;
    return text.slice(start, at);
  }

  function quotedCell(): string {
    const [start, firstLine] = [++at, line];
    for (; text[at] !== '"' || text[at + 1] === '"'; at++) {
      if (at >= text.length) throw brokenQuote(firstLine, "a quote is opened and never closed");
      if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
      else if (text[at] === '"' || (backslashes && text[at] === "\\" && /["\\]/.test(text.charAt(at + 1))))
        at++;
    }
    const cell = text.slice(start, at++);
    if (plainCell().trim()) throw brokenQuote(firstLine, "a quote is not closed where its cell ends");
    return cell.replace(backslashes ? /\\["\\]|""/g : /""/g, (pair) => pair.charAt(1));
  }

  for (; at < text.length; line++) {
    const row: Row = { cells: [], line, end: 0 };
    do {
      if (spaced && row.cells.length > 0 && text[at] === " ") at++;
      row.cells.push(text[at] === '"' ? quotedCell() : plainCell());
    } while (text[at++] === delimiter);
    if (text[at - 1] === "\r" && text[at] === "\n") at++;
    row.end = at;
    if (row.cells.some((cell) => cell.trim())) yield row;
  }
}
