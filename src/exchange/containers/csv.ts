import { Problem } from "../../base/problem.ts";
import { checkParts } from "./limits.ts";

/** A row's cells, and the number of the line on which it starts. */
export interface Row {
  cells: string[];
  line: number;
}

/** KeePass 2 writes \" and \\ inside quotes. */
export type Dialect = { delimiter: string; backslashes?: boolean; spaced?: boolean };

function brokenQuote(line: number, fault: string): Problem {
  return new Problem(
    "damaged",
    `Line ${line}: ${fault}. Fix the quotes on that line, or export the file again.`,
  );
}

/** Gives each row that is not blank, and counts its cells in `parts`. Throws a Problem for a broken quote. */
export function* parseRows(
  text: string,
  { delimiter, backslashes, spaced }: Dialect,
  parts = { count: 0 },
): Generator<Row> {
  let at = 0;
  let line = 1;

  function plainCell(): string {
    const start = at;
    while (at < text.length && text[at] !== delimiter && text[at] !== "\n" && text[at] !== "\r") at++;
    return text.slice(start, at);
  }

  /** Whether the character at `at` only marks the next one as plain. */
  const isEscape = (): boolean =>
    text[at] === '"' || (backslashes === true && text[at] === "\\" && /["\\]/.test(text.charAt(at + 1)));

  function skipToClosingQuote(): void {
    const firstLine = line;
    for (; text[at] !== '"' || text[at + 1] === '"'; at++) {
      if (at >= text.length) throw brokenQuote(firstLine, "a quote is opened and never closed");
      if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
      else if (isEscape()) at++;
    }
  }

  function quotedCell(): string {
    const [start, firstLine] = [++at, line];
    skipToClosingQuote();
    const cell = text.slice(start, at++);
    if (plainCell().trim()) throw brokenQuote(firstLine, "a quote is not closed where its cell ends");
    // A cell this long is refused later, and would take long to unquote.
    if (cell.length > 2_000_000) return cell;
    return cell.replace(backslashes ? /\\(["\\])|"(")/g : /"(")/g, backslashes ? "$1$2" : "$1");
  }

  for (; at < text.length; line++) {
    const row: Row = { cells: [], line };
    do {
      checkParts(++parts.count, "cells");
      if (spaced && row.cells.length > 0 && text[at] === " ") at++;
      row.cells.push(text[at] === '"' ? quotedCell() : plainCell());
    } while (text[at++] === delimiter);
    if (text[at - 1] === "\r" && text[at] === "\n") at++;
    if (row.cells.some((cell) => cell.trim())) yield row;
  }
}
