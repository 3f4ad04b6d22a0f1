// Which of Health's findings a new password mends, and which of them comes next.
import type { Finding, Health } from "../../insight/health.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { kindOf } from "../../vault/entries/kind-values.ts";

/** Whether a new password on the site is the next step for this entry. */
export const isFixable = ({ entry, faults }: Finding): boolean =>
  kindOf(entry.content) === "login" &&
  faults.some((fault) => fault === "reused" || fault === "weak") &&
  !faults.some((fault) => fault === "conflict" || fault === "duplicate");

/** The first of `listed` after the one with this id, going round, that by `health` still needs a new password. */
export function nextToFix(listed: Entry[], id: string, health: Health): Entry | undefined {
  const after = listed.findIndex((entry) => entry.id === id) + 1;
  return [...listed.slice(after), ...listed.slice(0, after)].find((candidate) => {
    const finding = health.findings.get(candidate.id);
    return candidate.id !== id && finding && isFixable(finding);
  });
}
