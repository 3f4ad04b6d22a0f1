// An entry's extra fields in the editor. Those that its kind names get a label; the others a row with a name to type.
import type { Field } from "../../vault/entries/fields.ts";
import { KINDS, type Kind, type NamedField } from "../../vault/entries/kinds.ts";
import { byId, el } from "../page/dom.ts";
import { keepPrivate } from "../page/fields.ts";
import { iconButton } from "../page/messages.ts";
import { type Control, fill, readBack } from "./exact-values.ts";

interface Row {
  element: HTMLElement;
  /** Null if there is nothing in the row to keep. */
  read(): Field | null;
}

/** In the order in which the entry stores its fields, which a kind's layout does not change. */
let rows: Row[] = [];

function revealButton(name: string, box: Control): HTMLElement {
  const reveal = iconButton("eye", `Show: ${name}`, () => {
    reveal.ariaPressed = String(!box.classList.toggle("masked"));
  });
  reveal.ariaPressed = "false";
  return reveal;
}

function namedRow(named: NamedField, stored?: Field): Row {
  const { name, keyboard = "text", example = "" } = named;
  const hidden = stored?.hidden ?? named.hidden === true;
  const isMasked = hidden || named.hidden === true;
  const isMultiline = named.isMultiline || stored?.value.includes("\n");
  const box = keepPrivate(isMultiline ? el("textarea", { rows: 2 }) : el("input"));
  Object.assign(box, { inputMode: keyboard, placeholder: example, dir: "auto" });
  box.classList.toggle("masked", isMasked);
  box.toggleAttribute("data-secret", isMasked);
  fill(box, stored?.value ?? "");
  const label = el("label", { className: "grow" }, name, box);
  return {
    element: el("div", { className: "row end" }, label, isMasked && revealButton(name, box)),
    read() {
      const value = readBack(box, String);
      return value === "" && stored?.value !== "" ? null : { ...stored, name, value, hidden };
    },
  };
}

function freeRow(stored: Field): Row {
  const nameBox = fill(keepPrivate(el("input")), stored.name);
  const valueBox = fill(keepPrivate(el("textarea", { rows: 1 })), stored.value);
  valueBox.dataset.secret = "";
  const followHide = (): boolean => valueBox.classList.toggle("masked", hide.checked);
  const hide = el("input", { type: "checkbox", checked: stored.hidden, onchange: followHide });
  followHide();
  function remove(): void {
    element.remove();
    rows = rows.filter((row) => row.element !== element);
    byId("add-field").focus();
    byId("editor").dispatchEvent(new Event("input"));
  }
  const element = el(
    "div",
    { className: "row end field" },
    el("label", { className: "grow" }, "Field name", nameBox),
    el("label", { className: "grow" }, "Value", valueBox),
    el("label", { className: "check" }, hide, "Hidden"),
    iconButton("cross", "Remove this field", remove),
  );
  function read(): Field | null {
    const [name, value] = [readBack(nameBox, String), readBack(valueBox, String)];
    return name || value ? { ...stored, name, value, hidden: hide.checked } : null;
  }
  return { element, read };
}

/** Draws a row for each field, and an empty one for each that the kind names and the entry lacks. */
export function fillFieldRows(kind: Kind, fields: Field[]): void {
  const { named } = KINDS[kind];
  const places = named.map(({ name }) => fields.findIndex((field) => field.name === name));
  const namedRows = named.map((one, index) => namedRow(one, fields[places[index] as number]));
  const stored = fields.map((field, place) => namedRows[places.indexOf(place)] ?? freeRow(field));
  rows = [...new Set([...stored, ...namedRows])];
  const elementsOf = (some: Row[]): HTMLElement[] => some.map(({ element }) => element);
  byId("entry-named").replaceChildren(...elementsOf(namedRows));
  byId("entry-fields").replaceChildren(...elementsOf(stored.filter((row) => !namedRows.includes(row))));
}

/** Adds an empty row, and puts the cursor in it. */
export function addFieldRow(): void {
  const row = freeRow({ name: "", value: "", hidden: false });
  rows.push(row);
  byId("entry-fields").append(row.element);
  row.element.querySelector("input")?.focus();
}

/** The fields as they are typed, without the empty rows. */
export const readFieldRows = (): Field[] => rows.flatMap((row) => row.read() ?? []);
