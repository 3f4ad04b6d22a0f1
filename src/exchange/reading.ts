import type { Progress } from "../base/batches.ts";
import { asText } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { randomId } from "../crypto/random.ts";
import { parseTotp } from "../insight/totp.ts";
import {
  type Content,
  EMPTY_CONTENT,
  type Field,
  type Timeline,
  type Version,
} from "../vault/entries/content.ts";
import { checkEntryCount, checkFieldSizes } from "../vault/entries/limits.ts";
import type { Table } from "./tables/columns.ts";

export interface ReadOptions {
  now: number;
  progress?: Progress;
  /** For a password-protected export. */
  password?: string;
  /** For CSV: the user's own choice of header and columns, and whether &amp; stands for &. */
  hasHeader?: boolean;
  roles?: Table["roles"];
  decodeEntities?: boolean;
}

/** What came of another manager's file. */
export interface Reading {
  format: string;
  entries: Timeline[];
  /** Each message, and how many times it applied. None quotes a secret. */
  leftOut: Map<string, number>;
  warnings: Map<string, number>;
  table?: Table;
  options: ReadOptions;
}

/** An entry as a reader finds it. Dates may be in any form that `toTime` knows. */
export interface Item extends Partial<Content> {
  createdAt?: unknown;
  updatedAt?: unknown;
  trashed?: boolean;
  /** Earlier versions. What one does not name is taken from the entry. */
  history?: Item[];
}

const SECRET_NAME = /pass|secret|pin\b|cv[cv]|code|number|ssn|key|token|otp|iban|answer/i;

export function tally(counts: Map<string, number>, message: string, count = 1): void {
  if (count > 0) counts.set(message, (counts.get(message) ?? 0) + count);
}

export const listTally = (counts: Map<string, number>): string[] =>
  [...counts].map(([message, count]) => message.replace("#", count.toLocaleString("en")));

export const tallyPasskeys = (reading: Reading, count: number): void =>
  tally(reading.leftOut, "Passkeys (#): a page cannot hold them. Keep them in the other manager.", count);

export const tallyAttachments = (reading: Reading, count: number): void =>
  tally(
    reading.leftOut,
    "Attachments (#): the vault holds text only. Save them from the other manager.",
    count,
  );

/** Seconds, milliseconds or ISO 8601; the ranges of the first two do not overlap. 0 if it is no likely date. */
export function toTime(value: unknown): number {
  const text = asText(value).trim();
  const number = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number(text);
  const time = Math.round(number < 1e11 ? number * 1000 : number);
  return time > Date.UTC(1980, 0) && time < Date.UTC(2200, 0) ? time : 0;
}

/** Every value inside `value` as a field of its own. Those with a secret-sounding name are hidden. */
export function toFields(name: string, value: unknown, hidden = false, depth = 0): Field[] {
  const secret = hidden || SECRET_NAME.test(name);
  if (typeof value !== "object" || value === null) {
    return asText(value) ? [{ name, value: asText(value), hidden: secret }] : [];
  }
  if (depth > 20)
    throw new Problem("damaged", "This file is nested too deeply to be an export. Export it again.");
  return Object.entries(value).flatMap(([key, inner]) =>
    toFields(`${name} ${key}`.trim(), inner, hidden, depth + 1),
  );
}

const tidy = (texts: string[]): string[] => [...new Set(texts.map((text) => text.trim()).filter(Boolean))];

function toVersion({ createdAt, updatedAt, trashed, history, ...content }: Item, at: number): Version {
  const version = {
    ...EMPTY_CONTENT,
    ...content,
    urls: tidy(content.urls ?? []),
    tags: tidy(content.tags ?? []),
    at,
  };
  checkFieldSizes(version);
  if (!version.totp.trim() || parseTotp(version.totp)) return version;
  return {
    ...version,
    totp: "",
    fields: [...version.fields, { name: "One-time code", value: version.totp, hidden: true }],
  };
}

export function addItem(reading: Reading, item: Item): void {
  checkEntryCount(reading.entries.length + 1);
  const createdAt = toTime(item.createdAt) || toTime(item.updatedAt) || reading.options.now;
  const earlier = (item.history ?? []).map((old) =>
    toVersion({ ...item, ...old }, toTime(old.updatedAt) || createdAt),
  );
  earlier.sort((a, b) => b.at - a.at);
  const current = toVersion(item, Math.max(toTime(item.updatedAt) || createdAt, (earlier[0]?.at ?? 0) + 1));
  if (item.totp?.trim() && !current.totp) {
    tally(
      reading.warnings,
      "One-time-code secrets that give no standard code (#) are kept as hidden fields.",
    );
  }
  reading.entries.push({
    id: randomId(),
    createdAt,
    trashed: item.trashed === true,
    versions: [current, ...earlier],
  });
}
