import type { JsonObject } from "../../base/json.ts";
import type { Ledger } from "../accounting.ts";
import type { Item } from "../item.ts";
import type { Reading } from "../reading.ts";
import type { Role } from "../tables/columns.ts";

/** How to tell and read a manager's JSON. `open` decrypts it, if that is needed. */
export interface JsonFormat extends Ledger {
  recognises(file: JsonObject): unknown;
  open?(file: JsonObject, reading: Reading): Promise<JsonObject>;
  items(file: JsonObject, reading: Reading): Iterable<Item>;
}

/** What a manager's CSV needs beyond the roles of its columns. */
export interface CsvFormat {
  /** The columns that only it has, between spaces. A bar separates the sets of different files. */
  columns: string;
  bookkeeping?: string;
  /** The header that a file without one would have, if the file is this manager's. */
  headerOf?(firstRow: string[], text: string): string[] | undefined;
  /** How many of the header's columns hold one value each. Cells past them are the finisher's. */
  widthOf?(header: string[]): number;
  backslashes?: boolean;
  repair?(text: string): string;
  clean?(cell: string, role: Role, reading: Reading): string;
  /** Completes a row's item. False means that it is none. */
  finisher?(reading: Reading, column: (key: string) => string[]): Finish;
}

/** Takes a row's item, its cell for each column, and its cells past the header. */
export type Finish = (item: Item, cell: (key: string) => string, rest: string[]) => unknown;

/** Another manager, with each of its formats. To add one, write such a module and list it in all.ts. */
export interface Manager {
  name: string;
  json?: JsonFormat;
  csv?: CsvFormat;
  text?: { start: RegExp; read(reading: Reading, text: string): Promise<void> };
}
