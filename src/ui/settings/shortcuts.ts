import type { Entry } from "../../vault/entries/entry.ts";
import { isEditing } from "../entries/editor.ts";
import { focusSearch, moveChoice, targetEntry } from "../entries/list.ts";
import { copyCode, copyPassword } from "../entries/values.ts";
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
  c: ["Copy password", onEntry(copyPassword)],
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

function onKey(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  if (event.key === "Escape" && target === byId("search") && !input("search").value) target.blur();
  // Someone who has tabbed past a field may type on without looking.
  const isTyping = target.matches?.("#search, select, form:not(#list-pane) *") || isEditing();
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]"))
    return;
  const key = letterOf(event);
  const shortcut = SHORTCUTS[key];
  if (!shortcut || !input("use-shortcuts").checked || !(shownData() || "g?".includes(key))) return;
  event.preventDefault();
  attempt(shortcut[1]);
}

/** Keys that choose among an input method's candidates are not for the page. Safari marks the last by 229 alone. */
function leaveToInputMethod(event: KeyboardEvent): void {
  if (!event.isComposing && event.keyCode !== 229) return;
  event.stopPropagation();
  if (event.key === "Enter" || event.key === "Escape") event.preventDefault();
}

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
