import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { printPage } from "../../doors/print.ts";
import { readNewPassphrase, rekey } from "../gate/passphrase.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { all, byId, input, setText, show } from "../page/dom.ts";
import { attempt, onClick, onSubmit, toast } from "../page/messages.ts";
import { app, request, saveSettings, shownData, vaultContext } from "../page/session.ts";

const TIMINGS = { "lock-minutes": "lockMinutes", "clipboard-seconds": "clipboardSeconds" } as const;

const usesArgon2 = (): boolean => vaultContext().status.kdf === "Argon2id";

function openSettings(part: "all" | "recovery" | "kdf"): void {
  for (const element of all("[data-part]")) element.hidden = !element.dataset.part?.includes(part);
  for (const [id, key] of Object.entries(TIMINGS)) input(id).value = String(shownData()?.settings[key]);
  const recovery = vaultContext().status.hasRecovery
    ? "You have a recovery key. A new passphrase or key replaces it, and the new one is shown."
    : "A recovery key opens the vault if you forget the passphrase. You have none yet.";
  setText("rekey-notes", recovery);
  const kdf = usesArgon2()
    ? "Argon2id guards your passphrase. PBKDF2 is weaker, but quick where WebAssembly is off or memory is short."
    : "PBKDF2 guards your passphrase. Argon2id is far stronger, and needs WebAssembly.";
  setText("kdf-notes", `${kdf} Switching keeps your recovery key and your linked devices.`);
  setText("switch-kdf", usesArgon2() ? "Switch to PBKDF2" : "Upgrade to Argon2id");
  if (!usesArgon2() && !app().services.hasFastArgon2) show("switch-kdf", false);
  openDialog("settings-dialog");
}

async function switchKdf(secret: string, work: Work): Promise<void> {
  if (input("next-passphrase").value)
    throw new Problem("refused", "You typed a new passphrase. Change it first, or clear that field.");
  const kdf = usesArgon2() ? "PBKDF2-SHA-256" : "Argon2id";
  await request({ kind: "rewrap", secret, kdf, ...work });
  closeDialog("settings-dialog");
  toast(`${kdf} now guards your passphrase. Old backups stay as they were.`);
}

async function changeKey(work: Work, submitter: HTMLElement | null): Promise<void> {
  const secret = input("current-passphrase").value;
  if (!secret) throw new Problem("refused", "Enter your current passphrase first.");
  // Enter presses the form's first button, even if that is hidden.
  const pressed = submitter?.hidden
    ? all("#rekey-form button[data-part]").find(({ hidden }) => !hidden)
    : submitter;
  if (pressed === byId("switch-kdf")) return switchKdf(secret, work);
  const withRecovery = pressed === byId("make-recovery");
  // A new passphrase that was typed is never ignored, whichever button is pressed.
  const keepsPassphrase = withRecovery && !input("next-passphrase").value;
  const passphrase = keepsPassphrase ? undefined : readNewPassphrase("next-passphrase", "next-confirm");
  await rekey("settings-dialog", { secret, passphrase, withRecovery, ...work });
}

export function mountSettings(): void {
  onClick("open-settings", () => openSettings("all"));
  onClick("open-recovery", () => openSettings("recovery"));
  onClick("open-kdf", () => openSettings("kdf"));
  onClick("print-recovery", printPage);
  for (const [id, key] of Object.entries(TIMINGS)) {
    input(id).onchange = () =>
      attempt(async () => {
        if (!input(id).reportValidity()) return;
        await saveSettings({ [key]: input(id).valueAsNumber });
        toast("Setting saved.");
      });
  }
  onSubmit("rekey-form", changeKey);
}
