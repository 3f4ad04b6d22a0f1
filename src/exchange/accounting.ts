// Every reader's items pass through here, so that no text of a file is dropped uncounted.
import { eachInTurns, pause } from "../base/batches.ts";
import { tally } from "../base/groups.ts";
import { asText } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { randomId } from "../crypto/random.ts";
import { parseTotp } from "../insight/totp.ts";
import type { Content } from "../vault/entries/content.ts";
import { checkEntryCount, checkFieldSizes } from "../vault/entries/limits.ts";
import type { Incoming } from "../vault/entries/matching.ts";
import { addFields, type Item, toTime } from "./item.ts";
import { withKindFields } from "./kind-fields.ts";
import type { Reading } from "./reading.ts";
import { hideCodes } from "./stray-codes.ts";

/** What a reader knows about the parts of its format that it does not read. */
export interface Ledger {
  /** Ends of paths that hold nothing of the user's, as patterns between spaces. */
  bookkeeping?: string;
  /** Likewise, what a vault cannot hold, each with its message. */
  omitted?: Record<string, string>;
  folders?: Iterable<string>;
  membersOf?(part: object): [string, unknown][];
}

/** One walk through a part of the file: the values that were read, and what to do with the others. */
interface Walk {
  read: Set<unknown>;
  keep(path: string, text: string): void;
  omit(message: string, count: number): void;
}

export const PASSKEYS = "Passkeys (#): a page cannot use them. Keep them in the other manager.";
export const ATTACHMENTS = "Attachments (#): the vault holds text only. Save them from the other manager.";

/** Counts something of this item as left out, so that the preview names its entry. */
export function leaveOut(reading: Reading, item: Item, message: string, count = 1): void {
  tally(reading.leftOut, message, count);
  if (count > 0) item.isIncomplete = true;
}

const pathPattern = (ends: string): RegExp => new RegExp(`\\.(${ends.replaceAll(" ", "|")})$`);

// Small numbers are flags and kinds.
const isEmptyOrFlag = (part: unknown): boolean =>
  !part || part === true || (typeof part === "number" && part < 100);

function leftoverFinder(ledger: Ledger): (part: unknown, walk: Walk) => void {
  const { membersOf = Object.entries } = ledger;
  const bookkeeping = pathPattern(ledger.bookkeeping ?? "id");
  const omitted = Object.entries(ledger.omitted ?? {}).map(
    ([ends, message]) => [pathPattern(ends), message] as const,
  );
  function findInside(part: object, walk: Walk, path: string): void {
    for (const [key, inner] of membersOf(part))
      find(inner, walk, Array.isArray(part) ? path : `${path}.${key}`.slice(-200));
  }
  function find(part: unknown, walk: Walk, path = ""): void {
    if (isEmptyOrFlag(part) || walk.read.has(part) || bookkeeping.test(path)) return;
    const omission = omitted.find(([pattern]) => pattern.test(path));
    if (omission) walk.omit(omission[1], Array.isArray(part) ? part.length : 1);
    else if (typeof part === "object") findInside(part as object, walk, path);
    else if (asText(part).trim() && !walk.read.has(asText(part))) walk.keep(path, asText(part));
  }
  return find;
}

/** Adds each value that the item holds, or held in its history, to the set. */
function addValuesOf(item: Partial<Item>, values = new Set<unknown>()): Set<unknown> {
  for (const name in item) {
    if (name === "part" || name === "fields" || name === "history") continue;
    const value = item[name as keyof Item];
    if (Array.isArray(value)) for (const one of value) values.add(one);
    else values.add(value);
  }
  for (const { value } of item.fields ?? []) values.add(value);
  for (const old of item.history ?? []) addValuesOf(old, values);
  return values;
}

const tidy = (texts: string[]): string[] => [...new Set(texts.map((text) => text.trim()).filter(Boolean))];

/** Moves the values to where they belong here. It may change the item that it is given. */
function arranged(found: Item): Item {
  if (found.isOurs) return found;
  const item = withKindFields(found);
  hideCodes(item);
  return item;
}

function toVersion(item: Item, at: number, where: string): Content {
  const { created, modified, trashed, history, part, used, line, uuid, isOurs, isIncomplete, ...content } =
    item;
  const fields = item.fields.map((field) =>
    field.value && field.value === item.password ? { ...field, hidden: true } : field,
  );
  const version = { ...content, urls: tidy(item.urls), tags: tidy(item.tags), fields, at };
  try {
    checkFieldSizes(version);
  } catch (error) {
    throw new Problem("limit", `${where}: ${(error as Error).message}`);
  }
  if (item.totp.trim() && !parseTotp(item.totp)) {
    fields.push({ name: "One-time code", value: item.totp, hidden: true });
    version.totp = "";
  }
  return version;
}

function addEntry({ entries, incomplete, warnings, options }: Reading, found: Item, id: string): void {
  const where = found.line ? `Line ${found.line}` : `Entry ${entries.length + 1}`;
  const createdAt = toTime(found.created) || toTime(found.modified) || options.now;
  // These come first, as each takes what it does not name from the item as it was found.
  const earlier = (found.history ?? []).map((old) =>
    toVersion(arranged({ ...found, ...old, source: found.source }), toTime(old.modified) || createdAt, where),
  );
  const item = arranged(found);
  earlier.sort((a, b) => b.at - a.at);
  const at = Math.max(toTime(item.modified) || createdAt, (earlier[0]?.at ?? 0) + 1);
  const current = toVersion(item, at, where);
  if (item.totp && !current.totp) {
    const kind = /hotp|counter=/i.test(item.totp) ? "are counter-based (HOTP)" : "give no code";
    tally(warnings, `One-time-code secrets that ${kind} (#) are only kept as hidden fields.`);
  }
  const entry: Incoming = {
    id,
    createdAt,
    trashed: item.trashed === true,
    versions: [current, ...earlier],
  };
  if (item.uuid) entry.uuid = item.uuid;
  entries.push(entry);
  if (item.isIncomplete) incomplete.add(entry);
}

async function collect(reading: Reading, found: Iterable<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for (const item of found) {
    checkEntryCount(reading.entries.length + items.push(item));
    if (items.length % 1000 === 0) await pause();
  }
  return items;
}

/**
 * Adds an entry to the reading for each item. Text that the reader passed over becomes a hidden field of
 * its entry. Text of the `file` outside any entry is counted as left out.
 */
export async function addItems(
  reading: Reading,
  found: Iterable<Item>,
  ledger: Ledger,
  file?: unknown,
): Promise<void> {
  const items = await collect(reading, found);
  const findLeftovers = leftoverFinder(ledger);
  const walkOf = (item: Item): Walk => ({
    read: addValuesOf(item),
    keep(path, text) {
      addFields(item, path.replaceAll(".", " ").trim(), text, true);
      tally(reading.warnings, "Values that we do not know (#) are kept as hidden fields.");
    },
    omit: (message, count) => leaveOut(reading, item, message, count),
  });
  const read = new Set<unknown>(ledger.folders);
  // These ids serve until the vault gives its own, and one draw is far quicker than one for each.
  const idStart = randomId();
  await eachInTurns(items, (item, place) => {
    if (place % 256 === 0) reading.options.progress?.(0.5 + place / items.length / 2);
    if (item.part) findLeftovers(item.part, walkOf(item));
    read.add(item.part);
    addEntry(reading, item, `${idStart}-${place}`);
  });
  findLeftovers(file, {
    read,
    keep: () => tally(reading.leftOut, "Texts that belong to no entry (#), such as notes on folders."),
    omit: (message, count) => tally(reading.leftOut, message, count),
  });
}
