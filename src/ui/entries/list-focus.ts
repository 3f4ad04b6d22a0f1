// Where the keyboard's focus goes in the vault.
import { byId, input } from "../page/dom.ts";
import { shownData } from "../page/session.ts";
import { setReading, showView } from "../page/views.ts";
import { isEditing } from "./editor.ts";

const KEY_STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

/** By how many rows a key in the list or its search moves the choice down. It is 0 for any other key. */
export function rowsToMove({ target, key, altKey, ctrlKey, metaKey }: KeyboardEvent): number {
  if (altKey || ctrlKey || metaKey) return 0;
  if (target === byId("search")) return key === "ArrowDown" ? -Infinity : 0;
  return (target as HTMLElement).closest("li") ? (KEY_STEPS[key] ?? 0) : 0;
}

/** Brings the list on screen, and selects the text of its search. */
export function focusSearch(): void {
  showView("vault");
  setReading(false);
  input("search").focus();
  input("search").select();
}

const openDialog = (): Element | null => document.querySelector("dialog[open]");

/** Gives the focus to the search of a vault that has just opened. After a restore, that waits for its dialog. */
export async function focusOpenedVault(): Promise<void> {
  // After the rows are drawn, so that the page is laid out once.
  await null;
  for (let dialog = openDialog(); dialog; dialog = openDialog()) {
    await new Promise((closed) => dialog?.addEventListener("close", closed, { once: true }));
  }
  if (!shownData() || isEditing() || byId("entry-pane").contains(document.activeElement)) return;
  // On a phone, focus in the search field would cover the list with the keyboard.
  byId(matchMedia("(pointer: coarse)").matches ? "vault-heading" : "search").focus();
}
