import { Problem } from "../../base/problem.ts";
import { readNewPassphrase, rekey } from "../gate/passphrase.ts";
import { openDialog } from "../page/dialogs.ts";
import { byId, input, setText } from "../page/dom.ts";
import { attempt, onClick, onSubmit, toast } from "../page/messages.ts";
import { context, saveSettings, shownVault } from "../page/session.ts";

const TIMINGS = { "lock-minutes": "lockMinutes", "clipboard-seconds": "clipboardSeconds" } as const;

function openSettings(): void {
  const { hasRecovery, hasEarlier } = context().found;
  for (const [id, key] of Object.entries(TIMINGS))
    input(id).value = String(shownVault()?.contents.settings[key]);
  const recovery = hasRecovery
    ? "You have a recovery key. Either button replaces it, and shows the new one."
    : "A recovery key opens the vault if you forget the passphrase. You have none yet.";
  setText(
    "rekey-notes",
    `${recovery}${hasEarlier ? " Both also discard the earlier copy, so the last import can no longer be undone." : ""}`,
  );
  openDialog("settings-dialog");
}

export function mountSettings(): void {
  onClick("open-settings", openSettings);
  onClick("print-recovery", () => print());
  for (const [id, key] of Object.entries(TIMINGS)) {
    input(id).onchange = () =>
      attempt(async () => {
        if (!input(id).reportValidity()) return;
        await saveSettings({ [key]: input(id).valueAsNumber });
        toast("Setting saved.");
      });
  }
  onSubmit("rekey-form", async (submitter) => {
    const secret = input("current-passphrase").value;
    if (!secret) throw new Problem("refused", "Enter your current passphrase first.");
    const isForKey = submitter === byId("make-recovery");
    // A new passphrase that was typed is never ignored, whichever button is pressed.
    const passphrase =
      isForKey && !input("next-passphrase").value
        ? undefined
        : readNewPassphrase("next-passphrase", "next-confirm");
    await rekey("settings-dialog", { secret, passphrase }, isForKey || context().found.hasRecovery);
  });
}
