import { asObject, isObject } from "../base/json.ts";
import { markSealed, type Sealed } from "../base/sealed.ts";
import type { KeyRange, Table } from "../doors/database.ts";

export type Rows = Map<number, Sealed>;

export interface Known {
  etag: string;
  record?: Sealed;
  rows?: Rows;
}

const PAGE_SIZE = 64;
const UNDO_ROW = -1;

const rowsFrom = (name: string, first = UNDO_ROW): KeyRange => ({
  from: [name, first],
  to: [name, Infinity],
});

export const etagOf = (header: unknown): string => JSON.stringify(header) ?? "";

export const readEtag = async (table: Table): Promise<string> =>
  etagOf(await table.get(rowsFrom("vault", 0)));

export async function readRows(table: Table, name: string): Promise<Rows> {
  const keys = (await table.keys(rowsFrom(name))) as [string, number][];
  return new Map(
    await Promise.all(keys.map(async (key) => [key[1], (await table.get(key)) as Sealed] as const)),
  );
}

export const readRecord = async (table: Table): Promise<Sealed | undefined> =>
  joinRows(await readRows(table, "vault"));

/** Rows that do not make a record are returned as they are, never as nothing. */
export function joinRows(rows: Rows): Sealed | undefined {
  const [header, ...pages]: unknown[] = [...rows].flatMap(([number, row]) =>
    number === UNDO_ROW ? [] : [row],
  );
  const undo = rows.has(UNDO_ROW) ? { undo: rows.get(UNDO_ROW) } : {};
  if (isObject(header) && Array.isArray(header.entries))
    return markSealed({ ...header, ...undo, entries: pages.flat() });
  return pages.length > 0 ? markSealed([header, ...pages]) : (header as Sealed | undefined);
}

/** The parts of a sealed record are sealed too. */
export function splitRecord(record: Sealed): Rows {
  const { entries, undo, ...header } = asObject(record);
  if (!Array.isArray(entries)) return new Map([[0, record]]);
  const rows: Rows = new Map([[0, markSealed({ ...header, entries: [] })]]);
  for (let start = 0; start < entries.length; start += PAGE_SIZE) {
    rows.set(rows.size, markSealed(entries.slice(start, start + PAGE_SIZE)));
  }
  if (undo) rows.set(UNDO_ROW, markSealed(undo));
  return rows;
}

const isSamePage = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) &&
  Array.isArray(b) &&
  a.length === b.length &&
  a.every((item, index) => item === b[index]);

export async function writeRows(table: Table, name: string, rows: Rows, stored?: Rows): Promise<void> {
  table.delete(rowsFrom(name, rows.size - Number(rows.has(UNDO_ROW))));
  if (!rows.has(UNDO_ROW)) table.delete([name, UNDO_ROW]);
  for (const [number, row] of rows) {
    const old = stored?.get(number);
    if (row !== old && !isSamePage(row, old)) await table.put([name, number], row);
  }
}
