import { asObject, isObject } from "../base/json.ts";
import { answer } from "./database.ts";

export type Rows = Map<number, unknown>;

export interface Known {
  stamp: string;
  record?: unknown;
  rows?: Rows;
}

const PAGE_SIZE = 64;
const UNDO_ROW = -1;

const rowsFrom = (name: string, first = UNDO_ROW): IDBKeyRange =>
  IDBKeyRange.bound([name, first], [name, Infinity]);

export const stampOf = (header: unknown): string => JSON.stringify(header) ?? "";

export const readStamp = async (table: IDBObjectStore): Promise<string> =>
  stampOf(await answer(table.get(rowsFrom("vault", 0))));

export async function readRows(table: IDBObjectStore, name: string): Promise<Rows> {
  const keys = (await answer(table.getAllKeys(rowsFrom(name)))) as [string, number][];
  return new Map(await Promise.all(keys.map(async (key) => [key[1], await answer(table.get(key))] as const)));
}

export const readRecord = async (table: IDBObjectStore): Promise<unknown> =>
  joinRows(await readRows(table, "vault"));

/** Rows that do not make a record are returned as they are, never as nothing. */
export function joinRows(rows: Rows): unknown {
  const [header, ...pages] = [...rows].flatMap(([number, row]) => (number === UNDO_ROW ? [] : [row]));
  const undo = rows.has(UNDO_ROW) ? { undo: rows.get(UNDO_ROW) } : {};
  if (isObject(header) && Array.isArray(header.entries)) return { ...header, ...undo, entries: pages.flat() };
  return pages.length > 0 ? [header, ...pages] : header;
}

export function splitRecord(record: unknown): Rows {
  const { entries, undo, ...header } = asObject(record);
  if (!Array.isArray(entries)) return new Map([[0, record]]);
  const rows: Rows = new Map([[0, { ...header, entries: [] }]]);
  for (let start = 0; start < entries.length; start += PAGE_SIZE) {
    rows.set(rows.size, entries.slice(start, start + PAGE_SIZE));
  }
  if (undo) rows.set(UNDO_ROW, undo);
  return rows;
}

const isSamePage = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) &&
  Array.isArray(b) &&
  a.length === b.length &&
  a.every((item, index) => item === b[index]);

export async function writeRows(
  table: IDBObjectStore,
  name: string,
  rows: Rows,
  stored?: Rows,
): Promise<void> {
  table.delete(rowsFrom(name, rows.size - Number(rows.has(UNDO_ROW))));
  if (!rows.has(UNDO_ROW)) table.delete([name, UNDO_ROW]);
  for (const [number, row] of rows) {
    const old = stored?.get(number);
    if (row !== old && !isSamePage(row, old)) await answer(table.put(row, [name, number]));
  }
}
