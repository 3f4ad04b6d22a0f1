import type { Progress } from "../base/batches.ts";
import { numeral } from "../base/problem.ts";
import type { Bytes } from "../crypto/bytes.ts";
import type { Incoming } from "../vault/entries/matching.ts";
import type { Table } from "./tables/columns.ts";

/** What a reader is told. `now` dates the entries that have no date; most of the rest are the user's choices. */
export interface ReadOptions {
  now: number;
  progress?: Progress;
  password?: string;
  keyFile?: Bytes;
  signal?: AbortSignal;
  hasHeader?: boolean;
  roles?: Table["roles"];
  decodeEntities?: boolean;
  encoding?: string;
  language?: string;
}

/** What was read from another manager's file. */
export interface Reading {
  format: string;
  entries: Incoming[];
  /** Those of them of which something was left out. */
  incomplete: Set<Incoming>;
  /** Each message, and how often it applied. None quotes a secret. */
  leftOut: Map<string, number>;
  warnings: Map<string, number>;
  table?: Table;
  encoding?: { chosen: string; sample: string; isSecret?: boolean };
  options: ReadOptions;
  /** Cells, values and nodes so far. A zip's members share one limit. */
  parts: { count: number };
}

/** Each message, with its count in place of the #. */
export const listTally = (counts: Map<string, number>): string[] =>
  [...counts].map(([message, count]) => message.replace("#", numeral(count)));

/** Whether any entry has a password or a code. */
export const hasSecrets = ({ entries }: Reading): boolean =>
  entries.some(({ versions }) => versions[0].password || versions[0].totp);
