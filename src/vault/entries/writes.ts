// An entry is a set of writes, with sets of ids that say which were replaced or erased. All three only
// grow, and what is dropped follows from them alone, so merging gives the same in any order.

/** Field names and their values. A field that we do not know is carried like any other. */
export type Values = Record<string, unknown>;

/** The writes of one save. Each save also writes `trashed`, so that an edit and a deletion conflict. */
export interface Save {
  id: string;
  /** The device's clock. It is shown, and decides nothing. */
  at: number;
  values: Values;
  /** "field id" of each write left standing, so that an edit can bring a deleted entry back whole. */
  kept?: string[];
  /** Came from an upgrade, or is imported history. It is never trimmed. */
  lasting?: true;
}

export type Ids = Record<string, string[]>;

export interface Writes {
  createdAt: number;
  /** In the order of their ids. */
  saves: Save[];
  replaced: Ids;
  /** The saves that a deletion for good has seen. */
  erased: string[];
}

export const HISTORY_LENGTH = 10;
const ORDER_DIGITS = 9;

// Later times count as this one, so that ids never run out of digits.
const LAST_TIME = 5e13;

/** An id starts with its order: the time, or more if that is needed to come `after` all that the save saw. */
export function saveId(at: number, ending: string, after = -1): string {
  const order = Math.max(Math.min(at, LAST_TIME), after + 1);
  return order.toString(36).padStart(ORDER_DIGITS, "0") + ending;
}

export const orderOf = (id = "0"): number => Number.parseInt(id.slice(0, ORDER_DIGITS), 36);

const isDerived = (id: string): boolean => id[ORDER_DIGITS] === ".";

/** An id that ends in ~ stands for all those up to it that an upgrade derived. */
const covers = (ids: string[] = [], id: string): boolean =>
  ids.some((other) => other === id || (isDerived(id) && other.endsWith("~") && id < other));

export const idsOf = (items: { id: string }[]): string[] => items.map(({ id }) => id);

const fieldsOf = (saves: Save[]): string[] => union(saves.flatMap(({ values }) => Object.keys(values)));

const union = (a: string[] = [], b: string[] = []): string[] => [...new Set([...a, ...b])].sort();

const stands = ({ replaced, erased }: Writes, field: string, { id, values }: Save): boolean =>
  field in values && !covers(replaced[field], id) && !covers(erased, id);

function keptBy(writes: Writes): Set<string> {
  const latest = writes.saves.filter((save) => stands(writes, "trashed", save));
  return new Set(latest.flatMap(({ kept = [] }) => kept));
}

/** The saves that give a field its value. With more than one, it may be in conflict. */
export function standing(writes: Writes, field: string): Save[] {
  const saves = writes.saves.filter((save) => stands(writes, field, save));
  if (saves.length > 0 || writes.erased.length === 0) return saves;
  const kept = keptBy(writes);
  const revived = writes.saves.filter(({ id, values }) => field in values && kept.has(`${field} ${id}`));
  const latest = revived.filter(({ id }) => !covers(writes.replaced[field], id));
  return latest.length > 0 ? latest : revived;
}

export const standingIds = (writes: Writes): Ids =>
  Object.fromEntries(fieldsOf(writes.saves).map((field) => [field, idsOf(standing(writes, field))]));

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
    const wanted = Object.entries(save.values).filter(([field]) => isWanted(save, field));
    const trimmed = { ...save, values: Object.fromEntries(wanted) };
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
  return save;
}

export function mergeWrites(ours: Writes, theirs: Writes): Writes {
  const saves = new Map(ours.saves.map((save) => [save.id, save]));
  for (const save of theirs.saves) {
    const own = saves.get(save.id);
    saves.set(save.id, own ? joinSaves(own, save) : save);
  }
  const replaced = { ...ours.replaced };
  for (const [field, ids] of Object.entries(theirs.replaced)) {
    if (ids.length > 0) replaced[field] = union(replaced[field], ids);
  }
  const known = {
    createdAt: Math.min(ours.createdAt, theirs.createdAt),
    saves: [...saves.values()].sort((a, b) => (a.id < b.id ? -1 : 1)),
    replaced,
    erased: union(ours.erased, theirs.erased),
  };
  return trim(joinMembers(ours, theirs, known));
}

export const noWrites = (createdAt: number): Writes => ({ createdAt, saves: [], replaced: {}, erased: [] });

/** The save replaces the writes that it has `seen`, which are all that stand unless that is given. */
export function addSave(writes: Writes, save: Save, seen?: Ids): Writes {
  if (writes.saves.length === 0) return { ...writes, saves: [save] };
  const current = standingIds(writes);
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

/** Adds saves that each saw the one before. Their ids come as endings, and get their orders here. */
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

export function lastOrder({ saves, replaced, erased }: Writes): number {
  const lists = [erased, ...Object.values(replaced)];
  return Math.max(orderOf(saves.at(-1)?.id), ...lists.map((ids) => orderOf(ids.at(-1))));
}

export function eraseAll(writes: Writes): Writes {
  return { ...writes, saves: [], erased: union(writes.erased, idsOf(writes.saves)) };
}
