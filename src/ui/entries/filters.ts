// The controls above the list, which say what it shows.
import { type Index, search } from "../../insight/search.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { kindOf } from "../../vault/entries/kind-values.ts";
import { KINDS, type Kind } from "../../vault/entries/kinds.ts";
import { byId, el, hasChanged, input, show } from "../page/dom.ts";

export type View = "all" | "favourites" | "health" | "trash";

export const currentView = (): View =>
  byId("list-pane").querySelector<HTMLInputElement>("[name=view]:checked")?.value as View;

/** Whether a search, a tag or a kind narrows the view. */
export const isFiltered = (): boolean =>
  ["search", "tag-filter", "kind-filter"].some((id) => input(id).value.trim() !== "");

/** The entries of the view that pass the search and the filters, best first. */
export function matchingEntries(index: Index): Entry[] {
  const view = currentView();
  const tag = input("tag-filter").value;
  const kind = input("kind-filter").value;
  function keep({ trashed, content }: Entry): boolean {
    if (trashed !== (view === "trash") || (view === "favourites" && !content.favourite)) return false;
    return (!tag || content.tags.includes(tag)) && (!kind || kindOf(content) === kind);
  }
  return search(index, input("search").value.trim(), input("order").value as "name" | "changed", keep);
}

/** Fills a filter with its choices, by value and label. It keeps the one that was chosen, if that is still there. */
function fillFilter(id: string, everything: string, choices: [string, string][]): void {
  const filter = byId<HTMLSelectElement>(id);
  const chosen = choices.some(([value]) => value === filter.value) ? filter.value : "";
  filter.replaceChildren(el("option", { value: "" }, everything));
  for (const [value, label] of choices) filter.append(el("option", { value }, label));
  filter.value = chosen;
  show(id, choices.length);
}

/** Offers the tags and the kinds that the vault has. */
export function drawFilters({ tags, kindUses }: Index): void {
  if (hasChanged("tags", tags))
    fillFilter(
      "tag-filter",
      "All tags",
      tags.map((tag) => [tag, tag]),
    );
  // With one kind there is nothing to tell apart.
  const kinds = (Object.keys(KINDS) as Kind[]).filter((kind) => kindUses.size > 1 && kindUses.has(kind));
  if (hasChanged("kinds", ...kinds))
    fillFilter(
      "kind-filter",
      "All kinds",
      kinds.map((kind) => [kind, KINDS[kind].label]),
    );
}
