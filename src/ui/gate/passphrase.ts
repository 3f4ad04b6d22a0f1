import { Problem } from "../../base/problem.ts";
import { passphraseObjection } from "../../insight/strength.ts";
import type { RequestOf } from "../../machine/vault/types.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, drawSecret, input } from "../page/dom.ts";
import { showError, toast } from "../page/messages.ts";
import { request, shownData } from "../page/session.ts";
import { estimate } from "../page/words.ts";

export function readNewPassphrase(id: string, confirmId: string): string {
  const passphrase = input(id).value;
  const objection = passphraseObjection(passphrase, estimate);
  if (!objection && passphrase.normalize("NFC") === input(confirmId).value.normalize("NFC"))
    return passphrase;
  input(objection ? id : confirmId).focus();
  throw new Problem("refused", objection || "The two passphrases do not match. Type them again.");
}

function warnIfLocked(): void {
  if (!shownData())
    showError(
      byId("unlock-form"),
      "The lock hid your new recovery key. Unless you have all of it, make another in Settings.",
    );
}

export async function rekey(dialogId: string, asked: Omit<RequestOf<"rekey">, "kind">): Promise<void> {
  const recoveryKey = (await request({ kind: "rekey", ...asked })) as string | undefined;
  closeDialog(dialogId);
  if (recoveryKey && shownData()) {
    drawSecret(byId("recovery-key"), recoveryKey, true);
    // The lock that closes the dialog also wipes the page, so the warning comes after it.
    openDialog("recovery-dialog", () => queueMicrotask(warnIfLocked));
  } else if (recoveryKey) warnIfLocked();
  if (!asked.passphrase) return;
  toast("Passphrase changed. Old backups still open with the old one, so make a new backup and delete them.");
}
