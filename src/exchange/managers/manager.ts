import type { JsonObject } from "../../base/json.ts";
import type { Ledger } from "../accounting.ts";
import type { Item } from "../item.ts";
import type { Reading } from "../reading.ts";
import type { Role } from "../tables/columns.ts";

export interface JsonFormat extends Ledger {
  recognises(file: JsonObject): unknown;
  open?(file: JsonObject, reading: Reading): Promise<JsonObject>;
  items(file: JsonObject, reading: Reading): Iterable<Item>;
}

export interface CsvFormat {
  /** The columns that only it has. */
  columns: string;
  bookkeeping?: string;
  headerOf?(firstRow: string[], text: string): string[] | undefined;
  /** Cells past this many are the finisher's. */
  width?: number;
  backslashes?: boolean;
  repair?(text: string): string;
  clean?(cell: string, role: Role, reading: Reading): string;
  /** Completes a row's item. False means that it is none. */
  finisher?(reading: Reading, column: (key: string) => string[]): Finish;
}

export type Finish = (item: Item, cell: (key: string) => string, rest: string[]) => unknown;

export interface Manager {
  name: string;
  json?: JsonFormat;
  csv?: CsvFormat;
  text?: { start: RegExp; read(reading: Reading, text: string): Promise<void> };
}
