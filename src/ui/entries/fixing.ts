// Which of Health's findings a new password mends, and which of them comes next.
import type { Finding, Health } from "../../insight/health.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { kindOf } from "../../vault/entries/kind-values.ts";
import { EMPTY_VAULT, findEntry } from "../../vault/entries/vault-data.ts";
import { shownData } from "../page/session.ts";
import { findingNow } from "./health-note.ts";

/** Whether a new password on the site is the next step for this entry. */
export const isFixable = ({ entry, faults }: Finding): boolean =>
  kindOf(entry.content) === "login" &&
  faults.some((fault) => fault === "reused" || fault === "weak") &&
  !faults.some((fault) => fault === "conflict" || fault === "duplicate");

/**
 * The first entry after the one with this id, going round the list, that still needs a new password. The list
 * and `health` may be from before the last change, which can have mended the other half of a pair too.
 */
export function nextToFix(listed: Entry[], id: string, health: Health): Entry | undefined {
  const after = listed.findIndex((entry) => entry.id === id) + 1;
  return [...listed.slice(after), ...listed.slice(0, after)].find((candidate) => {
    const listedAs = health.findings.get(candidate.id);
    if (candidate.id === id || !listedAs || !isFixable(listedAs)) return false;
    const entry = findEntry(shownData() ?? EMPTY_VAULT, candidate.id);
    const finding = entry && findingNow(entry);
    return finding && isFixable(finding);
  });
}
