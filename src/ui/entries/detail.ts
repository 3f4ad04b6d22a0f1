import { displayTitle, valuesOf } from "../../vault/entries/content.ts";
import { choices, type Entry } from "../../vault/entries/entry.ts";
import { historyOf, type PastChange } from "../../vault/entries/history.ts";
import { asShown } from "../../vault/entries/kind-values.ts";
import { setField } from "../../vault/entries/tidying.ts";
import { byId, dateOf, el, hasChanged } from "../page/dom.ts";
import { button, iconButton, toast } from "../page/messages.ts";
import { app, request } from "../page/session.ts";
import { askToErase, moveTo } from "./actions.ts";
import { codeItem, FIELD_NAMES, valueItems } from "./values.ts";

const STAR = "[title=Favourite]";

function actions(...buttons: HTMLElement[]): HTMLElement {
  const row = el("div", { className: "row" }, ...buttons);
  row.dataset.writes = "";
  return row;
}

const give = (entry: Entry, field: string, value: unknown): Promise<unknown> =>
  request({ kind: "edit", change: setField(entry, field, value) });

function useButton(label: string, entry: Entry, field: string, value: unknown): HTMLElement {
  async function use(): Promise<void> {
    await give(entry, field, value);
    toast(field === "trashed" ? "Saved." : "Saved. The other value is in the history.");
  }
  return actions(button(label, use));
}

function conflictBox(entry: Entry, field: string): HTMLElement {
  const sides = choices(entry.writes, field).map(({ at, values }) => {
    const items = valueItems(field, values[field]);
    const hint = el("p", { className: "hint" }, `${items.length > 0 ? "Saved" : "Emptied"} ${dateOf(at)}`);
    return el(
      "div",
      { className: "stack" },
      ...items,
      hint,
      useButton("Keep this", entry, field, values[field]),
    );
  });
  const cause =
    field === "trashed"
      ? "This entry was deleted in one place and edited in another"
      : `${FIELD_NAMES[field]} was changed in two places`;
  return el(
    "div",
    { className: "banner" },
    el("strong", {}, `${cause}. Choose one.`),
    el("div", { className: "pair" }, ...sides),
  );
}

function pastChange(entry: Entry, { field, at, was }: PastChange): HTMLElement {
  const told = `${FIELD_NAMES[field]} ${was === undefined ? "set" : "changed"} ${dateOf(at)}.`;
  if (was === undefined) return el("p", {}, told);
  return el(
    "div",
    {},
    el("p", {}, `${told} Before:`),
    ...valueItems(field, was),
    useButton("Use this again", entry, field, was),
  );
}

function historyBox(entry: Entry): HTMLElement | "" {
  const changes = historyOf(entry);
  if (changes.length === 0) return "";
  const box = el("details", {}, el("summary", {}, `History (${changes.length})`));
  const fill = (): void =>
    box.append(el("div", { className: "stack" }, ...changes.map((change) => pastChange(entry, change))));
  box.addEventListener("toggle", fill, { once: true });
  return box;
}

function entryActions(entry: Entry): HTMLElement {
  if (entry.trashed) {
    return actions(
      button("Put back", () => moveTo([entry], false)),
      button("Delete for good", () => askToErase([entry])),
    );
  }
  const { favourite } = entry.content;
  const star = iconButton("star", "Favourite", () => give(entry, "favourite", !favourite));
  star.ariaPressed = String(favourite);
  star.classList.toggle("starred", favourite);
  const edit = button("Edit", () => app().edit(entry.id));
  edit.id = "edit-entry";
  return actions(
    star,
    edit,
    button("Delete", () => moveTo([entry], true)),
  );
}

function currentItems({ content, conflicts }: Entry): HTMLElement[] {
  const values = valuesOf(asShown(content));
  return ["username", "password", "totp", "urls", "fields", "notes", "tags"].flatMap((field) => {
    if (conflicts.includes(field)) return [];
    return field === "totp" && content.totp ? codeItem(content.totp) : valueItems(field, values[field]);
  });
}

export function drawDetail(entry: Entry | undefined, leave: () => void): void {
  if (!hasChanged("detail", entry)) return;
  const detail = byId("detail");
  const wasOnStar = document.activeElement?.matches(STAR);
  const hadFocus = detail.contains(document.activeElement);
  if (!entry) {
    detail.replaceChildren(el("p", { className: "hint nothing" }, "Choose an entry to see it here."));
    if (hadFocus) leave();
    return;
  }
  const heading = el("h3", { className: "grow", dir: "auto", tabIndex: -1 }, displayTitle(entry.content));
  detail.replaceChildren(
    el("div", { className: "back" }, button("← All entries", leave, "quiet")),
    el("div", { className: "row" }, heading, entryActions(entry)),
    ...entry.conflicts.map((field) => conflictBox(entry, field)),
    el("div", {}, ...currentItems(entry)),
    el(
      "p",
      { className: "hint" },
      `Created ${dateOf(entry.writes.createdAt)}. Changed ${dateOf(entry.content.at)}.`,
    ),
    historyBox(entry),
  );
  if (hadFocus) ((wasOnStar && detail.querySelector<HTMLElement>(STAR)) || heading).focus();
}
