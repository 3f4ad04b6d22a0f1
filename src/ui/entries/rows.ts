// The rows of the list. Only those in view exist, and the chosen one, so that focus survives scrolling.
import type { Entry } from "../../vault/entries/entry.ts";
import { all, byId } from "../page/dom.ts";
import { createRow, type RowActions, type RowLook } from "./row.ts";
import { type RowPlaces, rowsAbove } from "./row-places.ts";

export interface RowsView extends RowActions {
  entries: Entry[];
  places: RowPlaces;
  /** The place of the chosen entry, or -1. */
  chosen: number;
  selected: ReadonlySet<string> | null;
}

const SPARE_ROWS = 1;

/** Each row, and a text that changes whenever the row must be made anew. */
const drawnRows = new Map<Entry, { row: HTMLElement; key: string }>();

/** In rems. Measured only on a scroll or a resize, so that a keystroke lays the page out once. */
const scrolled = { top: 0, height: 40 };

/** Notes which part of the list is in view. */
export function measureScroller(): void {
  const { scrollTop, clientHeight } = byId("scroller");
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  Object.assign(scrolled, { top: scrollTop / rem, height: (clientHeight || innerHeight) / rem });
}

export function scrollToTop(): void {
  if (scrolled.top > 0) byId("scroller").scrollTop = 0;
  scrolled.top = 0;
}

function placesToDraw({ entries: { length }, places }: RowsView, tabStop: number): number[] {
  // A list that has just become shorter is not yet scrolled back.
  const top = Math.min(scrolled.top, Math.max(0, places.topOf(length) - scrolled.height));
  const first = Math.max(0, rowsAbove(places, length, top) - 1 - SPARE_ROWS);
  const end = rowsAbove(places, length, top + scrolled.height) + SPARE_ROWS;
  const inView = Array.from({ length: end - first }, (_, offset) => first + offset);
  return [...new Set([tabStop, ...inView])].filter((place) => place < length).sort((a, b) => a - b);
}

const lookAt = ({ places, selected }: RowsView, place: number): RowLook => ({
  finding: places.findingAt(place),
  heading: places.headingAt(place),
  isSelecting: selected !== null,
});

const keyOf = ({ finding, heading, isSelecting }: RowLook): string =>
  [isSelecting, heading, finding?.faults, finding?.duplicates].join("/");

function placeRow(row: HTMLElement, place: number, view: RowsView, tabStop: number): void {
  row.ariaPosInSet = String(place + 1);
  row.ariaSetSize = String(view.entries.length);
  row.style.top = `${view.places.topOf(place)}rem`;
  row.style.height = `${view.places.heightOf(place)}rem`;
  for (const control of all<HTMLInputElement>("button, input", row)) {
    control.tabIndex = place === tabStop ? 0 : -1;
    if (control.type === "checkbox") control.checked = view.selected?.has(row.dataset.id ?? "") === true;
    if (control.className === "opener") control.ariaCurrent = String(place === view.chosen);
  }
}

/** Draws the rows in view, and keeps those that have not changed. */
export function drawRows(view: RowsView): void {
  const list = byId("entries");
  list.style.height = `${view.places.topOf(view.entries.length)}rem`;
  const tabStop = Math.max(0, view.chosen);
  const wanted = new Map(placesToDraw(view, tabStop).map((place) => [view.entries[place] as Entry, place]));
  const hadFocus = list.contains(document.activeElement);
  for (const [entry, { row, key }] of drawnRows) {
    const place = wanted.get(entry);
    if (place !== undefined && key === keyOf(lookAt(view, place))) continue;
    row.remove();
    drawnRows.delete(entry);
  }
  [...wanted].forEach(([entry, place], order) => {
    const look = lookAt(view, place);
    const row = drawnRows.get(entry)?.row ?? createRow(entry, look, view);
    drawnRows.set(entry, { row, key: keyOf(look) });
    if (list.children[order] !== row) list.insertBefore(row, list.children[order] ?? null);
    placeRow(row, place, view, tabStop);
  });
  if (hadFocus && !list.contains(document.activeElement)) chosenRow()?.focus({ preventScroll: true });
}

/** The button of the chosen row, or else of the first. */
export const chosenRow = (): HTMLElement | null => byId("entries").querySelector(".opener[tabindex='0']");

/** Lets go of the rows and their entries, at a lock. */
export function clearRows(): void {
  drawnRows.clear();
  scrolled.top = 0;
  byId("entries").removeAttribute("style");
}
