import { all, byId, input, setText, show, wipe } from "./dom.ts";
import { onLock } from "./session.ts";

const whenClosed = new Map<HTMLDialogElement, (() => void) | undefined>();

/** Closing a dialog always wipes it, at once. */
export function closeDialog(id: string): void {
  const dialog = byId<HTMLDialogElement>(id);
  const onClose = whenClosed.get(dialog);
  if (!whenClosed.delete(dialog)) return;
  if (dialog.contains(byId("toast"))) byId("messages").append(byId("toast"));
  dialog.close();
  wipe(dialog);
  onClose?.();
}

/** Opens a modal dialog. `onClose` is called once, however it closes. */
export function openDialog(id: string, onClose?: () => void): void {
  const dialog = byId<HTMLDialogElement>(id);
  whenClosed.set(dialog, onClose);
  if (!dialog.open) dialog.showModal();
}

/** For a dialog that is open while a chart is in some state. `onDismiss` is called if the user closes it. */
export function showDialog(id: string, isWanted: boolean, onDismiss: () => void): void {
  if (isWanted === whenClosed.has(byId(id))) return;
  if (isWanted) openDialog(id, onDismiss);
  else {
    whenClosed.set(byId(id), undefined);
    closeDialog(id);
  }
}

interface Question {
  offerBackup?: boolean;
  text?: string;
}

/** Resolves to "" if the user declines, and else to what they typed, or "yes". */
export function ask(
  title: string,
  detail: string,
  confirm: string,
  { offerBackup, text }: Question = {},
): Promise<string> {
  closeDialog("ask-dialog");
  setText("ask-title", title);
  setText("ask-text", detail);
  setText("ask-confirm", confirm);
  show("ask-backup", offerBackup);
  const field = input("ask-input");
  field.disabled = text === undefined;
  field.hidden = field.disabled;
  field.value = text ?? "";
  return new Promise((resolve) => {
    openDialog("ask-dialog", () => resolve(""));
    byId("ask-dialog").onsubmit = () => {
      resolve(field.disabled ? "yes" : field.value.trim());
      closeDialog("ask-dialog");
    };
  });
}

/** Makes every dialog close on a lock, and stops every form from being sent. */
export function mountDialogs(): void {
  document.addEventListener("submit", (event) => event.preventDefault(), true);
  for (const dialog of all<HTMLDialogElement>("dialog")) {
    const close = (): void => closeDialog(dialog.id);
    dialog.onclose = () => {
      if (!dialog.open) close();
    };
    for (const closer of all("[data-close]", dialog)) closer.addEventListener("click", close);
    onLock(close);
  }
  for (const alias of all("[data-click]"))
    alias.addEventListener("click", () => byId(alias.dataset.click ?? "").click());
}
