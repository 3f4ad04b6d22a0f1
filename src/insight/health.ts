// What is wrong with the vault's entries. Nothing is looked up online.
import { eachInTurns } from "../base/batches.ts";
import { addTo, tally } from "../base/groups.ts";
import { rate } from "../generator/rating.ts";
import type { Content } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import { expiryOf, kindOf } from "../vault/entries/kind-values.ts";
import { accountKeyOf, sameAccountGroups } from "../vault/entries/same-account.ts";
import { type Census, passwordInUse } from "./census.ts";
import type { Estimator } from "./strength.ts";

/** In the order in which to deal with them. An entry is counted and listed under its first. */
export const FAULTS = ["conflict", "expired", "expiring", "duplicate", "reused", "weak"] as const;

export type Fault = (typeof FAULTS)[number];

/** Where an entry outside the trash is counted. */
export type Standing = Fault | "fine" | "skipped";

export interface Finding {
  entry: Entry;
  /** Never empty, and in the order of FAULTS. */
  faults: Fault[];
  /** Why the password is weak, or "". */
  weakness: string;
  /** How many entries have this password, this one included. */
  uses: number;
  /** The last valid day, as YYYY-MM-DD, or "". */
  expires: string;
  /** The ids of the entries of this account, this one included, if there are several. */
  duplicates: string[];
}

/** What can be told from one entry alone. Its password and account are "" where they are not to be compared. */
interface Checked {
  entry: Entry;
  password: string;
  account: string;
  weakness: string;
  expires: string;
}

/** What the next check builds on. */
interface Survey {
  checked: Checked[];
  accounts: Map<string, number>;
}

export interface Health {
  /** They add up to the number of entries outside the trash. */
  counts: Record<Standing, number>;
  /** Findings with the same first fault and, for duplicates and reuse, the same account or password. */
  groups: Finding[][];
  /** By the entries' ids. */
  findings: Map<string, Finding>;
  survey: Survey;
}

/** The days by which expiry is judged, as YYYY-MM-DD. */
export interface Days {
  today: string;
  soon: string;
}

const NOT_WEAK_BITS = 45;
const SOON_DAYS = 30;

/** Today and the last day that counts as soon, by this device's calendar. */
export function daysAt(now: number): Days {
  const date = new Date(now);
  const after = (days: number): string =>
    new Date(Date.UTC(date.getFullYear(), date.getMonth(), date.getDate() + days)).toISOString().slice(0, 10);
  return { today: after(0), soon: after(SOON_DAYS) };
}

const isLive = ({ gone, trashed }: Entry): boolean => !gone && !trashed;

function weaknessOf(content: Content, password: string, estimate: Estimator): string {
  const { title, username, recipe } = content;
  // Every PIN is short, and a new one would be no longer, so listing it would offer no fix.
  const isPin = recipe?.mode === "pin" && password.length === recipe.pinLength && /^\d+$/.test(password);
  if (!password || isPin) return "";
  const { bits, reason } = estimate(password, [title, username], NOT_WEAK_BITS);
  return rate(bits) === "Weak" ? reason : "";
}

function check(entry: Entry, estimate: Estimator): Checked {
  const { content } = entry;
  const password = passwordInUse(entry);
  // The password of an entry that is left out is still a second use for the others that have it.
  if (!isLive(entry) || content.skipHealth)
    return { entry, password, account: "", weakness: "", expires: "" };
  const account = kindOf(content) === "login" ? accountKeyOf(content) : "";
  const weakness = weaknessOf(content, password, estimate);
  return { entry, password, account, weakness, expires: expiryOf(content) };
}

function faultsOf({ entry, weakness, expires }: Checked, uses: number, copies: number, days: Days): Fault[] {
  const faults: Fault[] = [];
  if (entry.conflicts.length > 0) faults.push("conflict");
  if (expires && expires <= days.soon) faults.push(expires < days.today ? "expired" : "expiring");
  if (copies > 1) faults.push("duplicate");
  if (uses > 1) faults.push("reused");
  if (weakness) faults.push("weak");
  return faults;
}

async function updateSurvey(survey: Survey, all: readonly Entry[], estimate: Estimator): Promise<void> {
  const { checked, accounts } = survey;
  function count(item: Checked | undefined, step: number): void {
    if (item?.account) tally(accounts, item.account, step);
  }
  for (const item of checked.splice(all.length)) count(item, -1);
  await eachInTurns(all, (entry, place) => {
    if (checked[place]?.entry === entry) return;
    count(checked[place], -1);
    checked[place] = check(entry, estimate);
    count(checked[place], 1);
  });
}

/** For each entry that shares its account, the ids of all the entries that do. */
async function findDuplicates({ checked, accounts }: Survey): Promise<Map<Entry, string[]>> {
  const candidates = new Map<string, Entry[]>();
  await eachInTurns(checked, ({ entry, account }) => {
    if ((accounts.get(account) ?? 0) > 1) addTo(candidates, account, entry);
  });
  const duplicates = new Map<Entry, string[]>();
  await eachInTurns([...candidates.values()], (entries) => {
    for (const group of sameAccountGroups(entries)) {
      const ids = group.map(({ id }) => id);
      for (const entry of group) duplicates.set(entry, ids);
    }
  });
  return duplicates;
}

function groupKey({ entry, faults: [fault], duplicates }: Finding): string {
  if (fault === "duplicate") return duplicates[0] as string;
  return fault === "reused" ? entry.content.password : "";
}

/** Among the groups of one fault, the largest comes first. */
const inOrder = (groups: Map<string, Finding[]> | undefined): Finding[][] =>
  [...(groups?.values() ?? [])].sort((a, b) => b.length - a.length);

/** Checks every entry of the census. `previous` is used up: only the entries that changed since are estimated. */
export async function checkHealth(
  { all, passwords }: Census,
  estimate: Estimator,
  days: Days,
  previous?: Health,
): Promise<Health> {
  const survey: Survey = previous?.survey ?? { checked: [], accounts: new Map() };
  await updateSurvey(survey, all, estimate);
  const counts = {
    conflict: 0,
    expired: 0,
    expiring: 0,
    duplicate: 0,
    reused: 0,
    weak: 0,
    fine: 0,
    skipped: 0,
  };
  const findings = new Map<string, Finding>();
  const sameAccount = await findDuplicates(survey);
  const groups = new Map(FAULTS.map((fault) => [fault, new Map<string, Finding[]>()]));
  await eachInTurns(survey.checked, (item) => {
    const { entry, password, weakness, expires } = item;
    if (!isLive(entry)) return;
    const uses = passwords.get(password) ?? 0;
    const duplicates = sameAccount.get(entry) ?? [];
    const faults = faultsOf(item, uses, duplicates.length, days);
    const standing: Standing = entry.content.skipHealth ? "skipped" : (faults[0] ?? "fine");
    counts[standing]++;
    if (standing === "skipped" || standing === "fine") return;
    const finding = { entry, faults, weakness, uses, expires, duplicates };
    findings.set(entry.id, finding);
    addTo(groups.get(standing) as Map<string, Finding[]>, groupKey(finding), finding);
  });
  return { counts, groups: FAULTS.flatMap((fault) => inOrder(groups.get(fault))), findings, survey };
}

/** One entry's finding, or null, without estimating the others. It does not look for duplicates. */
export function findingOf(
  entry: Entry,
  { passwords }: Census,
  estimate: Estimator,
  days: Days,
): Finding | null {
  if (!isLive(entry) || entry.content.skipHealth) return null;
  const item = check(entry, estimate);
  const { password, weakness, expires } = item;
  const uses = passwords.get(password) ?? 0;
  const faults = faultsOf(item, uses, 1, days);
  return faults.length > 0 ? { entry, faults, weakness, uses, expires, duplicates: [] } : null;
}
