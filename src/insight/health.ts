import { pause } from "../base/batches.ts";
import { addTo } from "../base/groups.ts";
import { rate } from "../generator/rating.ts";
import { loginOf } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import type { Estimator } from "./strength.ts";

export type Kind = "sound" | "weak" | "reused" | "duplicate" | "conflict";

export interface Finding {
  entry: Entry;
  kinds: Kind[];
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

export interface Health {
  /** An entry counts under each of its faults. */
  counts: Record<Kind, number>;
  findings: Map<string, Finding>;
  checked: Checked[];
}

const NOT_WEAK_BITS = 45;

/** Pauses by the clock, as most items take no time and a few take long. */
function pacer(): <T>(items: readonly T[], work: (item: T, place: number) => void) => Promise<void> {
  let pausedAt = performance.now();
  return async (items, work) => {
    for (let place = 0; place < items.length; place++) {
      work(items[place] as (typeof items)[0], place);
      if (place % 16 > 0 || performance.now() - pausedAt < 25) continue;
      await pause();
      pausedAt = performance.now();
    }
  };
}

function weaknessOf({ content }: Entry, estimate: Estimator): string {
  const { password, title, username, recipe } = content;
  // Every PIN is short, and a new one would be no longer, so listing it would offer no fix.
  const isPin = recipe?.mode === "pin" && password.length === recipe.pinLength && /^\d+$/.test(password);
  if (!password || isPin) return "";
  const { bits, reason } = estimate(password, [title, username], NOT_WEAK_BITS);
  return rate(bits) === "Weak" ? `Weak: ${reason}` : "";
}

/** Nothing is looked up online. With `previous`, only the entries that changed are estimated again. */
export async function checkHealth(
  all: readonly Entry[],
  estimate: Estimator,
  previous?: Health,
): Promise<Health> {
  const visit = pacer();
  const checked: Checked[] = [];
  const logins = new Map<string, string[]>();
  const passwords = new Map<string, string[]>();
  await visit(all, (entry, place) => {
    let item = previous?.checked[place];
    if (item?.entry !== entry) {
      item = { entry, login: loginOf(entry.content), weakness: weaknessOf(entry, estimate) };
    }
    checked.push(item);
    if (entry.gone || entry.trashed) return;
    if (item.login) addTo(logins, item.login, entry.id);
    if (entry.content.password) addTo(passwords, entry.content.password, entry.id);
  });

  const counts = { conflict: 0, duplicate: 0, reused: 0, weak: 0, sound: 0 };
  const numbers = new Map<string, number>();
  const byKind = new Map<string, Finding[]>();
  await visit(checked, ({ entry, login, weakness }) => {
    if (entry.gone || entry.trashed) return;
    const { password } = entry.content;
    const sameLogin = logins.get(login) ?? [];
    const uses = passwords.get(password)?.length ?? 0;
    const faults: Partial<Record<Kind, string>> = {};
    let group = "";
    if (entry.conflicts.length > 0) faults.conflict = "In conflict";
    if (sameLogin.length > 1) {
      faults.duplicate = "Duplicate";
      group = `login ${sameLogin[0]}`;
    }
    if (uses > 1) {
      if (!numbers.has(password)) numbers.set(password, numbers.size + 1);
      faults.reused = `Reused in ${uses} entries (group ${numbers.get(password)})`;
      group ||= `password ${numbers.get(password)}`;
    }
    if (weakness) faults.weak = weakness;
    const kinds = Object.keys(faults) as Kind[];
    const worst = kinds[0] ?? "sound";
    for (const kind of kinds) counts[kind]++;
    if (password && worst === "sound") counts.sound++;
    if (worst === "sound") return;
    const duplicates = faults.duplicate ? sameLogin : [];
    addTo(byKind, worst, { entry, kinds, reason: Object.values(faults).join(". "), group, duplicates });
  });

  // A group stands where its worst member would.
  const groups = new Map<string, Finding[]>();
  for (const kind of Object.keys(counts)) {
    await visit(byKind.get(kind) ?? [], (found) => addTo(groups, found.group || found.entry.id, found));
  }
  const findings = new Map<string, Finding>();
  await visit([...groups.values()].flat(), (found) => findings.set(found.entry.id, found));
  return { counts, findings, checked };
}
