// One value of an entry, with its label and buttons. A secret is in the page only while it is revealed.
import { externalLink } from "../../doors/links.ts";
import { parseTotp, secondsLeft, totpCode } from "../../insight/totp.ts";
import { FIELDS, type Field, type FieldName, type FieldValues, ruleOf } from "../../vault/entries/fields.ts";
import { readableName } from "../../vault/entries/kind-values.ts";
import { KINDS } from "../../vault/entries/kinds.ts";
import { copy } from "../page/clipboard.ts";
import { openDialog } from "../page/dialogs.ts";
import { byId, drawSecret, el } from "../page/dom.ts";
import { iconButton } from "../page/messages.ts";

/** Makes of a label the name that a value's buttons use, so that no two buttons in the pane are named alike. */
export type Naming = (label: string) => string;

const AS_LABELLED: Naming = (label) => label;

const valueRow = (label: string, value: HTMLElement, ...buttons: HTMLElement[]): HTMLElement =>
  el(
    "div",
    { className: "row item" },
    el("div", { className: "grow" }, el("p", { className: "hint" }, label), value),
    ...buttons,
  );

const textItem = (label: string, text: string, ...buttons: HTMLElement[]): HTMLElement =>
  valueRow(label, el("p", { dir: "auto" }, text), ...buttons);

const copyButton = (name: string, text: string, isSecret: boolean): HTMLElement =>
  iconButton("copy", `Copy ${name.toLowerCase()}`, () => copy(text, name, isSecret));

const plainItem = (label: string, text: string, naming: Naming): HTMLElement =>
  textItem(label, text, copyButton(naming(label), text, false));

function showLarge(secret: string): void {
  const places = [...secret].slice(0, 1000).map((character) => {
    const place = el("li");
    drawSecret(place, character === " " ? "␣" : character, true);
    return place;
  });
  byId("large").replaceChildren(...places);
  openDialog("large-dialog");
}

/** A masked value, with buttons to show it and to show it large, and then any `others`. */
export function maskedItem(
  label: string,
  secret: string,
  name: string,
  ...others: HTMLElement[]
): HTMLElement {
  const value = el("p", { className: "secret" });
  const setShown = (shown: boolean): void => {
    drawSecret(value, secret, shown);
    reveal.ariaPressed = String(shown);
  };
  const reveal = iconButton("eye", `Show ${name.toLowerCase()}`, () =>
    setShown(reveal.ariaPressed !== "true"),
  );
  const large = iconButton("large", `Show ${name.toLowerCase()} in large characters`, () =>
    showLarge(secret),
  );
  setShown(false);
  return valueRow(label, value, reveal, large, ...others);
}

const secretItem = (label: string, secret: string, naming = AS_LABELLED): HTMLElement =>
  maskedItem(label, secret, naming(label), copyButton(naming(label), secret, true));

const BARE_ADDRESS = /^[\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?([/?#]\S*)?$/u;

/** A link to the address, or null if it may not be one. An address without a scheme is taken for https. */
export function linkTo(url: string): HTMLElement | null {
  const link = externalLink(BARE_ADDRESS.test(url) ? `https://${url}` : url);
  link?.replaceChildren(url);
  return link;
}

function websiteItem(url: string, naming: Naming): HTMLElement {
  const { label } = FIELDS.urls;
  const link = linkTo(url);
  if (link) return valueRow(label, el("p", {}, link));
  const mayHoldPassword = /^https?:\/\/\S|:[^/@]*@/i.test(url);
  return (mayHoldPassword ? secretItem : plainItem)(label, url, naming);
}

/** The code is passed on as a promise, since Safari lets a page copy only in the gesture itself. */
export function copyCode(secret: string): Promise<boolean> {
  const totp = parseTotp(secret);
  return copy(totp ? totpCode(totp, Date.now()) : "", "One-time code", true);
}

/** The current one-time code, which keeps itself up to date while it is in the page. */
export function codeItem(secret: string): HTMLElement {
  const totp = parseTotp(secret);
  if (!totp) return secretItem(FIELDS.totp.label, secret);
  const code = el("span", { className: "secret digit" });
  const countdown = el("span", { className: "hint" });
  const tick = async (): Promise<void> => {
    const now = Date.now();
    const digits = await totpCode(totp, now);
    if (!code.isConnected) return;
    if (code.textContent !== digits) code.textContent = digits;
    countdown.textContent = `  ${secondsLeft(totp, now)} s left`;
    setTimeout(tick, 1000);
  };
  tick();
  return valueRow(
    "One-time code",
    el("p", {}, code, countdown),
    iconButton("copy", "Copy one-time code", () => copyCode(secret)),
  );
}

/** A day given as YYYY-MM-DD, as the user's language writes it. Any other text stays as it is. */
export function dayOf(day: string): string {
  const time = /^\d{4}-\d\d-\d\d$/.test(day) ? Date.parse(day) : Number.NaN;
  return Number.isNaN(time)
    ? day
    : new Date(time).toLocaleDateString([], { dateStyle: "medium", timeZone: "UTC" });
}

const fieldItem = ({ name, value, hidden }: Field, naming: Naming): HTMLElement =>
  (hidden ? secretItem : plainItem)(readableName(name) || "Field", value, naming);

type Drawer<T> = (value: T, label: string, naming: Naming) => HTMLElement[];

/** The fields that are drawn otherwise than as plain text. */
const DRAWERS: { [Name in FieldName]?: Drawer<FieldValues[Name]> } = {
  username: (text, label, naming) => [plainItem(label, text, naming)],
  password: ({ text }, label, naming) => (text ? [secretItem(label, text, naming)] : []),
  pending: (password, label, naming) => (password ? [secretItem(label, password.text, naming)] : []),
  totp: (text, label, naming) => [secretItem(label, text, naming)],
  urls: (urls, _, naming) => urls.map((url) => websiteItem(url, naming)),
  fields: (fields, _, naming) => fields.map((field) => fieldItem(field, naming)),
  tags: (tags, label) => (tags.length > 0 ? [textItem(label, tags.join(", "))] : []),
  kind: (kind, label) => [textItem(label, KINDS[kind]?.label ?? kind)],
  expires: (day, label) => [textItem(label, dayOf(day))],
};

/** The rows that show one field's value. An empty value has none. */
export function valueItems(field: string, value: unknown, naming = AS_LABELLED): HTMLElement[] {
  const { label } = ruleOf(field);
  if (value === "") return [];
  const draw = DRAWERS[field as FieldName] as Drawer<unknown> | undefined;
  if (draw) return draw(value, label, naming);
  if (typeof value === "boolean") return [textItem(label, value ? "Yes" : "No")];
  return [textItem(label, String(value))];
}

/** A row of buttons that change the vault. It is hidden where the vault can only be read. */
export function writingButtons(...buttons: (HTMLElement | false)[]): HTMLElement {
  const row = el("div", { className: "row" }, ...buttons);
  row.dataset.writes = "";
  return row;
}
