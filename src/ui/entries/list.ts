// Which entries the list holds, and which one is chosen.
import { mapInBatches } from "../../base/batches.ts";
import { countEntries } from "../../base/problem.ts";
import { checkHealth } from "../../insight/health.ts";
import { foldRest, type Indexed, indexEntries, search } from "../../insight/search.ts";
import { type Entry, isTrashed, latest } from "../../vault/entries/entry.ts";
import { byId, el, input, isShown, setText, show } from "../page/dom.ts";
import { onDraw, onLock, shownVault } from "../page/session.ts";
import { estimate } from "../page/words.ts";
import { drawDetail } from "./detail.ts";
import { editEntry, isEditing, leaveEditor, onEditorClosed } from "./editor.ts";
import { clearRows, drawRows } from "./rows.ts";

type View = keyof typeof EMPTY_VIEWS;

const EMPTY_VIEWS = {
  all: "Your vault is empty. Add an entry, save a generated password, or import from another manager.",
  favourites: "No favourites yet. Tick Favourite when you edit an entry.",
  health: "No weak or reused passwords, by our estimate. Nothing was looked up online.",
  trash: "The trash is empty.",
};

let entries: ReadonlyMap<string, Entry> | undefined;
let index: Indexed[] = [];
let listed: Entry[] = [];
let chosenId = "";
/** The health check of `entries`, once it has been asked for. `findings` is null until it ends. */
let health: { findings: Map<string, string> | null } | null = null;

const currentView = (): View =>
  (byId<HTMLFormElement>("list-pane").elements.namedItem("view") as RadioNodeList).value as View;

const chosenIndex = (): number => (chosenId ? listed.findIndex(({ id }) => id === chosenId) : -1);

/** The entry that shortcuts act on: the chosen one, or else the best match. */
export const targetEntry = (): Entry | undefined => listed[Math.max(0, chosenIndex())];

function redrawRows(): void {
  const findings = currentView() === "health" ? (health?.findings ?? null) : null;
  drawRows({
    entries: listed,
    chosen: chosenIndex(),
    findings,
    open: openEntry,
    fix: (entry) => editEntry(entry, true),
  });
}

function drawChoice(): void {
  const entry = listed[chosenIndex()];
  redrawRows();
  drawDetail(entry, backToList);
  if (!entry && !isEditing()) byId("workspace").classList.remove("reading");
}

async function startHealthCheck(): Promise<void> {
  const check: typeof health = { findings: null };
  health = check;
  check.findings = await checkHealth(entries?.values() ?? [], estimate);
  if (health === check) drawList();
}

function drawList(): void {
  const [view, query, tag] = [currentView(), input("search").value, input("tag-filter").value];
  if (view === "health" && !health) startHealthCheck();
  listed = search(index, query).filter((entry) => {
    if (isTrashed(entry) !== (view === "trash") || (tag && !latest(entry).tags.includes(tag))) return false;
    return view === "health"
      ? health?.findings?.has(entry.id)
      : view !== "favourites" || latest(entry).favourite;
  });
  const none =
    query.trim() || tag ? "Nothing matches. Try fewer words, or another filter." : EMPTY_VIEWS[view];
  const some = countEntries(listed.length) + (view === "health" ? " weak or reused, by our estimate" : "");
  setText(
    "list-status",
    view === "health" && !health?.findings ? "Checking…" : listed.length > 0 ? some : none,
  );
  drawChoice();
}

function drawTags(): void {
  const filter = byId<HTMLSelectElement>("tag-filter");
  const tags = new Set<string>();
  for (const { entry } of index) for (const tag of latest(entry).tags) tags.add(tag);
  const chosen = tags.has(filter.value) ? filter.value : "";
  filter.replaceChildren(el("option", { value: "" }, "All tags"));
  for (const tag of [...tags].sort(new Intl.Collator().compare))
    filter.append(el("option", { value: tag }, tag));
  filter.value = chosen;
  show("tag-filter", tags.size);
}

function followVault(): void {
  const current = shownVault()?.contents.entries;
  if (!current || current === entries) return;
  entries = current;
  index = indexEntries(current, index);
  health = null;
  drawTags();
  drawList();
  // Folding ahead, bit by bit, keeps the first keystroke as quick as the rest.
  mapInBatches(
    index.filter(({ rest }) => !rest),
    foldRest,
  );
}

function backToList(): void {
  byId("workspace").classList.remove("reading");
  (byId("entries").querySelector<HTMLElement>("[tabindex='0']") ?? byId("search")).focus();
}

async function openEntry({ id }: Entry): Promise<void> {
  if (!(await leaveEditor())) return;
  chosenId = id;
  byId("workspace").classList.add("reading");
  drawChoice();
  // On a narrow screen the entry has taken the list's place.
  if (!isShown(byId("entries"))) byId("detail").querySelector("h3")?.focus();
}

export function moveChoice(by: number): void {
  chosenId = listed[Math.min(listed.length - 1, Math.max(0, chosenIndex() + by))]?.id ?? "";
  drawChoice();
  backToList();
}

export function focusSearch(): void {
  if (!isEditing()) byId("workspace").classList.remove("reading");
  input("search").focus();
  input("search").select();
}

export function mountList(): void {
  byId("list-pane").oninput = () => {
    byId("scroller").scrollTop = 0;
    drawList();
  };
  byId("list-pane").onsubmit = () =>
    listed[0] && openEntry(listed[0]).then(() => isShown(byId("entries")) && moveChoice(0));
  byId("list-pane").onkeydown = (event) => {
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: 10,
      PageUp: -10,
      End: Infinity,
      Home: -Infinity,
    };
    const row = (event.target as HTMLElement).closest("li");
    const by = row
      ? steps[event.key]
      : event.target === byId("search") && event.key === "ArrowDown" && -Infinity;
    if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    chosenId = row?.dataset.id ?? chosenId;
    moveChoice(by);
  };
  byId("scroller").onscroll = redrawRows;
  addEventListener("resize", redrawRows);
  onEditorClosed((savedId) => {
    chosenId = savedId ?? chosenId;
    drawChoice();
    const heading = byId("detail").querySelector("h3");
    if (heading) heading.focus();
    else backToList();
  });
  onDraw(followVault);
  onLock(() => {
    [entries, index, listed, chosenId, health] = [undefined, [], [], "", null];
    clearRows();
    byId("workspace").classList.remove("reading");
  });
}
