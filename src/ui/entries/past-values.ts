// The values that an entry has besides those it shows: the sides of a conflict, and its history.
import { choices, type Entry } from "../../vault/entries/entry.ts";
import { ruleOf, type Values } from "../../vault/entries/fields.ts";
import { historyOf, type PastChange } from "../../vault/entries/history.ts";
import { joinNotes, setValues } from "../../vault/entries/tidying.ts";
import type { Save } from "../../vault/entries/writes.ts";
import { dateOf, el } from "../page/dom.ts";
import { button, toast } from "../page/messages.ts";
import { request, shownData } from "../page/session.ts";
import { type Naming, valueItems, writingButtons } from "./values.ts";

const IN_HISTORY = "Saved. The other value is in the history.";

/** The time of a save, and the device's name if the vault knows it. */
function whenAndWhere({ at, device = "" }: Pick<Save, "at" | "device">): string {
  const name = shownData()?.devices[device]?.name;
  return name ? `${dateOf(at)} on ${name}` : dateOf(at);
}

function saveButton(label: string, entry: Entry, values: Values, done: string): HTMLElement {
  return button(label, async () => {
    await request({ kind: "edit", change: setValues(entry, values) });
    toast(done);
  });
}

function keepButton(entry: Entry, field: string, value: unknown, name: string): HTMLElement {
  const values = { [field]: value };
  if (field !== "trashed") return saveButton(`Keep ${name.toLowerCase()}`, entry, values, IN_HISTORY);
  return saveButton(value ? "Move it to the trash" : "Keep the entry", entry, values, "Saved.");
}

function conflictSide(entry: Entry, field: string, save: Save, number: number): HTMLElement {
  const numbered: Naming = (label) => `${label} ${number}`;
  const items = valueItems(field, save.values[field], numbered);
  return el(
    "div",
    { className: "stack" },
    ...items,
    el("p", { className: "hint" }, `${items.length > 0 ? "Saved" : "Emptied"} ${whenAndWhere(save)}`),
    writingButtons(keepButton(entry, field, save.values[field], numbered(ruleOf(field).label))),
  );
}

function causeOf(field: string): string {
  if (field === "trashed") return "This entry was deleted in one place and edited in another. Choose one.";
  if (field === "pending")
    return "The password was being changed in two places. Keep what you gave the site last.";
  return `${ruleOf(field).label} was changed in two places. Choose one.`;
}

/** Each value that the field has, with where it was saved and a button to keep it. */
export function conflictBox(entry: Entry, field: string): HTMLElement {
  const saves = choices(entry.writes, field);
  const sides = saves.map((save, index) => conflictSide(entry, field, save, index + 1));
  const box = el(
    "div",
    { className: "banner stack" },
    el("strong", {}, causeOf(field)),
    el("div", { className: "pair fluid" }, ...sides),
  );
  if (field === "notes") {
    const notes = saves.map(({ values }) => values.notes ?? "").reduceRight(joinNotes);
    box.append(
      writingButtons(saveButton(saves.length > 2 ? "Keep all" : "Keep both", entry, { notes }, "Saved.")),
    );
  }
  return box;
}

function pastChange(entry: Entry, change: PastChange, number: number): HTMLElement {
  const { field, was } = change;
  const { label } = ruleOf(field);
  if (was === undefined) return el("p", {}, `${label} set ${whenAndWhere(change)}.`);
  const isUnused = field === "pending";
  const naming: Naming = (name) => `${isUnused ? "Unused" : "Earlier"} ${name.toLowerCase()} ${number}`;
  const use = isUnused
    ? saveButton("Make it the password", entry, { password: was as Values["password"] }, IN_HISTORY)
    : saveButton("Use this again", entry, { [field]: was }, IN_HISTORY);
  use.ariaLabel = `${use.textContent}: ${naming(label).toLowerCase()}`;
  const told = isUnused
    ? `A new password was refused or given up ${whenAndWhere(change)}:`
    : `${label} changed ${whenAndWhere(change)}. Before:`;
  return el("div", {}, el("p", {}, told), ...valueItems(field, was, naming), writingButtons(use));
}

/** The entry's history, which is drawn when it is first opened. Nothing if it has none. */
export function historyBox(entry: Entry): HTMLElement | "" {
  const changes = historyOf(entry);
  if (changes.length === 0) return "";
  const box = el("details", {}, el("summary", {}, `History (${changes.length})`));
  function fill(): void {
    const rows = changes.map((change, index) => pastChange(entry, change, index + 1));
    box.append(el("div", { className: "stack" }, ...rows));
  }
  box.addEventListener("toggle", fill, { once: true });
  return box;
}
