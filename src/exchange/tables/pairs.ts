// Some files name each value where it stands, and not in a header. Here those names become columns.
import { eachInTurns } from "../../base/batches.ts";
import type { Row } from "../containers/csv.ts";
import { addFields, type Item, newItem } from "../item.ts";
import { keyColumnsOf, roleOf, rolesOf, simplify } from "./columns.ts";

/** A row, and the item that already holds its values that have no column. */
export type TableRow = Row & { item?: Item };

/** Rows under their columns' names. */
export interface Grid {
  names: string[];
  rows: TableRow[];
}

/** A name and its value. A name that the user made up gets a column only if it has a role. */
export type Pair = [name: string, value: string, isMadeUp?: boolean];

const MAX_NAMED_COLUMNS = 50;
const LINE_PAIR = /^\s*([^:=]{1,50})[:=](?!\/\/)(.*)$/s;
const LOGIN_ROLE = /^(username|password|url|totp)$/;

/** Adds a row of these pairs, and any columns that it needs. What fits no column is a hidden field of `item`. */
export function addRow(
  { names, rows }: Grid,
  pairs: Iterable<Pair>,
  line: number,
  item = newItem({ line }),
): void {
  const cells: string[] = [];
  for (const [name, value, isMadeUp] of pairs) {
    const isColumn = names.length < MAX_NAMED_COLUMNS && !isMadeUp;
    const hasRoom = names.length < 2 * MAX_NAMED_COLUMNS && item.fields.length < 200;
    if (hasRoom && !names.includes(name) && (isColumn || roleOf(name))) names.push(name);
    if (!fillCell(cells, names.indexOf(name), name, value)) addFields(item, name, value, true);
    item.used.push(name, value);
  }
  rows.push({ cells: Array.from(cells, (cell) => cell ?? ""), line, item });
}

/** False if there is no such column, or it is full. Only websites and tags share a cell. */
function fillCell(cells: string[], column: number, name: string, value: string): boolean {
  if (column < 0 || (cells[column] && !/url|tags/.test(roleOf(name) ?? ""))) return false;
  cells[column] = cells[column] ? `${cells[column]}\n${value}` : value;
  return true;
}

const namedCells = (names: string[], cells: string[]): Pair[] =>
  cells.map((cell, column) => [names[column] ?? "Extra cells", cell]);

/** A row's cells under their own names, then its pairs. Enpass's header has dots where any number of pairs fit. */
function pairsIn(names: string[], keys: number[], cells: string[]): { own: Pair[]; pairs: Pair[] } {
  const [start = 0] = keys;
  const dots = names.findIndex((name) => /^\.{3,}$/.test(name));
  const tail = dots < 0 ? [] : names.slice(dots + 1);
  const count = Math.max(0, Math.ceil((cells.length - tail.length - start) / 2));
  const places = dots < 0 ? keys : Array.from({ length: count }, (_, index) => start + 2 * index);
  const taken = new Set(places.flatMap((place) => [place, place + 1]));
  const others = [
    ...names.filter((_, column) => column < start || (dots < 0 && !taken.has(column))),
    ...tail,
  ];
  return {
    own: namedCells(
      others,
      cells.filter((_, column) => !taken.has(column)),
    ),
    pairs: places.map((place) => [cells[place]?.trim() ?? "", cells[place + 1] ?? "", true]),
  };
}

const identityOf = (own: Pair[]): string =>
  own
    .flatMap(([name, value]) =>
      /id$/i.test(name) || /title|url|folder/.test(roleOf(name) ?? "") ? value : [],
    )
    .join("");

/**
 * With one pair to a row, an entry runs until its name changes or a part of a login comes again. With no
 * name, a blank line after its password ends it too.
 */
function entryBreaks(): (row: Row, own: Pair[], key: string) => boolean {
  let entry: { name: string; keys: Set<string>; hasPassword: boolean } | undefined;
  let nextLine = 0;
  return ({ cells, line }, own, key) => {
    const [role = "", name] = [roleOf(key), identityOf(own)];
    const isAgain = /title|username|password/.test(role) && entry?.keys.has(simplify(key));
    const isApart = name ? name !== entry?.name : entry?.hasPassword && line !== nextLine;
    const previous = entry;
    if (!entry || isAgain || isApart) entry = { name, keys: new Set(), hasPassword: false };
    entry.keys.add(simplify(key));
    entry.hasPassword ||= role === "password";
    nextLine = line + cells.join("").split("\n").length;
    return entry !== previous;
  };
}

async function fromKeyColumns({ names, rows }: Grid, keys: number[]): Promise<Grid> {
  const isOnePairToRow = keys.length === 1 && !names.some((name) => name.startsWith("..."));
  const startsEntry = entryBreaks();
  const entries: { line: number; pairs: Pair[]; seen: Set<string> }[] = [];
  await eachInTurns(rows, (row) => {
    const { own, pairs } = pairsIn(names, keys, row.cells);
    if (!isOnePairToRow || startsEntry(row, own, pairs[0]?.[0] ?? ""))
      entries.push({ line: row.line, pairs: [], seen: new Set() });
    const entry = entries.at(-1) as (typeof entries)[number];
    const fresh = own.filter((pair) => !entry.seen.has(pair.join()));
    for (const pair of fresh) entry.seen.add(pair.join());
    for (const pair of [...fresh, ...pairs]) if (pair[1]) entry.pairs.push(pair);
  });
  const grid: Grid = { names: [], rows: [] };
  await eachInTurns(entries, ({ pairs, line }) => addRow(grid, pairs, line));
  return grid;
}

/** The pairs in a cell's lines, and the other lines under the cell's own name. Notes give up only a login's parts. */
function splitCell(name: string, cell: string): Pair[] {
  const lines = cell.split(/\r?\n/).map((line) => ({ line, match: LINE_PAIR.exec(line) }));
  const isSpaced = lines.every(({ match }) => !match?.[2] || match[2].startsWith(" "));
  const isNotes = roleOf(name) === "notes";
  const pairs: Pair[] = [];
  const rest: string[] = [];
  for (const { line, match } of lines) {
    const [, key = "", value = ""] = match ?? [];
    if (!match || (isNotes && !LOGIN_ROLE.test(roleOf(key) ?? ""))) rest.push(line);
    else pairs.push([key.trim(), isSpaced ? value.slice(1) : value, true]);
  }
  return [...pairs, [name, rest.join("\n")]];
}

/** Whether the cell has a line such as "Password: …". */
export const hasPasswordLine = (cell: string): boolean =>
  cell.split("\n", 50).some((line) => roleOf(LINE_PAIR.exec(line)?.[1] ?? "") === "password");

/** One such cell is enough, but notes must mostly have one. */
function holdsLines({ names, rows }: Grid, column: number): boolean {
  const role = roleOf(names[column] ?? "");
  if (role && role !== "notes" && role !== "fields") return false;
  const cells = rows.slice(0, 200).flatMap((row) => row.cells[column] || []);
  const count = cells.filter(hasPasswordLine).length;
  return count > 0 && (role !== "notes" || 2 * count >= cells.length);
}

async function fromLines(source: Grid): Promise<Grid> {
  const isPacked = source.names.map((_, column) => holdsLines(source, column));
  if (!isPacked.includes(true)) return source;
  const grid: Grid = { names: [], rows: [] };
  await eachInTurns(source.rows, ({ cells, line, item }) => {
    const pairs = namedCells(source.names, cells).flatMap(([name, cell], column): Pair[] =>
      isPacked[column] ? splitCell(name, cell) : [[name, cell]],
    );
    addRow(
      grid,
      pairs.filter(([, value]) => value),
      line,
      item,
    );
  });
  return grid;
}

/** Gives a table with no column for passwords the columns that its pairs name. Any other comes back as it is. */
export async function unfoldPairs(grid: Grid): Promise<Grid> {
  if (rolesOf(grid.names).includes("password")) return grid;
  const keys = keyColumnsOf(grid.names);
  const namesLogin = ({ cells }: Row): boolean =>
    keys.some((key) => LOGIN_ROLE.test(roleOf(cells[key] ?? "") ?? ""));
  const hasKeys = grid.rows.slice(0, 1000).some((row) => !row.item && namesLogin(row));
  return hasKeys ? fromKeyColumns(grid, keys) : fromLines(grid);
}
