// An entry's past: telling it to the user, adding to it, and bringing an entry back with it.
import { isSame } from "../../base/json.ts";
import { type Entry, edited, newEnding, shownValues, toEntry } from "./entry.ts";
import { isEmptyValue, isSameValue, ruleOf } from "./fields.ts";
import { joinLists, remainingItems } from "./lists.ts";
import {
  currentSaves,
  fieldsOf,
  HISTORY_LENGTH,
  type Ids,
  idsOf,
  lastOrder,
  mergeWrites,
  noWrites,
  orderOf,
  type Save,
  saveId,
  type Writes,
} from "./writes.ts";

/** One field's change from one value to the next. */
export interface PastChange {
  field: string;
  at: number;
  /** The id of the device that made the change, if its save has one. */
  device?: string;
  /** The value that was replaced. Undefined if the field was empty. */
  was: unknown;
}

/** Whether the save's write changed what the user saw, given the write of that field `before` it. */
function isChange(writes: Writes, field: string, save: Save, before: Save | undefined): boolean {
  // A pending password is told only once it is over, and only if it did not become the password.
  const pending = before?.values.pending;
  if (field === "pending" && (!pending || pending.text === save.values.password?.text)) return false;
  if (before) {
    return !isSame(before.values[field], save.values[field]) && !currentSaves(writes, field).includes(before);
  }
  const isCreation = save === writes.saves[0] || save.at <= writes.createdAt;
  const isTrimmed = (writes.replaced[field]?.length ?? 0) > HISTORY_LENGTH;
  return !isCreation && !isTrimmed;
}

/** The changes that are still known, newest first. */
export function historyOf({ writes }: Entry): PastChange[] {
  const changes: PastChange[] = [];
  const previous = new Map<string, Save>();
  for (const save of writes.saves) {
    for (const field of Object.keys(save.values).filter((name) => ruleOf(name).isInHistory)) {
      const before = previous.get(field);
      previous.set(field, save);
      if (!isChange(writes, field, save, before)) continue;
      const was = before && !isEmptyValue(field, before.values[field]) ? before.values[field] : undefined;
      changes.unshift({ field, at: save.at, was, ...(save.device && { device: save.device }) });
    }
  }
  return changes;
}

/**
 * Writes an entry anew over the `remains` that its deletion for good left. It comes back outside the trash,
 * with its history, its conflicts and the fields that we do not know.
 */
export function broughtBack(entry: Entry, remains: Entry | undefined): Entry {
  const { writes } = entry;
  const earlier = remains?.writes ?? noWrites(writes.createdAt);
  const ending = newEnding();
  const after = Math.max(lastOrder(writes), lastOrder(earlier));
  const saves = writes.saves.map((save, index) => {
    const { kept: _kept, origins: _origins, ...copy } = save;
    return { ...copy, id: saveId(0, ending, after + index), values: { ...save.values } };
  });
  const replaced: Ids = {};
  for (const field of fieldsOf(saves)) {
    const current = currentSaves(writes, field);
    const past = saves.filter((_, index) => !current.includes(writes.saves[index] as Save));
    replaced[field] = idsOf(past.filter(({ values }) => field in values));
    if (ruleOf(field).merging !== "union") continue;
    for (const save of current) {
      (saves[writes.saves.indexOf(save)] as Save).values[field] = remainingItems(writes, field, save);
    }
  }
  const copy = toEntry(entry.id, mergeWrites(earlier, { ...writes, saves, replaced }));
  return edited(copy, { trashed: false }, entry.content.at);
}

/** Whether the field has this value, or had it in a write that is still kept. */
export const hasHeld = ({ writes }: Entry, field: string, value: unknown): boolean =>
  writes.saves.some(({ values }) => field in values && isSameValue(field, values[field], value));

/** Puts a value straight into a field's history, where it is never trimmed. What the entry shows stays. */
function withEarlierValue(entry: Entry, field: string, value: unknown, at: number): Entry {
  // History stands behind a write, so an empty field gets one.
  const isWritten = currentSaves(entry.writes, field).length > 0;
  const { writes } = isWritten ? entry : edited(entry, { [field]: ruleOf(field).empty }, entry.content.at);
  const id = saveId(Math.min(at, orderOf(currentSaves(writes, field)[0]?.id) - 1), newEnding());
  const saves: Save[] = [{ id, at, values: { [field]: value }, lasting: true }];
  return toEntry(entry.id, mergeWrites(writes, { ...writes, saves, replaced: { [field]: [id] } }));
}

function isNewTo(entry: Entry, field: string, value: unknown): boolean {
  if (isEmptyValue(field, value) || hasHeld(entry, field, value)) return false;
  if (ruleOf(field).merging !== "union") return true;
  const items = shownValues(entry)[field] as unknown[];
  return joinLists(items, value as unknown[]).length > items.length;
}

/** Adds to the entry's history each of these values that it has never held. Gives the same entry if there is none. */
export function withPastValues(entry: Entry, past: Pick<Save, "at" | "values">[]): Entry {
  const taken = new Set(past.map(({ values }) => values.password?.text));
  let result = entry;
  for (const { at, values } of past) {
    // A pending password that the site took would read as a refused one.
    const { trashed: _, pending, ...others } = values;
    const told = pending && !taken.has(pending.text) ? { ...others, pending } : others;
    for (const [field, value] of Object.entries(told)) {
      if (isNewTo(result, field, value)) result = withEarlierValue(result, field, value, at);
    }
  }
  // Without an edit, an unseen deletion for good would leave only this history.
  return result === entry ? entry : edited(result, {}, entry.content.at);
}
