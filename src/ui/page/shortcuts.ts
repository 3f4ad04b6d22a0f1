import type { Version } from "../../vault/entries/content.ts";
import { latest } from "../../vault/entries/entry.ts";
import { copyCode } from "../entries/detail.ts";
import { addEntry, isEditing } from "../entries/editor.ts";
import { focusSearch, moveChoice, targetEntry } from "../entries/list.ts";
import { copy } from "./clipboard.ts";
import { openDialog } from "./dialogs.ts";
import { byId, el, input } from "./dom.ts";
import { attempt, onClick } from "./messages.ts";
import { onUnlock, request, saveSettings, shownVault } from "./session.ts";

const onEntry = (action: (version: Version) => unknown) => () => {
  const entry = targetEntry();
  return entry && action(latest(entry));
};

// No Ctrl, Alt or ⌘: those belong to the browser.
const SHORTCUTS: Record<string, [string, () => unknown]> = {
  s: ["Search", focusSearch],
  j: ["Next entry (or ↓ in the list)", () => moveChoice(1)],
  k: ["Previous entry (or ↑ in the list)", () => moveChoice(-1)],
  c: ["Copy password", onEntry(({ password }) => copy(password, "Password", true))],
  u: ["Copy username", onEntry(({ username }) => copy(username, "Username", false))],
  t: ["Copy one-time code", onEntry(({ totp }) => copyCode(totp))],
  n: ["New entry", addEntry],
  g: ["Generate", () => byId(isEditing() ? "entry-generate" : "generate").click()],
  l: ["Lock", () => request({ kind: "lock" })],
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
  const isTyping = target.matches?.(
    "textarea, select, input:not([type=radio], [type=checkbox], [type=range])",
  );
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]"))
    return;
  const key = event.key?.toLowerCase();
  const shortcut = Object.hasOwn(SHORTCUTS, key) && SHORTCUTS[key];
  if (!shortcut || !input("use-shortcuts").checked || !(shownVault() || "g?".includes(key))) return;
  event.preventDefault();
  attempt(shortcut[1]);
}

export function mountShortcuts(): void {
  const toggle = input("use-shortcuts");
  toggle.checked = true;
  toggle.onchange = () => attempt(() => saveSettings({ shortcuts: toggle.checked }));
  onUnlock(() => (toggle.checked &&= shownVault()?.contents.settings.shortcuts !== false));
  onClick("open-shortcuts", listShortcuts);
  addEventListener("keydown", onKey);
}
