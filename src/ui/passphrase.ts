import { Problem } from "../vault/problem.ts";
import { newRecoveryKey } from "../vault/slots.ts";
import { passphraseObjection } from "../vault/strength.ts";
import { closeDialog, openDialog } from "./dialogs.ts";
import { byId, drawSecret, input } from "./dom.ts";
import { toast } from "./messages.ts";
import { request, shownVault } from "./session.ts";
import { estimate } from "./words.ts";

/** The passphrase typed in both fields, or a Problem that says what is wrong with it. */
export function readNewPassphrase(id: string, confirmId: string): string {
  const passphrase = input(id).value;
  const objection = passphraseObjection(passphrase, estimate);
  if (!objection && passphrase.normalize("NFC") === input(confirmId).value.normalize("NFC"))
    return passphrase;
  input(objection ? id : confirmId).focus();
  throw new Problem("refused", objection || "The two passphrases do not match. Type them again.");
}

/** Gives the vault a new key, then closes the dialog that asked and shows the new recovery key, if any. */
export async function rekey(
  dialogId: string,
  secrets: { secret: string; passphrase?: string },
  withRecovery: boolean,
): Promise<void> {
  const recoveryKey = withRecovery ? newRecoveryKey() : undefined;
  await request({ kind: "rekey", ...secrets, recoveryKey });
  closeDialog(dialogId);
  if (recoveryKey && !shownVault())
    return toast("The vault locked before it could show its new recovery key. Make another in Settings.");
  if (recoveryKey) {
    drawSecret(byId("recovery-key"), recoveryKey, true);
    openDialog("recovery-dialog");
  }
  if (secrets.passphrase)
    toast(
      "Passphrase changed. Old backups still open with the old one, so make a new backup and delete them.",
    );
}
