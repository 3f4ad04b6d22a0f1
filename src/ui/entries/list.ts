// The vault's list: what it shows, and which entry is chosen.
import { countEntries, numeral } from "../../base/problem.ts";
import { emptyCensus, updateCensus } from "../../insight/census.ts";
import { checkHealth, daysAt, type Health } from "../../insight/health.ts";
import { EMPTY_INDEX, updateIndex } from "../../insight/search.ts";
import { displayTitle } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { EMPTY_VAULT, findEntry } from "../../vault/entries/vault-data.ts";
import { closeDialog } from "../page/dialogs.ts";
import { byId, hasChanged, input, isShown, setText, show } from "../page/dom.ts";
import { announceLock, onClick, toast, withdrawLockMessage } from "../page/messages.ts";
import { crash, onDraw, onLock, onUnlock, send, shownData } from "../page/session.ts";
import { isEntryOnScreen, mountViews, setReading } from "../page/views.ts";
import { estimate } from "../page/words.ts";
import { askToErase, askToRename } from "./actions.ts";
import { onPasswordChanged, startChange } from "./change.ts";
import { drawDetail } from "./detail.ts";
import { editing, isEditing } from "./editor.ts";
import { currentView, drawFilters, isFiltered, matchingEntries, type View } from "./filters.ts";
import { nextToFix } from "./fixing.ts";
import { drawHealth, type HealthListing, listHealth, releaseLegend } from "./health.ts";
import { drawHealthNote } from "./health-note.ts";
import { focusOpenedVault, rowsToMove } from "./list-focus.ts";
import { groupedPlaces, PLAIN_PLACES } from "./row-places.ts";
import { chosenRow, clearRows, drawRows, measureScroller, scrollToTop } from "./rows.ts";
import { drawSelection, selectedIds, setSelecting, tickedOf, toggleSelected } from "./selection.ts";

const EMPTY_VIEWS: Record<View, string> = {
  all: "Your vault is empty. Here are three ways to start.",
  favourites: "No favourites yet. Open an entry and choose its star.",
  health: "Nothing to fix, by our estimate. Nothing was looked up online.",
  trash: "The trash is empty.",
};

const nothingDrawn = () => ({
  index: EMPTY_INDEX,
  census: emptyCensus(),
  listed: [] as Entry[],
  places: PLAIN_PLACES,
  chosenId: "",
  chosen: -1,
  /** The list as it last was with the chosen entry in it. */
  chosenAmong: [] as Entry[],
  /** An entry that was just saved stays in view, even if the filter leaves it out. */
  savedId: "",
  health: undefined as Health | undefined,
  /** The entries that `health` is of. */
  checked: undefined as unknown,
  /** The entry whose password has just been changed, until Health has caught up with that. */
  changedId: "",
  isBusy: false,
});

/** A lock replaces it, so that work which was under way lands in the old one. */
let drawn = nothingDrawn();

/** The entry that shortcuts act on: the chosen one, or else the best match. */
export const targetEntry = (): Entry | undefined => chosenEntry() ?? drawn.listed[0];

function chosenEntry(): Entry | undefined {
  const { listed, chosen, chosenId, savedId } = drawn;
  const saved = chosenId === savedId ? findEntry(shownData() ?? EMPTY_VAULT, savedId) : undefined;
  return listed[chosen] ?? (saved?.trashed ? undefined : saved);
}

function redrawRows(): void {
  const { listed: entries, places, chosen } = drawn;
  drawRows({ entries, places, chosen, selected: selectedIds(), show: openEntry, fix });
}

function choose(id: string): void {
  drawn.chosenId = id;
  drawn.chosen = id ? drawn.listed.findIndex((entry) => entry.id === id) : -1;
  if (drawn.chosen >= 0) drawn.chosenAmong = drawn.listed;
  redrawRows();
  const entry = chosenEntry();
  if (!entry && !isEditing()) setReading(false);
  drawDetail(entry, backToList);
  if (drawn.census.all === drawn.index.all) drawHealthNote(entry, drawn.census);
  else catchUp().catch(crash);
}

function statusText(view: View): string {
  const { listed, health, places } = drawn;
  if (view === "health" && !health) return "Checking…";
  if (listed.length === 0)
    return isFiltered() ? "Nothing matches. Try fewer words, or another filter." : EMPTY_VIEWS[view];
  if (selectedIds()) return `${numeral(tickedOf(listed).length)} of ${countEntries(listed.length)}`;
  return countEntries(listed.length) + (places.findingAt(0) ? " to look at" : "");
}

function listingOf(view: View): HealthListing {
  const matches = (): Entry[] => matchingEntries(drawn.index);
  if (view !== "health") return { entries: matches(), groups: null };
  return drawn.health ? listHealth(drawn.health, matches, isFiltered()) : { entries: [], groups: null };
}

function drawTools(view: View): void {
  const hasRows = drawn.listed.length > 0;
  // A large vault is indexed over several frames, and must not look empty meanwhile.
  const isIndexed = drawn.index !== EMPTY_INDEX;
  setText("list-status", isIndexed ? statusText(view) : "");
  show("order", hasRows && view !== "health");
  show("select", hasRows || selectedIds());
  show("rename-tag", input("tag-filter").value);
  show("empty-trash", hasRows && view === "trash" && !isFiltered() && !selectedIds());
  show("first-steps", isIndexed && !hasRows && view === "all" && !isFiltered());
}

function drawList(): void {
  const view = currentView();
  const { entries, groups } = listingOf(view);
  drawn.listed = entries;
  drawn.places = groups ? groupedPlaces(groups) : PLAIN_PLACES;
  drawTools(view);
  drawHealth(view === "health" ? drawn.health : undefined, onFilter);
  drawSelection(() => drawn.listed, view === "trash", drawList);
  // First, or the entry's pane would close for want of a choice.
  followEditor();
  choose(drawn.chosenId);
}

const needsIndex = (all: readonly Entry[]): boolean => drawn.index.all !== all || drawn.index === EMPTY_INDEX;

/** An unlock does not wait for the census. It begins once Health or an entry shows, and is then kept current. */
function needsCensus(all: readonly Entry[]): boolean {
  const { census, chosenId } = drawn;
  return census.all !== all && (census.all.length > 0 || chosenId !== "" || currentView() === "health");
}

const needsCheck = (all: readonly Entry[]): boolean => currentView() === "health" && drawn.checked !== all;

const needsHealth = (all: readonly Entry[]): boolean => needsCensus(all) || needsCheck(all);

/** Brings the census and, while it shows, Health up to these entries. */
async function updateHealth(own: typeof drawn, all: readonly Entry[]): Promise<void> {
  await updateCensus(own.census, all);
  if (own !== drawn || !needsCheck(all)) return;
  own.health = await checkHealth(own.census, estimate, daysAt(Date.now()), own.health);
  own.checked = all;
}

async function catchUp(): Promise<void> {
  const own = drawn;
  if (own.isBusy) return;
  own.isBusy = true;
  for (let all = shownData()?.all; all && (needsIndex(all) || needsHealth(all)); all = shownData()?.all) {
    const index = needsIndex(all) ? await updateIndex(own.index, all) : own.index;
    if (own === drawn && needsHealth(all)) await updateHealth(own, all);
    own.index = index;
    if (own !== drawn) break;
    drawFilters(own.index);
    // Before the list, or the entry that is being left would be drawn once more.
    if (all === shownData()?.all) goOn();
    drawList();
  }
  own.isBusy = false;
  if (own === drawn) goOn();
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
  // On a narrow screen the entry has taken the list's place. Safari gives a clicked button no focus.
  if (!isShown(byId("entries"))) byId("detail").querySelector("h3")?.focus();
  else if (drawn.chosen >= 0 && !isEditing()) chosenRow()?.focus();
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

async function fix(entry: Entry): Promise<void> {
  drawn.savedId = entry.id;
  openEntry(entry);
  // An editor with changes first asks about them.
  if (!isEditing()) await startChange(entry);
}

/** In Health, a change that has worked leads on to the next. No password is made until the user asks. */
function goOn(): void {
  const { changedId, chosenAmong, health } = drawn;
  if (!changedId) return;
  drawn.changedId = "";
  const next = currentView() === "health" && health && nextToFix(chosenAmong, changedId, health);
  if (!next) return;
  openEntryById(next.id);
  byId("detail").querySelector<HTMLElement>("#change-password, #change h4")?.focus();
  toast(`The new password is saved. Next: ${displayTitle(next.content).slice(0, 60)}.`);
}

/** Chooses the entry so many rows further down, and gives its row the focus. */
export function moveChoice(by: number): void {
  const { listed, chosen } = drawn;
  choose(listed[Math.min(listed.length - 1, Math.max(0, chosen + by))]?.id ?? "");
  if (!isEditing()) setReading(false);
  chosenRow()?.focus();
}

function onListKey(event: KeyboardEvent): void {
  const by = rowsToMove(event);
  if (!by) return;
  event.preventDefault();
  const id = (event.target as HTMLElement).closest("li")?.dataset.id;
  if (id) choose(id);
  moveChoice(by);
}

function onFilter(): void {
  drawn.savedId = "";
  scrollToTop();
  drawList();
  catchUp().catch(crash);
}

function onListInput({ target }: Event): void {
  const id = (target as HTMLElement).closest("li")?.dataset.id;
  if (id) {
    toggleSelected(id);
    drawList();
  } else onFilter();
}

/** Connects the list, its filters and its keys to the vault. */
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
  onPasswordChanged((id) => {
    drawn.changedId = id;
    catchUp().catch(crash);
  });
  onUnlock(withdrawLockMessage);
  onUnlock(() => drawTools(currentView()));
  onUnlock(focusOpenedVault);
  onLock(() => {
    drawn = nothingDrawn();
    setSelecting(false);
    clearRows();
    releaseLegend();
    announceLock();
    // Not through the history, as the page may be on its way to another.
    document.body.classList.remove("reading");
  });
}
