// Every reader's items pass through here.
import { mapInBatches, pause } from "../base/batches.ts";
import { tally } from "../base/groups.ts";
import { asText } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { randomId } from "../crypto/random.ts";
import { parseTotp } from "../insight/totp.ts";
import type { Version } from "../vault/entries/content.ts";
import { checkEntryCount, checkFieldSizes } from "../vault/entries/limits.ts";
import { addFields, type Item, toTime } from "./item.ts";
import type { Reading } from "./reading.ts";

export interface Ledger {
  /** Ends of paths that hold nothing of the user's, as patterns between spaces. */
  bookkeeping?: string;
  /** Likewise, what a vault cannot hold, each with its message. */
  omitted?: Record<string, string>;
  folders?: Iterable<string>;
  membersOf?(part: object): [string, unknown][];
}

type Keep = (path: string, text: string) => void;

export const PASSKEYS = "Passkeys (#): a page cannot use them. Keep them in the other manager.";
export const ATTACHMENTS = "Attachments (#): the vault holds text only. Save them from the other manager.";

const pathPattern = (ends: string): RegExp => new RegExp(`\\.(${ends.replaceAll(" ", "|")})$`);

function leftoverFinder(
  reading: Reading,
  ledger: Ledger,
): (part: unknown, kept: Set<unknown>, keep: Keep) => void {
  const { membersOf = Object.entries } = ledger;
  const bookkeeping = pathPattern(ledger.bookkeeping ?? "id");
  const omitted = Object.entries(ledger.omitted ?? {}).map(
    ([ends, message]) => [pathPattern(ends), message] as const,
  );
  return function find(part, kept, keep, path = ""): void {
    // Small numbers are flags and kinds.
    const isFlag = part === true || (typeof part === "number" && part < 100);
    if (!part || isFlag || kept.has(part) || bookkeeping.test(path)) return;
    const omission = omitted.find(([pattern]) => pattern.test(path));
    if (omission) {
      tally(reading.leftOut, omission[1], Array.isArray(part) ? part.length : 1);
    } else if (typeof part === "object") {
      for (const [key, inner] of membersOf(part)) {
        find(inner, kept, keep, Array.isArray(part) ? path : `${path}.${key}`.slice(-200));
      }
    } else if (asText(part).trim() && !kept.has(asText(part))) {
      keep(path, asText(part));
    }
  };
}

const valuesOf = ({ source, history = [], fields = [], ...rest }: Partial<Item>): unknown[] =>
  [...Object.values(rest), fields.map(({ value }) => value), history.flatMap(valuesOf)].flat();

const tidy = (texts: string[]): string[] => [...new Set(texts.map((text) => text.trim()).filter(Boolean))];

function toVersion(item: Item, at: number, where: string): Version {
  const { created, modified, trashed, history, source, used, line, ...content } = item;
  const fields = item.fields.map((field) =>
    field.value && field.value === item.password ? { ...field, hidden: true } : field,
  );
  const version = { ...content, source: "", urls: tidy(item.urls), tags: tidy(item.tags), fields, at };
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

function addEntry({ entries, warnings, options }: Reading, item: Item): void {
  const where = item.line ? `Line ${item.line}` : `Entry ${entries.length + 1}`;
  const createdAt = toTime(item.created) || toTime(item.modified) || options.now;
  const earlier = (item.history ?? []).map((old) =>
    toVersion({ ...item, ...old }, toTime(old.modified) || createdAt, where),
  );
  earlier.sort((a, b) => b.at - a.at);
  const at = Math.max(toTime(item.modified) || createdAt, (earlier[0]?.at ?? 0) + 1);
  const current = toVersion(item, at, where);
  if (item.totp && !current.totp) {
    const kind = /hotp|counter=/i.test(item.totp) ? "are counter-based (HOTP)" : "give no code";
    tally(warnings, `One-time-code secrets that ${kind} (#) are only kept as hidden fields.`);
  }
  entries.push({
    id: randomId(),
    createdAt,
    trashed: item.trashed === true,
    versions: [current, ...earlier],
  });
}

/** Text that the reader passed over becomes a hidden field of its entry. Outside any entry, it is counted. */
export async function addItems(
  reading: Reading,
  found: Iterable<Item>,
  ledger: Ledger,
  file?: unknown,
): Promise<void> {
  const items: Item[] = [];
  for (const item of found) {
    checkEntryCount(reading.entries.length + items.push(item));
    if (items.length % 2000 === 0) await pause();
  }
  const findLeftovers = leftoverFinder(reading, ledger);
  function account(item: Item): void {
    findLeftovers(item.source, new Set(item.source ? valuesOf(item) : []), (path, text) => {
      addFields(item, path.replaceAll(".", " ").trim(), text, true);
      tally(reading.warnings, "Values that we do not know (#) are kept as hidden fields.");
    });
    addEntry(reading, item);
  }
  await mapInBatches(items, account, (fraction) => reading.options.progress?.(0.5 + fraction / 2));
  findLeftovers(file, new Set([...items.map(({ source }) => source), ...(ledger.folders ?? [])]), () =>
    tally(reading.leftOut, "Texts that belong to no entry (#), such as notes on folders."),
  );
}
