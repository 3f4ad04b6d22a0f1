// The pane of the chosen entry.
import { type Content, displayTitle, valuesOf } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import type { Field, FieldName } from "../../vault/entries/fields.ts";
import { asShown, expiryOf, kindOf, namedValue } from "../../vault/entries/kind-values.ts";
import { KINDS } from "../../vault/entries/kinds.ts";
import { setField } from "../../vault/entries/tidying.ts";
import { byId, dateOf, el, hasChanged } from "../page/dom.ts";
import { button, iconButton } from "../page/messages.ts";
import { app, request, shownData } from "../page/session.ts";
import { askToErase, moveTo } from "./actions.ts";
import { changeBox, startChange } from "./change.ts";
import { healthNote } from "./health-note.ts";
import { conflictBox, historyBox } from "./past-values.ts";
import { codeItem, valueItems, writingButtons } from "./values.ts";

const STAR = "[title=Favourite]";

/** The fields that follow those which the kind names, in their order. */
const LISTED: FieldName[] = ["username", "password", "totp", "urls", "fields", "notes", "expires", "tags"];

type Offer = (entry: Entry) => HTMLElement | null;

const offers: Offer[] = [];

/** Adds a button under the values of each entry outside the trash for which `offer` makes one. */
export const offerOnEntry = (offer: Offer): unknown => offers.push(offer);

const give = (entry: Entry, field: FieldName, value: unknown): Promise<unknown> =>
  request({ kind: "edit", change: setField(entry, field, value) });

function entryActions(entry: Entry): HTMLElement {
  if (entry.trashed) {
    return writingButtons(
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
  return writingButtons(
    star,
    edit,
    button("Delete", () => moveTo([entry], true)),
  );
}

function changeButton(entry: Entry): HTMLElement | null {
  if (!entry.content.password && kindOf(entry.content) !== "login") return null;
  const change = button("Change password", () => startChange(entry));
  change.id = "change-password";
  change.dataset.writes = "";
  return change;
}

/** The fields that the kind names, in its order and hidden where it hides them, and then the others. */
function splitFields(content: Content): [named: Field[], others: Field[]] {
  const { named } = KINDS[kindOf(content)];
  const own = named.flatMap(({ name, hidden }) =>
    content.fields.flatMap((field) =>
      field.name === name ? { ...field, hidden: hidden ?? field.hidden } : [],
    ),
  );
  return [own, content.fields.filter((field) => !named.some(({ name }) => name === field.name))];
}

function currentItems({ content, conflicts }: Entry): HTMLElement[] {
  const [named, fields] = splitFields(asShown(content));
  const values = valuesOf({ ...content, fields });
  const listed = LISTED.filter((field) => !conflicts.includes(field)).flatMap((field) =>
    field === "totp" && content.totp ? codeItem(content.totp) : valueItems(field, values[field]),
  );
  return [...valueItems("fields", named), ...listed];
}

/** Says so if a card has an expiry that names no month, since Health would never warn of it. */
function expiryNote(content: Content): HTMLElement | "" {
  if (kindOf(content) !== "card" || !namedValue(content, "Expiry") || expiryOf(content)) return "";
  return el("p", { className: "hint warning" }, "Health cannot read this card's expiry. Write it as MM/YY.");
}

function partsOf(entry: Entry): (HTMLElement | "")[] {
  const { content, writes, conflicts, trashed } = entry;
  const heading = el("h3", { className: "grow", dir: "auto", tabIndex: -1 }, displayTitle(content));
  const kind = KINDS[kindOf(content)].label;
  return [
    el("div", { className: "row" }, heading, entryActions(entry)),
    ...conflicts.map((field) => conflictBox(entry, field)),
    changeBox(entry),
    healthNote(),
    el("div", {}, ...currentItems(entry)),
    expiryNote(content),
    trashed ? "" : el("div", { className: "row" }, ...[changeButton, ...offers].map((offer) => offer(entry))),
    el(
      "p",
      { className: "hint" },
      `${kind}. Created ${dateOf(writes.createdAt)}. Changed ${dateOf(content.at)}.`,
    ),
    historyBox(entry),
  ];
}

/** Gives a function that puts the focus back in the pane after a redraw, as near as it can to where it was. */
function focusKeeper(detail: HTMLElement): () => void {
  const active = document.activeElement;
  if (!detail.contains(active)) return () => {};
  const wanted = [
    active?.matches(STAR) && STAR,
    active?.closest("#change, #change-password") && "#change h4",
    "h3",
  ];
  return () => {
    const found = wanted.map((query) => (query ? detail.querySelector<HTMLElement>(query) : null));
    found.find(Boolean)?.focus();
  };
}

/** Draws the chosen entry. `leave` goes back to the list. */
export function drawDetail(entry: Entry | undefined, leave: () => void): void {
  if (!hasChanged("detail", entry, JSON.stringify(shownData()?.devices))) return;
  const detail = byId("detail");
  if (!entry) {
    const hadFocus = detail.contains(document.activeElement);
    detail.replaceChildren(el("p", { className: "hint nothing" }, "Choose an entry to see it here."));
    if (hadFocus) leave();
    return;
  }
  const restoreFocus = focusKeeper(detail);
  detail.replaceChildren(
    el("div", { className: "back" }, button("← All entries", leave, "quiet")),
    ...partsOf(entry),
  );
  restoreFocus();
}
