import { Problem } from "../../base/problem.ts";
import { parseTotp, secondsLeft, totpCode } from "../../insight/totp.ts";
import { displayTitle, type Version } from "../../vault/entries/content.ts";
import { deleteForGood, saveEntry, setTrashed } from "../../vault/entries/contents.ts";
import { type Entry, isTrashed, latest } from "../../vault/entries/entry.ts";
import { copy } from "../page/clipboard.ts";
import { ask } from "../page/dialogs.ts";
import { byId, drawSecret, el, iconButton } from "../page/dom.ts";
import { button, toast } from "../page/messages.ts";
import { edit, onLock } from "../page/session.ts";
import { editEntry } from "./editor.ts";

/** Null until something is drawn; undefined when the pane shows that no entry is chosen. */
let drawn: Entry | undefined | null = null;
let codeTimer: ReturnType<typeof setInterval> | undefined;

const dateOf = (time: number): string =>
  new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

const item = (label: string, value: HTMLElement, ...buttons: HTMLElement[]): HTMLElement =>
  el(
    "div",
    { className: "row item" },
    el("div", { className: "grow" }, el("p", { className: "hint" }, label), value),
    ...buttons,
  );

const plainItem = (label: string, text: string): HTMLElement =>
  item(
    label,
    el("p", { dir: "auto" }, text),
    iconButton("copy", `Copy ${label.toLowerCase()}`, () => copy(text, label, false)),
  );

/** The secret is in the page only while it is revealed. */
function secretItem(label: string, secret: string): HTMLElement {
  const value = el("p", { className: "secret" });
  const setShown = (shown: boolean): void => {
    drawSecret(value, secret, shown);
    reveal.ariaPressed = String(shown);
  };
  const reveal = iconButton("eye", `Show ${label.toLowerCase()}`, () =>
    setShown(reveal.ariaPressed !== "true"),
  );
  setShown(false);
  return item(
    label,
    value,
    reveal,
    iconButton("copy", `Copy ${label.toLowerCase()}`, () => copy(secret, label, true)),
  );
}

function websiteItem(url: string): HTMLElement {
  if (!/^https?:\/\/\S/i.test(url)) return plainItem("Website", url);
  const link = el(
    "a",
    { href: url, target: "_blank", rel: "noopener noreferrer", referrerPolicy: "no-referrer" },
    url,
  );
  // An address can carry a password of its own, which must not go into an attribute.
  if (link.password || !link.host) return secretItem("Website", url);
  return item("Website", el("p", {}, link));
}

export async function copyCode(secret: string): Promise<void> {
  const totp = parseTotp(secret);
  await copy(totp ? totpCode(totp, Date.now()) : "", "One-time code", true);
}

function codeItem(secret: string): HTMLElement {
  const totp = parseTotp(secret);
  if (!totp) return secretItem("One-time-code secret", secret);
  const [code, countdown] = [el("span", { className: "secret digit" }), el("span", { className: "hint" })];
  const tick = async (): Promise<void> => {
    const now = Date.now();
    const digits = await totpCode(totp, now);
    if (code.textContent !== digits) code.textContent = digits;
    countdown.textContent = `  ${secondsLeft(totp, now)} s left`;
  };
  tick();
  codeTimer = setInterval(tick, 1000);
  return item(
    "One-time code",
    el("p", {}, code, countdown),
    iconButton("copy", "Copy one-time code", () => copyCode(secret)),
  );
}

function versionItems(
  { username, password, totp, urls, fields, notes, tags }: Version,
  isCurrent: boolean,
): HTMLElement {
  const items = [
    username && plainItem("Username", username),
    password && secretItem("Password", password),
    totp && (isCurrent ? codeItem(totp) : secretItem("One-time-code secret", totp)),
    ...urls.map(websiteItem),
    ...fields.map(({ name, value, hidden }) => (hidden ? secretItem : plainItem)(name || "Field", value)),
    notes && item("Notes", el("p", { dir: "auto" }, notes)),
    tags.length > 0 && item("Tags", el("p", { dir: "auto" }, tags.join(", "))),
  ];
  return el("div", { className: "stack" }, ...items);
}

function actions(...buttons: HTMLElement[]): HTMLElement {
  const row = el("div", { className: "row" }, ...buttons);
  row.dataset.writes = "";
  return row;
}

function earlierVersion(id: string, { at, ...content }: Version): HTMLElement {
  async function restore(): Promise<void> {
    await edit((contents, now) => saveEntry(contents, { id, content }, now));
    byId("detail").querySelector("h3")?.focus();
    toast("That version is restored. The one that it replaced is in the history.");
  }
  const details = el("details", {}, el("summary", {}, dateOf(at)));
  const fill = (): void =>
    details.append(
      plainItem("Title", content.title),
      versionItems({ ...content, at }, false),
      actions(button("Restore this version", restore)),
    );
  details.addEventListener("toggle", fill, { once: true });
  return details;
}

function entryActions(entry: Entry, leave: () => void): HTMLElement {
  const { id } = entry;
  async function moveTo(trash: boolean): Promise<void> {
    await edit((contents, now) => setTrashed(contents, id, trash, now));
    leave();
    toast(
      trash ? "Moved to the trash." : "Put back in the vault.",
      trash ? button("Undo", () => moveTo(false)) : undefined,
    );
  }
  async function purge(): Promise<void> {
    const text = `“${displayTitle(latest(entry)).slice(0, 200)}” and its history will be gone from this vault. This cannot be undone.`;
    if (!(await ask("Delete for good?", text, "Delete for good"))) return;
    await edit((contents, now) => {
      if (isTrashed(contents.entries.get(id) ?? entry)) return deleteForGood(contents, id, now);
      throw new Problem(
        "refused",
        "Another tab has taken this entry out of the trash, so it was not deleted.",
      );
    });
    leave();
    toast("Deleted for good.");
  }
  if (isTrashed(entry))
    return actions(
      button("Put back", () => moveTo(false)),
      button("Delete for good", purge),
    );
  return actions(
    button("Edit", () => editEntry(entry, false)),
    button("Delete", () => moveTo(true)),
  );
}

/** `leave` takes the user back to the list. */
export function drawDetail(entry: Entry | undefined, leave: () => void): void {
  if (entry === drawn) return;
  drawn = entry;
  clearInterval(codeTimer);
  if (!entry) {
    byId("detail").replaceChildren(el("p", { className: "hint nothing" }, "Choose an entry to see it here."));
    return;
  }
  const [current, ...earlier] = entry.versions;
  const history = earlier.map((version) => earlierVersion(entry.id, version));
  byId("detail").replaceChildren(
    el("div", { className: "back" }, button("← All entries", leave, "quiet")),
    el(
      "div",
      { className: "row" },
      el("h3", { className: "grow", dir: "auto", tabIndex: -1 }, displayTitle(current)),
      entryActions(entry, leave),
    ),
    versionItems(current, true),
    el("p", { className: "hint" }, `Created ${dateOf(entry.createdAt)}. Changed ${dateOf(current.at)}.`),
    history.length > 0 ? el("details", {}, el("summary", {}, `History (${history.length})`), ...history) : "",
  );
}

export function mountDetail(): void {
  onLock(() => {
    drawn = null;
    clearInterval(codeTimer);
  });
}
