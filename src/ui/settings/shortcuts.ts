import type { Entry } from "../../vault/entries/entry.ts";
import { isEditing } from "../entries/editor.ts";
import { moveChoice, targetEntry } from "../entries/list.ts";
import { focusSearch } from "../entries/list-focus.ts";
import { copyMainValue } from "../entries/row.ts";
import { chosenRow } from "../entries/rows.ts";
import { copyCode } from "../entries/values.ts";
import { copy } from "../page/clipboard.ts";
import { openDialog } from "../page/dialogs.ts";
import { byId, el, input, letterOf } from "../page/dom.ts";
import { attempt, onClick } from "../page/messages.ts";
import { app, onUnlock, saveSettings, shownData } from "../page/session.ts";

const onEntry = (action: (entry: Entry) => unknown) => () => {
  const entry = targetEntry();
  return entry && action(entry);
};

// No Ctrl, Alt or ⌘: those belong to the browser.
const SHORTCUTS: Record<string, [string, () => unknown]> = {
  s: ["Search", focusSearch],
  j: ["Next entry (or ↓ in the list)", () => moveChoice(1)],
  k: ["Previous entry (or ↑ in the list)", () => moveChoice(-1)],
  c: ["Copy password (or a card's number, or a note)", onEntry(copyMainValue)],
  u: ["Copy username", onEntry(({ content }) => copy(content.username, "Username", false))],
  t: ["Copy one-time code", onEntry(({ content }) => copyCode(content.totp))],
  n: ["New entry", () => app().edit()],
  g: ["Generate", () => byId("generate").click()],
  l: ["Lock", () => app().lock()],
  "?": ["This list", listShortcuts],
};

function listShortcuts(): void {
  const rows = Object.entries(SHORTCUTS).flatMap(([key, [label]]) => [
    el("dt", {}, el("kbd", {}, key)),
    el("dd", {}, label),
  ]);
  byId("shortcut-list").replaceChildren(...rows);
  openDialog("shortcuts-dialog");
}

/** Someone who has tabbed past a field may type on without looking, so a form's buttons count too. */
const isTyping = (target: HTMLElement): boolean =>
  target.matches("#search, select, textarea, form:not(#list-pane) *, #entry-pane input") || isEditing();

/**
 * Shortcuts work only where the user has put the focus on an entry. It may fall anywhere else by itself, and
 * the letters of a site's name would then copy, add and lock.
 */
function shortcutFor(key: string, target: HTMLElement): (() => unknown) | undefined {
  const isOnEntry = shownData() && target.closest("#scroller, #entry-pane");
  const isGenerating = key === "g" && target.closest("#generator, body:not(.has-vault)");
  return isOnEntry || isGenerating || key === "?" ? SHORTCUTS[key]?.[1] : undefined;
}

function onKey(event: KeyboardEvent): void {
  const target = event.target instanceof HTMLElement ? event.target : document.body;
  if (event.key === "Escape" && target === byId("search") && !input("search").value) {
    (chosenRow() ?? byId("scroller")).focus();
  }
  const isTaken = event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]");
  if (isTaken || isTyping(target) || !input("use-shortcuts").checked) return;
  const shortcut = shortcutFor(letterOf(event), target);
  if (shortcut) {
    event.preventDefault();
    attempt(shortcut);
  } else if (shownData() && /^[\p{L}\d]$/u.test(event.key)) {
    // The browser then types the letter where the focus has gone.
    focusSearch();
  }
}

/** Keys that choose among an input method's candidates are not for the page. Safari marks the last by 229 alone. */
function leaveToInputMethod(event: KeyboardEvent): void {
  if (!event.isComposing && event.keyCode !== 229) return;
  event.stopPropagation();
  if (event.key === "Enter" || event.key === "Escape") event.preventDefault();
}

/** Listens for single keys, and connects the list of them. */
export function mountShortcuts(): void {
  const toggle = input("use-shortcuts");
  toggle.checked = true;
  toggle.onchange = () => attempt(() => saveSettings({ shortcuts: toggle.checked }));
  onUnlock(() => {
    if (shownData()?.settings.shortcuts === false) toggle.checked = false;
  });
  onClick("open-shortcuts", listShortcuts);
  addEventListener("keydown", leaveToInputMethod, true);
  addEventListener("keydown", onKey);
}
