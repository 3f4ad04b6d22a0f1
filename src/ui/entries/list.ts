import { countEntries, numeral } from "../../base/problem.ts";
import { checkHealth, type Health } from "../../insight/health.ts";
import { EMPTY_INDEX, search, updateIndex } from "../../insight/search.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { EMPTY_VAULT, findEntry } from "../../vault/entries/vault-data.ts";
import { hasMouse } from "../gate/gate.ts";
import { closeDialog } from "../page/dialogs.ts";
import { byId, el, hasChanged, input, isShown, setText, show } from "../page/dom.ts";
import { onClick, toast } from "../page/messages.ts";
import { app, crash, onDraw, onLock, onUnlock, send, shownData } from "../page/session.ts";
import { isEntryOnScreen, mountViews, setReading, showView } from "../page/views.ts";
import { estimate } from "../page/words.ts";
import { askToErase, askToRename } from "./actions.ts";
import { drawDetail } from "./detail.ts";
import { editing, generateIntoEditor, isEditing } from "./editor.ts";
import { drawHealth } from "./health.ts";
import { chosenRow, clearRows, drawRows, measureScroller, scrollToTop } from "./rows.ts";
import { drawSelection, selectedIds, setSelecting, tickedOf, toggleSelected } from "./selection.ts";

type View = keyof typeof EMPTY_VIEWS;

const EMPTY_VIEWS = {
  all: "Your vault is empty. Here are three ways to start.",
  favourites: "No favourites yet. Open an entry and choose its star.",
  health: "Nothing to fix, by our estimate. Nothing was looked up online.",
  trash: "The trash is empty.",
};

const KEY_STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

const nothingDrawn = () => ({
  index: EMPTY_INDEX,
  listed: [] as Entry[],
  chosenId: "",
  chosen: -1,
  /** An entry that was just saved stays in view, even if the filter leaves it out. */
  savedId: "",
  health: undefined as Health | undefined,
  /** The entries that `health` is of. */
  checked: undefined as unknown,
  isBusy: false,
});

/** A lock replaces it, so that work which was under way lands in the old one. */
let drawn = nothingDrawn();

const currentView = (): View =>
  byId("list-pane").querySelector<HTMLInputElement>("[name=view]:checked")?.value as View;

/** The entry that shortcuts act on: the chosen one, or else the best match. */
export const targetEntry = (): Entry | undefined => chosenEntry() ?? drawn.listed[0];

function chosenEntry(): Entry | undefined {
  const { listed, chosen, chosenId, savedId } = drawn;
  const saved = chosenId === savedId ? findEntry(shownData() ?? EMPTY_VAULT, savedId) : undefined;
  return listed[chosen] ?? (saved?.trashed ? undefined : saved);
}

function redrawRows(): void {
  const findings = currentView() === "health" ? drawn.health?.findings : undefined;
  drawRows({
    entries: drawn.listed,
    chosen: drawn.chosen,
    findings,
    selected: selectedIds(),
    open: openEntry,
    fix,
  });
}

function choose(id: string): void {
  drawn.chosenId = id;
  drawn.chosen = id ? drawn.listed.findIndex((entry) => entry.id === id) : -1;
  redrawRows();
  const entry = chosenEntry();
  if (!entry && !isEditing()) setReading(false);
  drawDetail(entry, backToList);
}

function statusText(view: View, isFiltered: boolean): string {
  const { listed, health } = drawn;
  if (view === "health" && !health) return "Checking…";
  if (listed.length === 0)
    return isFiltered ? "Nothing matches. Try fewer words, or another filter." : EMPTY_VIEWS[view];
  if (selectedIds()) return `${numeral(tickedOf(listed).length)} of ${countEntries(listed.length)}`;
  return countEntries(listed.length) + (view === "health" ? " to look at" : "");
}

function drawList(): void {
  const view = currentView();
  const query = input("search").value.trim();
  const tag = input("tag-filter").value;
  function keep({ trashed, content }: Entry): boolean {
    if (trashed !== (view === "trash") || (tag && !content.tags.includes(tag))) return false;
    return view !== "favourites" || content.favourite;
  }
  const isFiltered = Boolean(query || tag);
  const matches = (): Entry[] => search(drawn.index, query, input("order").value as "name" | "changed", keep);
  const health = view === "health" ? drawn.health : undefined;
  const findings = Array.from(health?.findings.values() ?? [], ({ entry }) => entry);
  const wanted = health && isFiltered ? new Set(matches()) : null;
  drawn.listed = view === "health" ? findings.filter((entry) => wanted?.has(entry) ?? true) : matches();
  const hasRows = drawn.listed.length > 0;
  setText("list-status", statusText(view, isFiltered));
  show("order", hasRows && view !== "health");
  show("select", hasRows || selectedIds());
  show("rename-tag", tag);
  show("empty-trash", hasRows && view === "trash" && !isFiltered && !selectedIds());
  show("first-steps", !hasRows && view === "all" && !isFiltered);
  drawHealth(health);
  drawSelection(() => drawn.listed, view === "trash", drawList);
  // First, or the entry's pane would close for want of a choice.
  followEditor();
  choose(drawn.chosenId);
}

function drawTags(): void {
  const { tags } = drawn.index;
  if (!hasChanged("tags", tags)) return;
  const filter = byId<HTMLSelectElement>("tag-filter");
  const chosen = tags.includes(filter.value) ? filter.value : "";
  filter.replaceChildren(el("option", { value: "" }, "All tags"));
  for (const tag of tags) filter.append(el("option", { value: tag }, tag));
  filter.value = chosen;
  show("tag-filter", tags.length);
}

async function catchUp(): Promise<void> {
  const own = drawn;
  if (own.isBusy) return;
  own.isBusy = true;
  for (let all = shownData()?.all; all && own === drawn; all = shownData()?.all) {
    const needsIndex = own.index.all !== all || own.index === EMPTY_INDEX;
    const needsCheck = currentView() === "health" && own.checked !== all;
    if (!needsIndex && !needsCheck) break;
    const index = needsIndex ? await updateIndex(own.index, all) : own.index;
    if (needsCheck) {
      own.health = await checkHealth(all, estimate, own.health);
      own.checked = all;
    }
    own.index = index;
    if (own !== drawn) break;
    drawTags();
    drawList();
  }
  own.isBusy = false;
}

/** Once a saved entry is in the list, it is the chosen one. */
function followEditor(): void {
  const { draft, savedId } = editing().context;
  const isCurrent = drawn.index.all === shownData()?.all;
  if (!shownData() || (!draft && !isCurrent) || !hasChanged("open editor", draft?.key)) return;
  if (draft) {
    setReading(true);
    input("entry-title").focus();
    return;
  }
  if (!document.body.classList.contains("reading")) return;
  if (savedId) drawn.savedId = savedId;
  choose(savedId || drawn.chosenId);
  const heading = byId("detail").querySelector("h3");
  if (heading) heading.focus();
  else backToList();
}

function backToList(): void {
  closeDialog("large-dialog");
  send({ type: "LEAVE" });
  if (isEditing()) return;
  setReading(false);
  (chosenRow() ?? byId("search")).focus();
}

function openEntry({ id }: Entry): void {
  if (selectedIds()) {
    toggleSelected(id);
    drawList();
    return;
  }
  send({ type: "LEAVE" });
  setReading(true);
  choose(id);
  byId("entry-pane").scrollTop = 0;
  // On a narrow screen the entry has taken the list's place.
  if (!isShown(byId("entries"))) byId("detail").querySelector("h3")?.focus();
}

/** The id of the entry on screen, or "". It holds until the list's own `onLock` listener has run. */
export const chosenEntryId = (): string => (isEntryOnScreen() ? drawn.chosenId : "");

/** Shows an entry whatever the filter, also before the list is drawn. One that is gone or in the trash is ignored. */
export function openEntryById(id: string): void {
  const entry = findEntry(shownData() ?? EMPTY_VAULT, id);
  if (!entry || entry.trashed || isEditing()) return;
  drawn.savedId = id;
  openEntry(entry);
}

function fix({ id }: Entry): void {
  app().edit(id);
  if (editing().context.draft?.id !== id || !editing().matches("open")) return;
  generateIntoEditor();
  toast("Here is a new password. Save it, and change it on the site too. The old one stays in the history.");
}

export function moveChoice(by: number): void {
  const { listed, chosen } = drawn;
  choose(listed[Math.min(listed.length - 1, Math.max(0, chosen + by))]?.id ?? "");
  if (!isEditing()) setReading(false);
  chosenRow()?.focus();
}

export function focusSearch(): void {
  showView("vault");
  setReading(false);
  input("search").focus();
  input("search").select();
}

function onListKey(event: KeyboardEvent): void {
  const row = (event.target as HTMLElement).closest("li");
  const isLeavingSearch = event.target === byId("search") && event.key === "ArrowDown";
  const by = row ? KEY_STEPS[event.key] : isLeavingSearch && -Infinity;
  if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (row?.dataset.id) choose(row.dataset.id);
  moveChoice(by);
}

function onListInput({ target }: Event): void {
  const id = (target as HTMLElement).closest("li")?.dataset.id;
  drawn.savedId = "";
  if (id) toggleSelected(id);
  else scrollToTop();
  drawList();
  catchUp().catch(crash);
}

export function mountList(): void {
  const pane = byId("list-pane");
  pane.oninput = onListInput;
  pane.onkeydown = onListKey;
  pane.onsubmit = () => {
    const [best] = drawn.listed;
    if (best) openEntry(best);
    if (isShown(byId("entries")) && !isEditing()) chosenRow()?.focus();
  };
  const onScroll = (): void => {
    measureScroller();
    redrawRows();
  };
  byId("scroller").onscroll = onScroll;
  new ResizeObserver(() => requestAnimationFrame(onScroll)).observe(byId("scroller"));
  onClick("select", () => {
    setSelecting(!selectedIds());
    drawList();
  });
  onClick("rename-tag", () => askToRename(input("tag-filter").value));
  onClick("empty-trash", () => askToErase(drawn.listed));
  mountViews(backToList);
  onDraw(() => {
    catchUp().catch(crash);
    followEditor();
  });
  onUnlock(async () => {
    // After the rows are drawn, so that the page is laid out once.
    await null;
    // On a phone, focus in the search field would cover the list with the keyboard.
    if (!isEditing()) byId(hasMouse() ? "search" : "vault-heading").focus();
  });
  onLock(() => {
    drawn = nothingDrawn();
    setSelecting(false);
    clearRows();
    // Not through the history, as the page may be on its way to another.
    document.body.classList.remove("reading");
  });
}
