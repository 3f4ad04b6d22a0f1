import { eachInTurns } from "../base/batches.ts";
import { addTo, tally } from "../base/groups.ts";
import { rate } from "../generator/rating.ts";
import { loginOf } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import type { Estimator } from "./strength.ts";

export type Kind = "sound" | "weak" | "reused" | "duplicate" | "conflict";

export interface Finding {
  entry: Entry;
  reason: string;
  /** Equal for duplicates of one login, or else for rows with one password; otherwise "". It holds no secret. */
  group: string;
  duplicates: string[];
}

interface Checked {
  entry: Entry;
  login: string;
  weakness: string;
}

/** What the next check builds on. */
interface Survey {
  checked: Checked[];
  logins: Map<string, number>;
  passwords: Map<string, number>;
}

export interface Health {
  /** An entry counts under each of its faults. */
  counts: Record<Kind, number>;
  findings: Map<string, Finding>;
  survey: Survey;
}

const NOT_WEAK_BITS = 45;

function weaknessOf({ content }: Entry, estimate: Estimator): string {
  const { password, title, username, recipe } = content;
  // Every PIN is short, and a new one would be no longer, so listing it would offer no fix.
  const isPin = recipe?.mode === "pin" && password.length === recipe.pinLength && /^\d+$/.test(password);
  if (!password || isPin) return "";
  const { bits, reason } = estimate(password, [title, username], NOT_WEAK_BITS);
  return rate(bits) === "Weak" ? `Weak: ${reason}` : "";
}

async function updateSurvey(survey: Survey, all: readonly Entry[], estimate: Estimator): Promise<void> {
  const { checked, logins, passwords } = survey;
  function count(item: Checked | undefined, step: number): void {
    if (!item || item.entry.gone || item.entry.trashed) return;
    const { password } = item.entry.content;
    if (item.login) tally(logins, item.login, step);
    if (password) tally(passwords, password, step);
  }
  for (const item of checked.splice(all.length)) count(item, -1);
  await eachInTurns(all, (entry, place) => {
    if (checked[place]?.entry === entry) return;
    count(checked[place], -1);
    checked[place] = { entry, login: loginOf(entry.content), weakness: weaknessOf(entry, estimate) };
    count(checked[place], 1);
  });
}

/** Nothing is looked up online. `previous` is used up: only the entries that changed since are estimated. */
export async function checkHealth(
  all: readonly Entry[],
  estimate: Estimator,
  previous?: Health,
): Promise<Health> {
  const survey: Survey = previous?.survey ?? { checked: [], logins: new Map(), passwords: new Map() };
  await updateSurvey(survey, all, estimate);
  const counts = { conflict: 0, duplicate: 0, reused: 0, weak: 0, sound: 0 };
  const sameLogin = new Map<string, string[]>();
  const numbers = new Map<string, number>();
  const byKind = new Map<string | undefined, Finding[]>();
  await eachInTurns(survey.checked, ({ entry, login, weakness }) => {
    if (entry.gone || entry.trashed) return;
    const { password } = entry.content;
    const isDuplicate = (survey.logins.get(login) ?? 0) > 1;
    const uses = survey.passwords.get(password) ?? 0;
    if (entry.conflicts.length === 0 && !isDuplicate && uses < 2 && !weakness) {
      if (password) counts.sound++;
      return;
    }
    const faults: Partial<Record<Kind, string>> = {};
    let group = "";
    if (entry.conflicts.length > 0) faults.conflict = "In conflict";
    const duplicates = isDuplicate ? addTo(sameLogin, login, entry.id) : [];
    if (isDuplicate) {
      faults.duplicate = "Duplicate";
      group = `login ${duplicates[0]}`;
    }
    if (uses > 1) {
      if (!numbers.has(password)) numbers.set(password, numbers.size + 1);
      faults.reused = `Reused in ${uses} entries (group ${numbers.get(password)})`;
      group ||= `password ${numbers.get(password)}`;
    }
    if (weakness) faults.weak = weakness;
    const kinds = Object.keys(faults) as Kind[];
    for (const kind of kinds) counts[kind]++;
    addTo(byKind, kinds[0], { entry, reason: Object.values(faults).join(". "), group, duplicates });
  });

  // A group stands where its worst member would.
  const groups = new Map<string, Finding[]>();
  for (const kind of Object.keys(counts)) {
    await eachInTurns(byKind.get(kind) ?? [], (found) => addTo(groups, found.group || found.entry.id, found));
  }
  const findings = new Map<string, Finding>();
  await eachInTurns([...groups.values()], (group) => {
    for (const found of group) findings.set(found.entry.id, found);
  });
  return { counts, findings, survey };
}
