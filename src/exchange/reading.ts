import type { Progress } from "../base/batches.ts";
import { numeral } from "../base/problem.ts";
import type { Bytes } from "../crypto/bytes.ts";
import type { Timeline } from "../vault/entries/content.ts";
import type { Table } from "./tables/columns.ts";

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

export interface Reading {
  format: string;
  entries: Timeline[];
  /** Each message, and how often it applied. None quotes a secret. */
  leftOut: Map<string, number>;
  warnings: Map<string, number>;
  table?: Table;
  encoding?: { chosen: string; sample: string; isSecret?: boolean };
  options: ReadOptions;
  /** Cells, values and nodes so far. A zip's members share one limit. */
  parts: { count: number };
}

export const listTally = (counts: Map<string, number>): string[] =>
  [...counts].map(([message, count]) => message.replace("#", numeral(count)));

export const hasSecrets = ({ entries }: Reading): boolean =>
  entries.some(({ versions }) => versions[0].password || versions[0].totp);
