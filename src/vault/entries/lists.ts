// Lists that were changed apart merge item by item, as an observed-remove set. An item is known by the
// places at which it was added, "<save id>/<index>", and stays until someone who saw it there removes it.
import { isObject } from "../../base/json.ts";
import { ruleOf, type Values } from "./fields.ts";
import { currentSaves, type Ids, joinIds, type Save, type Writes } from "./writes.ts";

interface Item {
  value: unknown;
  /** Where this write has it. */
  place: string;
  /** Where it was added. Two devices may each have added it. */
  origins: string[];
}

/** Equal for equal items, whatever the order of their members. */
const keyOf = (item: unknown): string =>
  JSON.stringify(isObject(item) ? Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)) : item);

/** Our items, then those of theirs that we lack. */
export function joinLists<T>(ours: T[], theirs: T[]): T[] {
  const own = new Set(ours.map(keyOf));
  return [...ours, ...theirs.filter((item) => !own.has(keyOf(item)))];
}

function itemsOf({ id, values, origins }: Save, field: string): Item[] {
  return ((values[field] ?? []) as unknown[]).map((value, index) => {
    const place = `${id}/${index}`;
    const earlier = origins?.[field]?.[index];
    return { value, place, origins: earlier?.length ? earlier : [place] };
  });
}

function remaining(writes: Writes, field: string, save: Save): Item[] {
  const removed = new Set(writes.removed?.[field]);
  return itemsOf(save, field).filter(({ origins }) => origins.some((origin) => !removed.has(origin)));
}

/** The items of one write that nobody has removed. */
export const remainingItems = (writes: Writes, field: string, save: Save): unknown[] =>
  remaining(writes, field, save).map(({ value }) => value);

function shown(writes: Writes, field: string): Item[] {
  const items: Item[] = [];
  for (const save of currentSaves(writes, field)) {
    const earlier = new Set(items.map(({ value }) => keyOf(value)));
    for (const item of remaining(writes, field, save)) if (!earlier.has(keyOf(item.value))) items.push(item);
  }
  return items;
}

/** The list that the entry shows: what remains of each standing write, the oldest write's items first. */
export const shownList = (writes: Writes, field: string): unknown[] =>
  shown(writes, field).map(({ value }) => value);

/** The place of each item of `shownList`. */
export const shownPlaces = (writes: Writes, field: string): string[] =>
  shown(writes, field).map(({ place }) => place);

/** The items at these places, removed or not. Undefined if one is in a write that is no longer kept. */
export function itemsAt({ saves }: Writes, field: string, places: string[]): unknown[] | undefined {
  const values = new Map(
    saves.flatMap((save) => itemsOf(save, field)).map((item) => [item.place, item.value]),
  );
  return places.every((place) => values.has(place)) ? places.map((place) => values.get(place)) : undefined;
}

/** What an editor started from: the ids of the writes that it saw, and the values that they showed. */
export interface Start {
  seen: Ids;
  values: Values;
}

/** The origins of every item in the writes that the editor saw, by the item's key. */
function originsSeen({ saves }: Writes, field: string, { seen }: Start): Map<string, string[]> {
  const byKey = new Map<string, string[]>();
  const items = saves.filter(({ id }) => seen[field]?.includes(id)).flatMap((save) => itemsOf(save, field));
  for (const { value, origins } of items) {
    const key = keyOf(value);
    byKey.set(key, [...new Set([...(byKey.get(key) ?? []), ...origins])].sort());
  }
  return byKey;
}

/** Notes in a new save where its lists' items came from, and in the writes which items it takes out. */
export function withListChanges(writes: Writes, save: Save, start: Start): [Writes, Save] {
  const origins: Record<string, string[][]> = {};
  const removed: Ids = {};
  for (const field of Object.keys(save.values).filter((name) => ruleOf(name).merging === "union")) {
    const seen = originsSeen(writes, field, start);
    const before = new Set(((start.values[field] ?? []) as unknown[]).map(keyOf));
    const keys = (save.values[field] as unknown[]).map(keyOf);
    // An item that the editor did not show is new, even if an equal one was removed earlier.
    const carried = keys.map((key) => (before.has(key) && seen.get(key)) || []);
    if (carried.some((ids) => ids.length > 0)) origins[field] = carried;
    for (const key of keys) seen.delete(key);
    if (seen.size > 0) removed[field] = [...seen.values()].flat();
  }
  return [
    Object.keys(removed).length > 0 ? { ...writes, removed: joinIds(writes.removed, removed) } : writes,
    Object.keys(origins).length > 0 ? { ...save, origins } : save,
  ];
}
