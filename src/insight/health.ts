import { mapInBatches } from "../base/batches.ts";
import { rate } from "../generator/rating.ts";
import { type Entry, isTrashed, latest } from "../vault/entries/entry.ts";
import type { Estimator } from "./strength.ts";

/** What is wrong with each weak or reused password, by entry id. Nothing is looked up online. */
export async function checkHealth(
  entries: Iterable<Entry>,
  estimate: Estimator,
): Promise<Map<string, string>> {
  const inUse = [...entries].filter((entry) => !isTrashed(entry) && latest(entry).password);
  const uses = new Map<string, number>();
  for (const { password } of inUse.map(latest)) uses.set(password, (uses.get(password) ?? 0) + 1);
  const findings = new Map<string, string>();
  await mapInBatches(inUse, (entry) => {
    const { password, title, username, recipe } = latest(entry);
    const { bits, reason } = estimate(password, [title, username]);
    // Every PIN is short, and a new one would be no longer, so listing it would offer no fix.
    const isPin = recipe?.mode === "pin" && password.length === recipe.pinLength && /^\d+$/.test(password);
    const faults = [];
    if (uses.get(password) !== 1) faults.push(`Reused in ${uses.get(password)} entries`);
    if (rate(bits) === "Weak" && !isPin) faults.push(`Weak: ${reason}`);
    if (faults.length > 0) findings.set(entry.id, faults.join(". "));
  });
  return findings;
}
