import type { Content, Field } from "../../vault/entries/content.ts";
import { all, byId, el, input } from "../page/dom.ts";
import { keepPrivate } from "../page/fields.ts";
import { iconButton } from "../page/messages.ts";

type Control = HTMLInputElement | HTMLTextAreaElement;

// Controls drop or change line breaks. What the user has not touched is read back from here, exactly.
let filled = new WeakMap<Control, { shown: string; exact: string | string[] }>();

function fill<T extends Control>(control: T, exact: string | string[], separator = ""): T {
  control.value = typeof exact === "string" ? exact : exact.join(separator);
  filled.set(control, { shown: control.value, exact });
  return control;
}

function readBack<T extends string | string[]>(control: Control, parse: (typed: string) => T): T {
  const original = filled.get(control);
  return original?.shown === control.value ? (original.exact as T) : parse(control.value);
}

export const splitAt = (separator: string) => (typed: string) => [
  ...new Set(
    typed
      .split(separator)
      .map((part) => part.trim())
      .filter(Boolean),
  ),
];

export function addFieldRow({ name, value, hidden }: Field): HTMLElement {
  const valueBox = fill(keepPrivate(el("textarea", { rows: 1, className: hidden ? "masked" : "" })), value);
  valueBox.dataset.secret = "";
  const hide = el("input", {
    type: "checkbox",
    checked: hidden,
    onchange: () => valueBox.classList.toggle("masked", hide.checked),
  });
  const nameBox = fill(keepPrivate(el("input")), name);
  function remove(): void {
    row.remove();
    byId("add-field").focus();
    byId("editor").dispatchEvent(new Event("input"));
  }
  const row = el(
    "div",
    { className: "row end field" },
    el("label", { className: "grow" }, "Field name", nameBox),
    el("label", { className: "grow" }, "Value", valueBox),
    el("label", { className: "check" }, hide, "Hidden"),
    iconButton("cross", "Remove this field", remove),
  );
  byId("entry-fields").append(row);
  return nameBox;
}

/** Leaves the cursor alone if the field holds this already. */
export function fillPassword(password: string): void {
  if (readBack(input("entry-password"), String) !== password) fill(input("entry-password"), password);
}

export function fillForm(content: Content): void {
  filled = new WeakMap();
  for (const key of ["title", "username", "password", "notes", "totp"] as const)
    fill(input(`entry-${key}`), content[key]);
  fill(input("entry-urls"), content.urls, "\n");
  fill(input("entry-tags"), content.tags, ", ");
  input("entry-favourite").checked = content.favourite;
  byId("entry-fields").replaceChildren();
  for (const field of content.fields) addFieldRow(field);
}

export function readForm(): Partial<Content> {
  const text = (key: string): string => readBack(input(`entry-${key}`), String);
  const fields = all("#entry-fields > *").map((row) => {
    const [name, value, hide] = all<HTMLInputElement>("input, textarea", row) as [
      Control,
      Control,
      HTMLInputElement,
    ];
    return { name: readBack(name, String), value: readBack(value, String), hidden: hide.checked };
  });
  return {
    title: text("title"),
    username: text("username"),
    password: text("password"),
    urls: readBack(input("entry-urls"), splitAt("\n")),
    notes: text("notes"),
    tags: readBack(input("entry-tags"), splitAt(",")),
    favourite: input("entry-favourite").checked,
    totp: text("totp"),
    fields: fields.filter(({ name, value }) => name || value),
  };
}
