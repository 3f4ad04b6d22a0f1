// The rows of the list. Only those in view exist, and the chosen one, so that focus survives scrolling.
import type { Finding } from "../../insight/health.ts";
import { displayTitle, hostOf } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { copy } from "../page/clipboard.ts";
import { byId, el } from "../page/dom.ts";
import { button, iconButton } from "../page/messages.ts";
import { joinDuplicates } from "./actions.ts";
import { copyCode, copyPassword } from "./values.ts";

export interface RowsView {
  entries: Entry[];
  chosen: number;
  findings?: ReadonlyMap<string, Finding>;
  selected: ReadonlySet<string> | null;
  open(entry: Entry): void;
  fix(entry: Entry): void;
}

const SPARE_ROWS = 1;

const drawnRows = new Map<Entry, { row: HTMLElement; look: string }>();

function initialOf(title: string): HTMLElement {
  const [letter = ""] = title.replace(/^www\./, "").toUpperCase();
  const initial = el("span", { className: "initial", ariaHidden: "true" }, letter);
  const hue = [...title].reduce((sum, character) => (sum * 31 + character.charCodeAt(0)) % 360, 0);
  initial.style.setProperty("--hue", String(hue));
  return initial;
}

function rowButtons(
  entry: Entry,
  title: string,
  finding: Finding | undefined,
  { fix }: RowsView,
): (HTMLElement | "")[] {
  const { username, totp } = entry.content;
  const key = iconButton("key", `Copy password for ${title}`, () => copyPassword(entry));
  if (!finding) {
    const copyUsername =
      username && iconButton("user", `Copy username for ${title}`, () => copy(username, "Username", false));
    return [
      totp && iconButton("clock", `Copy one-time code for ${title}`, () => copyCode(totp)),
      copyUsername,
      key,
    ];
  }
  if (entry.conflicts.length > 0) return [key];
  const mend =
    finding.duplicates.length > 0
      ? button("Merge", () => joinDuplicates(finding.duplicates))
      : button("Fix", () => fix(entry));
  mend.ariaLabel = `${mend.textContent} ${title}`;
  mend.dataset.writes = "";
  return [mend, key];
}

function createRow(entry: Entry, view: RowsView): HTMLElement {
  const { content, conflicts } = entry;
  const finding = view.findings?.get(entry.id);
  const title = displayTitle(content).slice(0, 200);
  const star =
    content.favourite && el("b", { className: "symbol", role: "img", ariaLabel: "Favourite" }, "★ ");
  const mark = !finding && conflicts.length > 0 && el("b", { className: "symbol" }, "In conflict ");
  const detail = finding?.reason ?? (content.username || hostOf(content.urls[0])).slice(0, 200);
  const opener = button("", () => view.open(entry), "opener");
  opener.append(
    finding || view.selected ? "" : initialOf(title),
    el(
      "div",
      {},
      el("span", {}, star, el("bdi", {}, title)),
      el("span", { className: finding ? "hint reason" : "hint" }, mark, detail),
    ),
  );
  const tick = view.selected && el("input", { type: "checkbox", ariaLabel: `Select ${title}` });
  const row = el("li", {}, tick, opener, ...(tick ? [] : rowButtons(entry, title, finding, view)));
  row.dataset.id = entry.id;
  return row;
}

/** In rems. Measured only on a scroll or a resize, so that a keystroke lays the page out once. */
const scrolled = { top: 0, height: 40 };

export function measureScroller(): void {
  const { scrollTop, clientHeight } = byId("scroller");
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  Object.assign(scrolled, { top: scrollTop / rem, height: (clientHeight || innerHeight) / rem });
}

export function scrollToTop(): void {
  if (scrolled.top > 0) byId("scroller").scrollTop = 0;
  scrolled.top = 0;
}

function placesInView(count: number, rowRems: number, chosen: number): number[] {
  const inView = Math.ceil(scrolled.height / rowRems);
  const top = Math.min(Math.floor(scrolled.top / rowRems), count - inView);
  const places = Array.from(
    { length: inView + 2 * SPARE_ROWS },
    (_, offset) => Math.max(0, top - SPARE_ROWS) + offset,
  );
  return [...new Set([chosen, ...places])].filter((place) => place < count).sort((a, b) => a - b);
}

export function drawRows(view: RowsView): void {
  const { entries, chosen, findings, selected } = view;
  const list = byId("entries");
  const rowRems = findings ? 6 : 3.125;
  list.style.height = `${entries.length * rowRems}rem`;
  list.style.setProperty("--row", `${rowRems}rem`);
  const tabStop = Math.max(0, chosen);
  const places = placesInView(entries.length, rowRems, tabStop);
  const wanted = new Set(places.map((place) => entries[place]));
  const findingAt = (place: number): Finding | undefined => findings?.get(entries[place]?.id ?? "");
  const lookOf = ({ id }: Entry): string =>
    [!selected, findings?.get(id)?.reason, findings?.get(id)?.duplicates.length].join();
  const hadFocus = list.contains(document.activeElement);
  for (const [entry, { row, look }] of drawnRows) {
    if (wanted.has(entry) && look === lookOf(entry)) continue;
    row.remove();
    drawnRows.delete(entry);
  }
  places.forEach((place, order) => {
    const entry = entries[place] as Entry;
    const row = drawnRows.get(entry)?.row ?? createRow(entry, view);
    drawnRows.set(entry, { row, look: lookOf(entry) });
    if (list.children[order] !== row) list.insertBefore(row, list.children[order] ?? null);
    row.ariaPosInSet = String(place + 1);
    row.ariaSetSize = String(entries.length);
    row.style.top = `${place * rowRems}rem`;
    row.classList.toggle("first", findingAt(place)?.group !== findingAt(place - 1)?.group);
    for (const control of row.children as HTMLCollectionOf<HTMLInputElement>) {
      control.tabIndex = place === tabStop ? 0 : -1;
      if (control.type === "checkbox") control.checked = selected?.has(entry.id) === true;
      if (control.className === "opener") control.ariaCurrent = String(place === chosen);
    }
  });
  if (hadFocus && !list.contains(document.activeElement)) chosenRow()?.focus({ preventScroll: true });
}

export const chosenRow = (): HTMLElement | null => byId("entries").querySelector(".opener[tabindex='0']");

export function clearRows(): void {
  drawnRows.clear();
  scrolled.top = 0;
  byId("entries").removeAttribute("style");
}
