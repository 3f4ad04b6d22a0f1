// The editor's controls: filling them from a content, and reading them back.
import type { Content } from "../../vault/entries/content.ts";
import { kindOf } from "../../vault/entries/kind-values.ts";
import { KINDS, type Kind, type OptionalField } from "../../vault/entries/kinds.ts";
import { all, byId, el, input } from "../page/dom.ts";
import { fill, forgetFilled, readBack } from "./exact-values.ts";
import { fillFieldRows, readFieldRows } from "./field-rows.ts";

/** How the editor holds each field: as the plain text of `#entry-<field>`, by code of its own below, or not at all. */
const CONTROLS: {
  [Name in keyof Content]: "own" | "none" | (Content[Name] extends string ? "text" : never);
} = {
  title: "text",
  username: "text",
  password: "text",
  notes: "text",
  totp: "text",
  expires: "text",
  kind: "own",
  urls: "own",
  tags: "own",
  favourite: "own",
  fields: "own",
  recipe: "none",
  pending: "none",
  rules: "none",
  source: "none",
  skipHealth: "none",
  at: "none",
};

const TEXTS = (Object.keys(CONTROLS) as (keyof Content)[]).filter((name) => CONTROLS[name] === "text");

/** Gives a function that cuts typed text into its trimmed parts, each once. */
export const splitAt = (separator: string) => (typed: string) => [
  ...new Set(
    typed
      .split(separator)
      .map((part) => part.trim())
      .filter(Boolean),
  ),
];

/** Puts a password into its field. It leaves the cursor alone if the field holds this already. */
export function fillPassword(password: string): void {
  if (readBack(input("entry-password"), String) !== password) fill(input("entry-password"), password);
}

const chosenKind = (): Kind => input("entry-kind").value as Kind;

/** Shows the fields that the chosen kind has, and any other that holds a value. */
function showFieldsOfKind(): void {
  for (const part of all("#editor [data-field]")) {
    const field = part.dataset.field as OptionalField;
    part.hidden = !KINDS[chosenKind()].shows.includes(field) && input(`entry-${field}`).value === "";
  }
}

/** Arranges what was typed for the kind that is now chosen. No value changes. */
export function followKind(): void {
  fillFieldRows(chosenKind(), readFieldRows());
  showFieldsOfKind();
}

/** Puts the content into the controls, as its kind arranges them. */
export function fillForm(content: Content): void {
  forgetFilled();
  const kinds = Object.entries(KINDS).map(([value, { label }]) => el("option", { value }, label));
  byId("entry-kind").replaceChildren(...kinds);
  // A kind that only a later version knows shows as a login, and stays unless the user chooses another.
  fill(input("entry-kind"), content.kind, kindOf(content));
  for (const key of TEXTS) fill(input(`entry-${key}`), String(content[key]));
  fill(input("entry-urls"), content.urls, content.urls.join("\n"));
  fill(input("entry-tags"), content.tags, content.tags.join(", "));
  input("entry-favourite").checked = content.favourite;
  fillFieldRows(chosenKind(), content.fields);
  showFieldsOfKind();
}

/** The value of each field that has a control. */
export function readForm(): Partial<Content> {
  const texts = TEXTS.map((key) => [key, readBack(input(`entry-${key}`), String)]);
  return {
    ...Object.fromEntries(texts),
    kind: readBack(input("entry-kind"), chosenKind),
    urls: readBack(input("entry-urls"), splitAt("\n")),
    tags: readBack(input("entry-tags"), splitAt(",")),
    favourite: input("entry-favourite").checked,
    fields: readFieldRows(),
  };
}
