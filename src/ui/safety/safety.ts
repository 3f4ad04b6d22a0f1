import { counted } from "../../base/problem.ts";
import { isLocalFile, pageHost } from "../../doors/browser.ts";
import { byId, dateOf, setText, show } from "../page/dom.ts";
import { onClick } from "../page/messages.ts";
import { app, isWritable, onDraw, shownData, vaultContext } from "../page/session.ts";
import { showView } from "../page/views.ts";
import { folderStatus } from "./folder.ts";

function backupStatus(): string {
  const { downloaded, readOnly } = vaultContext().status;
  if (readOnly) return "An encrypted file with all that this one holds.";
  if (!downloaded) return "No backup has been downloaded, as far as this browser knows.";
  const since = downloaded.changes > 0 ? `, ${counted(downloaded.changes, "change")} ago` : "";
  return `A backup was last downloaded ${dateOf(downloaded.at)}${since}, if the browser kept it.`;
}

function whereabouts(): string {
  const { kind, readOnly } = vaultContext().status;
  if (readOnly) return "This vault lives inside this file.";
  if (kind !== "vault") return "";
  const place = isLocalFile() ? "not in this file" : `for ${pageHost()}`;
  return `Your vault is stored in this browser, ${place}. Clearing site data erases it here.`;
}

const canUpgrade = (): boolean =>
  isWritable() && vaultContext().status.kdf !== "Argon2id" && app().services.hasFastArgon2;

function nextStep(): string {
  const { link, downloaded, hasRecovery } = vaultContext().status;
  const { needsUser, isDone } = folderStatus();
  if (needsUser) return "The folder needs you: it is not up to date";
  if (!shownData()?.all.length) return "";
  if (!link && app().services.canLink && downloaded?.changes !== 0)
    return "Next step: keep your vault in a folder";
  if (!link && downloaded?.changes !== 0) return "Next step: download a backup";
  if (canUpgrade()) return "Next step: upgrade your protection";
  if (!hasRecovery) return "Next step: make a recovery key";
  if (!link) return "";
  return isDone ? "✓ The folder is up to date" : "Writing to the folder…";
}

function markStep(id: string, isDone: unknown): void {
  if (isWritable()) byId(id).dataset.done = String(Boolean(isDone));
  else delete byId(id).dataset.done;
}

function drawSafety(): void {
  const { downloaded, hasRecovery, kdf } = vaultContext().status;
  const isArgon2 = kdf === "Argon2id";
  const step = isWritable() ? nextStep() : "";
  setText("whereabouts", whereabouts());
  setText("backup-status", backupStatus());
  setText(
    "recovery-status",
    hasRecovery
      ? "You have made one. A new one replaces it."
      : "It opens the vault if you forget the passphrase.",
  );
  setText(
    "kdf-status",
    isArgon2
      ? "Argon2id makes guessing at a stolen copy very slow."
      : "PBKDF2, the older kind. Argon2id makes guessing at a stolen copy far slower.",
  );
  show("open-kdf", canUpgrade());
  setText("next-step", step);
  show("next-step", step);
  markStep("step-folder", folderStatus().isDone);
  markStep("step-backup", downloaded?.changes === 0);
  markStep("step-recovery", hasRecovery);
  markStep("step-kdf", isArgon2);
  if (!app().services.canLink) delete byId("step-folder").dataset.done;
}

export function mountSafety(): void {
  show("install", !isLocalFile() && !matchMedia("(display-mode: standalone)").matches);
  onDraw(drawSafety);
  onClick("next-step", () => {
    showView("safety");
    byId("safety").scrollIntoView();
    byId("safety-heading").focus();
  });
}
