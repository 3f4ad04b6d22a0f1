import { all, byId, setText, show, wipe } from "./dom.ts";
import { onLock } from "./session.ts";

const whenClosed = new Map<HTMLDialogElement, (() => void) | undefined>();

/** Closing a dialog always wipes it, at once. */
export function closeDialog(id: string): void {
  const dialog = byId<HTMLDialogElement>(id);
  if (dialog.contains(byId("toast"))) byId("messages").append(byId("toast"));
  dialog.close();
  wipe(dialog);
  whenClosed.get(dialog)?.();
  whenClosed.delete(dialog);
}

export function openDialog(id: string, onClose?: () => void): void {
  whenClosed.set(byId(id), onClose);
  byId<HTMLDialogElement>(id).showModal();
}

/** `offerBackup` adds a button that downloads the stored vault before it is overwritten. */
export function ask(title: string, text: string, confirm: string, offerBackup = false): Promise<boolean> {
  closeDialog("ask-dialog");
  setText("ask-title", title);
  setText("ask-text", text);
  setText("ask-confirm", confirm);
  show("ask-backup", offerBackup);
  return new Promise((resolve) => {
    openDialog("ask-dialog", () => resolve(false));
    byId("ask-dialog").onsubmit = () => {
      resolve(true);
      closeDialog("ask-dialog");
    };
  });
}

export function mountDialogs(): void {
  document.addEventListener("submit", (event) => event.preventDefault(), true);
  for (const dialog of all<HTMLDialogElement>("dialog")) {
    const close = (): void => closeDialog(dialog.id);
    dialog.onclose = () => dialog.open || close();
    for (const closer of all("[data-close]", dialog)) closer.addEventListener("click", close);
    onLock(close);
  }
}
