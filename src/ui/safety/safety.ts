// "Keeping it safe": the ticks of its steps, and the one line under the list that says what matters most now.
import { counted } from "../../base/problem.ts";
import { isLocalFile, pageHost } from "../../doors/browser.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { byId, dateOf, setText, show } from "../page/dom.ts";
import { onClick } from "../page/messages.ts";
import { app, isWritable, onDraw, shownData, vaultContext } from "../page/session.ts";
import { showView } from "../page/views.ts";

interface Line {
  text: string;
  isUrgent?: boolean;
  leadsToHealth?: boolean;
}

function backupStatus(): string {
  const { downloaded, readOnly } = vaultContext().status;
  if (readOnly) return "An encrypted file with all that this one holds.";
  if (!downloaded) return "No backup has been downloaded, as far as this browser knows.";
  const since = downloaded.changes > 0 ? `, ${counted(downloaded.changes, "change")} ago` : "";
  return `A backup was last downloaded ${dateOf(downloaded.at)}${since}, if the browser kept it.`;
}

function whereabouts(): string {
  const { kind, readOnly, header } = vaultContext().status;
  if (readOnly) return "This vault lives inside this file.";
  if (kind !== "vault") return "";
  const place = isLocalFile() ? "not in this file" : `for ${pageHost()}`;
  const name = header ? ` (${header.vaultName})` : "";
  return `Your vault${name} is stored in this browser, ${place}. Clearing site data erases it here.`;
}

const canUpgrade = (): boolean =>
  isWritable() && vaultContext().status.kdf !== "Argon2id" && app().services.hasFastArgon2;

// Counted once for each state of the entries, as the page is drawn far more often than they change.
const conflictCounts = new WeakMap<readonly Entry[], number>();

function countConflicts(all: readonly Entry[]): number {
  const count =
    conflictCounts.get(all) ??
    all.filter(({ conflicts, trashed }) => conflicts.length > 0 && !trashed).length;
  conflictCounts.set(all, count);
  return count;
}

function urgentLine(): Line | null {
  const { state, files } = app().syncStatus();
  if (state === "behind") return { text: "Another device changed the vault's key: enter the passphrase" };
  if (state === "problem") return { text: "The folder needs you: changes are not reaching it" };
  if (state === "unmerged")
    return {
      text: `${counted(files.length, "file")} in the folder ${files.length === 1 ? "is" : "are"} not merged`,
    };
  const conflicts = countConflicts(shownData()?.all ?? []);
  if (conflicts === 0) return null;
  return {
    text: `${counted(conflicts, "entry has", "entries have")} a conflict: choose what to keep`,
    leadsToHealth: true,
  };
}

function nextStep(): string {
  const { link, downloaded, recoveryKeys, local } = vaultContext().status;
  if (!shownData()?.all.length) return "";
  const isUnkept = !link && downloaded?.changes !== 0;
  if (isUnkept && app().services.canLink && !local.isByHand) return "Next step: keep your vault in a folder";
  if (isUnkept && !local.isByHand) return "Next step: download a backup";
  if (canUpgrade()) return "Next step: upgrade your protection";
  if (recoveryKeys.length === 0) return "Next step: make a recovery key";
  if (!link) return "";
  return app().syncStatus().state === "upToDate" ? "✓ The folder is up to date" : "Writing to the folder…";
}

function lineUnderList(): Line {
  if (!isWritable()) return { text: "" };
  const urgent = urgentLine();
  return urgent ? { ...urgent, isUrgent: true } : { text: nextStep() };
}

function markStep(id: string, isDone: unknown): void {
  if (isWritable()) byId(id).dataset.done = String(Boolean(isDone));
  else delete byId(id).dataset.done;
}

function drawSafety(): void {
  const { downloaded, recoveryKeys } = vaultContext().status;
  const { text, isUrgent } = lineUnderList();
  setText("whereabouts", whereabouts());
  setText("backup-status", backupStatus());
  setText("next-step", text);
  show("next-step", text);
  byId("next-step").toggleAttribute("data-urgent", isUrgent === true);
  show("step-kdf", canUpgrade());
  markStep("step-kdf", false);
  markStep("step-folder", app().syncStatus().state === "upToDate");
  markStep("step-backup", downloaded?.changes === 0);
  markStep("step-recovery", recoveryKeys.length);
  if (!app().services.canLink) delete byId("step-folder").dataset.done;
}

function followLine(): void {
  if (lineUnderList().leadsToHealth) {
    byId("list-pane").querySelector<HTMLElement>("[value=health]")?.click();
    return;
  }
  showView("safety");
  byId("safety").scrollIntoView();
  byId("safety-heading").focus();
}

export function mountSafety(): void {
  show("install", !isLocalFile() && !matchMedia("(display-mode: standalone)").matches);
  onDraw(drawSafety);
  onClick("next-step", followLine);
}
