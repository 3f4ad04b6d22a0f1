// The list of recovery keys, and the emergency sheet that shows a new one.
import { printPage } from "../../doors/print.ts";
import type { PrintedKey } from "../../machine/vault/key-changes.ts";
import type { RecoveryLabel } from "../../vault/keys/recovery.ts";
import { openDialog } from "../page/dialogs.ts";
import { byId, dateOf, drawSecret, el, hasChanged, setText } from "../page/dom.ts";
import { button, onClick, showError } from "../page/messages.ts";
import { isWritable, onDraw, shownData, vaultContext } from "../page/session.ts";
import { describeRecoveryKey, openSettings } from "../settings/settings.ts";

function warnIfLocked(name: string): void {
  if (shownData()) return;
  const warning = `The lock hid your new recovery key, “${name}”. Unless you have all of it, remove it and make another.`;
  showError(byId("unlock-form"), warning);
}

/** Shows a new recovery key on its emergency sheet. This is the only time that it can be shown. */
export function showRecoveryKey({ text, name }: PrintedKey): void {
  warnIfLocked(name);
  if (!shownData()) return;
  const vault = vaultContext().status.header?.vaultName;
  setText("recovery-about", `Recovery key “${name}” for ${vault}, made ${dateOf(Date.now())}`);
  drawSecret(byId("recovery-key"), text, true);
  // The lock that closes the dialog also wipes the page, so the warning comes after it.
  openDialog("recovery-dialog", () => queueMicrotask(() => warnIfLocked(name)));
  // On a small screen, the focus on the first button would scroll the key out of view.
  byId("recovery-title").focus();
}

function keyRow(key: RecoveryLabel): HTMLElement {
  const remove = button("Remove", () => openSettings("removal", key.id), "quiet");
  remove.ariaLabel = `Remove ${key.name}`;
  return el(
    "li",
    { className: "row item" },
    el("p", { className: "grow hint" }, describeRecoveryKey(key)),
    remove,
  );
}

function drawRecoveryKeys(): void {
  const keys = isWritable() ? vaultContext().status.recoveryKeys : [];
  const purpose = "opens the vault if you forget the passphrase";
  setText(
    "recovery-status",
    keys.length > 0 ? `Each ${purpose}, until you remove it.` : `A printed key ${purpose}.`,
  );
  if (hasChanged("recovery keys", JSON.stringify(keys)))
    byId("recovery-keys").replaceChildren(...keys.map(keyRow));
}

export function mountRecovery(): void {
  onDraw(drawRecoveryKeys);
  onClick("open-recovery", () => openSettings("recovery"));
  onClick("print-recovery", printPage);
}
