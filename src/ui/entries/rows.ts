// The rows of the list. Only those in view exist, and the chosen one, so that focus survives scrolling.
import { displayTitle, hostOf } from "../../vault/entries/content.ts";
import { type Entry, latest } from "../../vault/entries/entry.ts";
import { copy } from "../page/clipboard.ts";
import { byId, el, iconButton } from "../page/dom.ts";
import { button } from "../page/messages.ts";

export interface RowsView {
  entries: Entry[];
  chosen: number;
  /** What is wrong with each entry, in the health view. */
  findings: Map<string, string> | null;
  open(entry: Entry): void;
  fix(entry: Entry): void;
}

const ROW_REMS = 3.5;
const SPARE_ROWS = 2;

const rows = new Map<string, { row: HTMLElement; entry: Entry; finding?: string }>();

function createRow(entry: Entry, finding: string | undefined, { open, fix }: RowsView): HTMLElement {
  const version = latest(entry);
  const title = displayTitle(version).slice(0, 200);
  const opener = button("", () => open(entry), "opener");
  opener.append(
    el(
      "span",
      {},
      version.favourite && el("b", { className: "symbol", role: "img", ariaLabel: "Favourite" }, "★ "),
      el("bdi", {}, title),
    ),
    el(
      "span",
      { className: "hint" },
      (finding ?? (version.username || hostOf(version.urls[0]))).slice(0, 200),
    ),
  );
  const fixer = finding && button("Fix", () => fix(entry));
  if (fixer) Object.assign(fixer, { ariaLabel: `Fix ${title}` }).dataset.writes = "";
  const row = el(
    "li",
    {},
    opener,
    fixer,
    iconButton("copy", `Copy password for ${title}`, () => copy(version.password, "Password", true)),
  );
  row.dataset.id = entry.id;
  return row;
}

export function drawRows(view: RowsView): void {
  const { entries, chosen, findings } = view;
  const list = byId("entries");
  list.style.height = `${entries.length * ROW_REMS}rem`;
  const rowHeight = ROW_REMS * Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  const inView = Math.ceil((byId("scroller").clientHeight || innerHeight) / rowHeight);
  const top = Math.min(Math.floor(byId("scroller").scrollTop / rowHeight), entries.length - inView);
  const tabStop = Math.max(0, chosen);
  const indexes = new Set([
    tabStop,
    ...Array.from({ length: inView + 2 * SPARE_ROWS }, (_, offset) => Math.max(0, top - SPARE_ROWS) + offset),
  ]);
  const wanted = [...indexes].filter((index) => index < entries.length).sort((a, b) => a - b);
  const wantedEntries = new Set(wanted.map((index) => entries[index]));
  const hadFocus = list.contains(document.activeElement);
  for (const [id, { row, entry, finding }] of rows) {
    if (wantedEntries.has(entry) && finding === findings?.get(id)) continue;
    row.remove();
    rows.delete(id);
  }
  wanted.forEach((index, place) => {
    const entry = entries[index] as Entry;
    const finding = findings?.get(entry.id);
    const row = rows.get(entry.id)?.row ?? createRow(entry, finding, view);
    rows.set(entry.id, { row, entry, finding });
    if (list.children[place] !== row) list.insertBefore(row, list.children[place] ?? null);
    Object.assign(row, { ariaPosInSet: String(index + 1), ariaSetSize: String(entries.length) });
    row.style.top = `${index * ROW_REMS}rem`;
    (row.firstElementChild as HTMLElement).ariaCurrent = String(index === chosen);
    for (const control of row.querySelectorAll("button")) control.tabIndex = index === tabStop ? 0 : -1;
  });
  if (hadFocus && !list.contains(document.activeElement))
    list.querySelector<HTMLElement>("[tabindex='0']")?.focus({ preventScroll: true });
}

export function clearRows(): void {
  rows.clear();
  byId("entries").removeAttribute("style");
}
