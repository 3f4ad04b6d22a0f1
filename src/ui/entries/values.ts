// One value of an entry, with its label and buttons. A secret is in the page only while it is revealed.
import { externalLink } from "../../doors/links.ts";
import { parseTotp, secondsLeft, totpCode } from "../../insight/totp.ts";
import type { Field } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import type { Password } from "../../vault/entries/fields.ts";
import { copy } from "../page/clipboard.ts";
import { openDialog } from "../page/dialogs.ts";
import { byId, drawSecret, el } from "../page/dom.ts";
import { iconButton } from "../page/messages.ts";

export const FIELD_NAMES: Record<string, string> = {
  title: "Title",
  username: "Username",
  password: "Password",
  totp: "One-time code",
  urls: "Website",
  fields: "Extra fields",
  notes: "Notes",
  tags: "Tags",
  favourite: "Favourite",
  trashed: "In the trash",
};

const valueRow = (label: string, value: HTMLElement, ...buttons: HTMLElement[]): HTMLElement =>
  el(
    "div",
    { className: "row item" },
    el("div", { className: "grow" }, el("p", { className: "hint" }, label), value),
    ...buttons,
  );

const textItem = (label: string, text: string, ...buttons: HTMLElement[]): HTMLElement =>
  valueRow(label, el("p", { dir: "auto" }, text), ...buttons);

const copyButton = (label: string, text: string, isSecret: boolean): HTMLElement =>
  iconButton("copy", `Copy ${label.toLowerCase()}`, () => copy(text, label, isSecret));

const plainItem = (label: string, text: string): HTMLElement =>
  textItem(label, text, copyButton(label, text, false));

function showLarge(secret: string): void {
  const places = [...secret].slice(0, 1000).map((character) => {
    const place = el("li");
    drawSecret(place, character === " " ? "␣" : character, true);
    return place;
  });
  byId("large").replaceChildren(...places);
  openDialog("large-dialog");
}

function secretItem(label: string, secret: string): HTMLElement {
  const value = el("p", { className: "secret" });
  const setShown = (shown: boolean): void => {
    drawSecret(value, secret, shown);
    reveal.ariaPressed = String(shown);
  };
  const reveal = iconButton("eye", `Show ${label.toLowerCase()}`, () =>
    setShown(reveal.ariaPressed !== "true"),
  );
  const large = iconButton("large", `Show ${label.toLowerCase()} in large characters`, () =>
    showLarge(secret),
  );
  setShown(false);
  return valueRow(label, value, reveal, large, copyButton(label, secret, true));
}

function websiteItem(url: string): HTMLElement {
  if (!/^https?:\/\/\S/i.test(url)) return plainItem("Website", url);
  const link = externalLink(url);
  // An address that gets no link may carry a password of its own.
  return link ? valueRow("Website", el("p", {}, link)) : secretItem("Website", url);
}

export const copyPassword = ({ content, conflicts }: Entry): Promise<boolean> =>
  copy(
    content.password,
    conflicts.includes("password") ? "One of the passwords in conflict" : "Password",
    true,
  );

/** The code is passed on as a promise, since Safari lets a page copy only in the gesture itself. */
export function copyCode(secret: string): Promise<boolean> {
  const totp = parseTotp(secret);
  return copy(totp ? totpCode(totp, Date.now()) : "", "One-time code", true);
}

export function codeItem(secret: string): HTMLElement {
  const totp = parseTotp(secret);
  if (!totp) return secretItem("One-time-code secret", secret);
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

function fieldItem({ name, value, hidden }: Field): HTMLElement {
  return hidden ? secretItem(name || "Field", value) : plainItem(name || "Field", value);
}

export function valueItems(field: string, value: unknown): HTMLElement[] {
  const label = FIELD_NAMES[field] ?? field;
  if (typeof value === "boolean") return [textItem(label, value ? "Yes" : "No")];
  if (field === "urls") return (value as string[]).map(websiteItem);
  if (field === "fields") return (value as Field[]).map(fieldItem);
  const text = Array.isArray(value) ? value.join(", ") : ((value as Password).text ?? value);
  if (!text) return [];
  if (field === "password") return [secretItem(label, text)];
  if (field === "totp") return [secretItem("One-time-code secret", text)];
  return [field === "username" ? plainItem(label, text) : textItem(label, text)];
}
