// One row of the list: what it says of an entry, and its buttons.
import type { Finding } from "../../insight/health.ts";
import { type Content, displayTitle, hostOf } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { kindOf, mainValue, namedValue } from "../../vault/entries/kind-values.ts";
import { KINDS } from "../../vault/entries/kinds.ts";
import { copy } from "../page/clipboard.ts";
import { el } from "../page/dom.ts";
import { button, icon, iconButton } from "../page/messages.ts";
import { app } from "../page/session.ts";
import { joinDuplicates } from "./actions.ts";
import { isFixable } from "./fixing.ts";
import { reasonOf } from "./health-words.ts";
import { copyCode } from "./values.ts";

/** All that a row is drawn from, beside its entry. */
export interface RowLook {
  finding?: Finding;
  /** The heading of the group that this row starts, or "". */
  heading: string;
  isSelecting: boolean;
}

export interface RowActions {
  show(entry: Entry): void;
  fix(entry: Entry): void;
}

const LONGEST_TEXT = 200;

/** Copies what the entry's kind is kept for: a password, a card's number, a note. */
export function copyMainValue({ content, conflicts }: Entry): Promise<boolean> {
  const { label, text } = mainValue(content);
  const isInConflict = label === "Password" && conflicts.includes("password");
  return copy(text, isInConflict ? "One of the passwords in conflict" : label, true);
}

/** A login has its initial, in a colour of its own. Every other kind has its icon. */
function tileOf(content: Content, title: string): HTMLElement {
  const kind = kindOf(content);
  if (kind !== "login") {
    const { label, icon: name } = KINDS[kind];
    return el("span", { className: "initial kind", role: "img", ariaLabel: label }, icon(name));
  }
  const [letter = ""] = title.replace(/^www\./, "").toUpperCase();
  const initial = el("span", { className: "initial", ariaHidden: "true" }, letter);
  const hue = [...title].reduce((sum, character) => (sum * 31 + character.charCodeAt(0)) % 360, 0);
  initial.style.setProperty("--hue", String(hue));
  return initial;
}

/** What tells the entry from others with its title. It is never a secret. */
function subtitleOf(content: Content): string {
  const kind = kindOf(content);
  if (kind === "login") return content.username || hostOf(content.urls[0]);
  const name = KINDS[kind].named.find((field) => /name/i.test(field.name))?.name;
  const isHidden = content.fields.some((field) => field.name === name && field.hidden);
  return (name && !isHidden && namedValue(content, name)) || KINDS[kind].label;
}

function markOf({ content, conflicts }: Entry, finding?: Finding): string {
  if (conflicts.length > 0 && !finding) return "In conflict ";
  return content.pending ? "Change not finished " : "";
}

/** Every one has the icon for copying, and under it a word for what it copies. */
function copyButton(what: string, caption: string, title: string, action: () => unknown): HTMLElement {
  const control = iconButton("copy", `Copy ${what} for ${title}`, action);
  control.classList.add("captioned");
  control.append(caption);
  return control;
}

function mainButton(entry: Entry, title: string): HTMLElement | "" {
  const { label, text } = mainValue(entry.content);
  if (!text && kindOf(entry.content) !== "login") return "";
  const what = label.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
  return copyButton(what, what.split(" ").at(-1) ?? "", title, () => copyMainValue(entry));
}

function copyButtons(entry: Entry, title: string): (HTMLElement | "")[] {
  const { username, totp } = entry.content;
  if (kindOf(entry.content) !== "login") return [mainButton(entry, title)];
  return [
    totp && copyButton("one-time code", "code", title, () => copyCode(totp)),
    username && copyButton("username", "username", title, () => copy(username, "Username", false)),
    mainButton(entry, title),
  ];
}

function mendingOf(finding: Finding, { fix }: RowActions): [label: string, action: () => unknown] {
  const { entry, duplicates } = finding;
  if (duplicates.length > 0) return ["Merge", () => joinDuplicates(duplicates)];
  return isFixable(finding) ? ["Fix", () => fix(entry)] : ["Edit", () => app().edit(entry.id)];
}

/** A conflict has no button, because it is settled in the entry itself. */
function mendButton(finding: Finding, title: string, actions: RowActions): HTMLElement | "" {
  if (finding.faults.includes("conflict")) return "";
  const mend = button(...mendingOf(finding, actions), "mend");
  mend.ariaLabel = `${mend.textContent} ${title}`;
  mend.dataset.writes = "";
  return mend;
}

function textsOf(entry: Entry, title: string, finding?: Finding): HTMLElement {
  const { content } = entry;
  const star =
    content.favourite && el("b", { className: "symbol", role: "img", ariaLabel: "Favourite" }, "★ ");
  const mark = markOf(entry, finding);
  const subtitle = subtitleOf(content).slice(0, LONGEST_TEXT);
  const reason = finding && reasonOf(finding);
  return el(
    "div",
    {},
    el("span", {}, star, el("bdi", {}, title)),
    el("span", { className: "hint" }, mark && el("b", { className: "symbol" }, mark), subtitle),
    reason && el("span", { className: "hint reason" }, reason),
  );
}

/** Makes the row. Where it stands, and whether it is chosen or ticked, is for the list to set. */
export function createRow(
  entry: Entry,
  { finding, heading, isSelecting }: RowLook,
  actions: RowActions,
): HTMLElement {
  const title = displayTitle(entry.content).slice(0, LONGEST_TEXT);
  const opener = button("", () => actions.show(entry), "opener");
  opener.append(finding || isSelecting ? "" : tileOf(entry.content, title), textsOf(entry, title, finding));
  const row = el("li", {}, heading && el("h3", {}, heading));
  row.dataset.id = entry.id;
  if (isSelecting) row.append(el("input", { type: "checkbox", ariaLabel: `Select ${title}` }), opener);
  else if (finding) row.append(opener, mendButton(finding, title, actions), mainButton(entry, title));
  else row.append(opener, ...copyButtons(entry, title));
  return row;
}
