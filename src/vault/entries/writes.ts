// An entry is a set of writes, with sets of ids that say what was replaced, removed or erased. All of them
// only grow, and what is dropped follows from them alone, so merging gives the same in any order.
import type { Values } from "./fields.ts";

/** Marks a save that was just made, until the vault that takes it in adds its device. It is never stored. */
export const IS_NEW = Symbol("new save");

/** The writes of one save. Each save also writes `trashed`, so that an edit and a deletion conflict. */
export interface Save {
  id: string;
  /** The device's clock. Of values in conflict the latest is shown first, but no clock replaces a value. */
  at: number;
  values: Values;
  /** The id of the device that made it. */
  device?: string;
  /** For each list that it writes, the ids under which each item was first added. A new item has none. */
  origins?: Record<string, string[][]>;
  /** "field id" of each write left standing, so that an edit can bring a deleted entry back whole. */
  kept?: string[];
  /** Its values stay in the history however many follow them. */
  lasting?: true;
  [IS_NEW]?: true;
}

/** Sorted ids, by field. */
export type Ids = Record<string, string[]>;

/** All that is stored of an entry. */
export interface Writes {
  createdAt: number;
  /** In the order of their ids. */
  saves: Save[];
  replaced: Ids;
  /** The items that were taken out of each list. */
  removed?: Ids;
  /** The saves that a deletion for good has seen. */
  erased: string[];
}

/** How many replaced values of a field are kept. */
export const HISTORY_LENGTH = 10;
const ORDER_DIGITS = 9;

// Later times count as this one, so that ids never run out of digits.
const LAST_TIME = 5e13;

/** An id starts with its order: the time, or more if that is needed to come `after` all that the save saw. */
export function saveId(at: number, ending: string, after = -1): string {
  const order = Math.max(Math.min(at, LAST_TIME), after + 1);
  return order.toString(36).padStart(ORDER_DIGITS, "0") + ending;
}

/** The number that an id starts with. */
export const orderOf = (id = "0"): number => Number.parseInt(id.slice(0, ORDER_DIGITS), 36);

const isDerived = (id: string): boolean => id[ORDER_DIGITS] === ".";

/** An id that ends in ~ stands for all those up to it that an upgrade derived. */
const covers = (ids: string[] = [], id: string): boolean =>
  ids.some((other) => other === id || (isDerived(id) && other.endsWith("~") && id < other));

export const idsOf = (items: { id: string }[]): string[] => items.map(({ id }) => id);

/** The names of all the fields that the saves write, sorted. */
export const fieldsOf = (saves: Save[]): string[] =>
  union(saves.flatMap(({ values }) => Object.keys(values)));

const union = (a: string[] = [], b: string[] = []): string[] => [...new Set([...a, ...b])].sort();

const stands = ({ replaced, erased }: Writes, field: string, { id, values }: Save): boolean =>
  field in values && !covers(replaced[field], id) && !covers(erased, id);

function keptBy(writes: Writes): Set<string> {
  const latest = writes.saves.filter((save) => stands(writes, "trashed", save));
  return new Set(latest.flatMap(({ kept = [] }) => kept));
}

/** The saves that give a field its value. With more than one, it may be in conflict. */
export function currentSaves(writes: Writes, field: string): Save[] {
  const saves = writes.saves.filter((save) => stands(writes, field, save));
  if (saves.length > 0 || writes.erased.length === 0) return saves;
  const kept = keptBy(writes);
  const revived = writes.saves.filter(({ id, values }) => field in values && kept.has(`${field} ${id}`));
  const latest = revived.filter(({ id }) => !covers(writes.replaced[field], id));
  return latest.length > 0 ? latest : revived;
}

/** The ids of each field's standing writes: what an editor that opens now has seen. */
export const currentIds = (writes: Writes): Ids =>
  Object.fromEntries(fieldsOf(writes.saves).map((field) => [field, idsOf(currentSaves(writes, field))]));

/** A copy of the save that writes only these fields. */
function withOnly({ origins = {}, ...save }: Save, fields: string[]): Save {
  const pick = <T>(members: Record<string, T>): Record<string, T> =>
    Object.fromEntries(Object.entries(members).filter(([field]) => fields.includes(field)));
  const trimmed: Save = { ...save, values: pick(save.values) };
  if (fields.some((field) => field in origins)) trimmed.origins = pick(origins);
  return trimmed;
}

/** Drops the values that were erased, and the history beyond the newest ten of each field. */
function trim(writes: Writes): Writes {
  const kept = keptBy(writes);
  function isWanted(save: Save, field: string): boolean {
    if (stands(writes, field, save) || kept.has(`${field} ${save.id}`)) return true;
    if (field === "trashed" || covers(writes.erased, save.id)) return false;
    const history = writes.replaced[field]?.filter((id) => !id.endsWith("~"));
    return save.lasting === true || save.id >= (history?.at(-HISTORY_LENGTH) ?? "");
  }
  const saves = writes.saves.flatMap((save) => {
    const wanted = Object.keys(save.values).filter((field) => isWanted(save, field));
    const trimmed = withOnly(save, wanted);
    if (!stands(writes, "trashed", save)) delete trimmed.kept;
    return wanted.length > 0 ? [trimmed] : [];
  });
  return { ...writes, saves };
}

/** All members of both. Where they differ, which only a later version's can, both sides choose alike. */
function joinMembers<T extends object>(a: T, b: T, known: Partial<T> = {}): T {
  const joined = { ...a, ...b };
  for (const name of Object.keys(a) as (keyof T)[]) {
    if (!(name in known) && JSON.stringify(a[name]) > JSON.stringify(joined[name])) joined[name] = a[name];
  }
  return { ...joined, ...known };
}

function joinSaves(a: Save, b: Save): Save {
  const save = joinMembers(a, b, { values: joinMembers(a.values, b.values) });
  if (save.kept) save.kept = union(a.kept, b.kept);
  if (a.origins && b.origins) save.origins = joinMembers(a.origins, b.origins);
  return save;
}

/** The union of both, field by field. */
export function joinIds(ours: Ids = {}, theirs: Ids = {}): Ids {
  const joined = { ...ours };
  for (const [field, ids] of Object.entries(theirs)) {
    if (ids.length > 0) joined[field] = union(joined[field], ids);
  }
  return joined;
}

/** Merges two copies of one entry. It is commutative, associative and idempotent. */
export function mergeWrites(ours: Writes, theirs: Writes): Writes {
  const saves = new Map(ours.saves.map((save) => [save.id, save]));
  for (const save of theirs.saves) {
    const own = saves.get(save.id);
    saves.set(save.id, own ? joinSaves(own, save) : save);
  }
  const known: Writes = {
    createdAt: Math.min(ours.createdAt, theirs.createdAt),
    saves: [...saves.values()].sort((a, b) => (a.id < b.id ? -1 : 1)),
    replaced: joinIds(ours.replaced, theirs.replaced),
    erased: union(ours.erased, theirs.erased),
  };
  if (ours.removed || theirs.removed) known.removed = joinIds(ours.removed, theirs.removed);
  return trim(joinMembers(ours, theirs, known));
}

export const noWrites = (createdAt: number): Writes => ({ createdAt, saves: [], replaced: {}, erased: [] });

/** The save replaces the writes that it has `seen`, which are all that stand unless that is given. */
export function addSave(writes: Writes, save: Save, seen?: Ids): Writes {
  if (writes.saves.length === 0) return { ...writes, saves: [save] };
  const current = currentIds(writes);
  // Another device may have derived more writes from the same old versions than we did.
  const derived = union(writes.replaced.trashed, current.trashed).filter(isDerived);
  const replaced = Object.keys(save.values).map((field) => {
    const past = derived.filter((id) => !current[field]?.includes(id));
    return [field, union((seen ?? current)[field], past)];
  });
  const kept = Object.entries(current)
    .filter(([field]) => !(field in save.values))
    .flatMap(([field, ids]) => ids.map((id) => `${field} ${id}`));
  const saves = [{ ...save, kept: kept.sort() }];
  return mergeWrites(writes, { ...writes, saves, replaced: Object.fromEntries(replaced) });
}

/** Adds saves that each saw the one before. Each comes with only an ending as its id, which is completed in place. */
export function addChain(writes: Writes, saves: Save[]): Writes {
  let order = lastOrder(writes);
  for (const save of saves) {
    save.id = saveId(save.at, save.id, order);
    order = orderOf(save.id);
  }
  const past = saves.slice(0, -1);
  const replaced: Ids = {};
  for (const field of fieldsOf(past)) {
    const last = past.findLastIndex(({ values }) => field in values);
    replaced[field] = idsOf(past.slice(0, last).filter(({ id, values }) => field in values || isDerived(id)));
  }
  const before = past.length > 0 ? mergeWrites(writes, { ...writes, saves: past, replaced }) : writes;
  return addSave(before, saves.at(-1) as Save);
}

/** The greatest order of any id in the entry. A new save must come after it. */
export function lastOrder({ saves, replaced, erased }: Writes): number {
  const lists = [erased, ...Object.values(replaced)];
  return Math.max(orderOf(saves.at(-1)?.id), ...lists.map((ids) => orderOf(ids.at(-1))));
}

/** Deletes the entry for good: its values go, and the ids of its saves stay. */
export function eraseAll(writes: Writes): Writes {
  return { ...writes, saves: [], erased: union(writes.erased, idsOf(writes.saves)) };
}
