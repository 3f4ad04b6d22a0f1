// Reading an entry from its writes, and adding a save to them.
import { isSame } from "../../base/json.ts";
import { randomId } from "../../crypto/random.ts";
import { type Content, toContent, valuesOf } from "./content.ts";
import { FIELD_NAMES, isKnownField, isSameValue, ruleOf, type Values } from "./fields.ts";
import { type Start, shownList, withListChanges } from "./lists.ts";
import {
  addSave,
  currentIds,
  currentSaves,
  fieldsOf,
  IS_NEW,
  lastOrder,
  mergeWrites,
  type Save,
  saveId,
  type Writes,
} from "./writes.ts";

/** An entry's writes, and what they amount to. Entries are replaced, never changed in place. */
export interface Entry {
  id: string;
  writes: Writes;
  content: Content;
  trashed: boolean;
  /** Deleted for good: only ids are left. */
  gone: boolean;
  /** The fields that have more than one value for the user to choose from. */
  conflicts: string[];
}

/**
 * A save for each value that the field has, the one shown first: the latest, or an edit before a deletion.
 * A list has one value however many writes stand, which comes in a copy of the latest save.
 */
export function choices(writes: Writes, field: string): Save[] {
  const isDeletion = (save: Save): number => Number(field === "trashed" && save.values.trashed);
  const saves = currentSaves(writes, field).sort((a, b) => isDeletion(a) - isDeletion(b) || b.at - a.at);
  const [latest] = saves;
  if (!latest || (saves.length === 1 && !writes.removed)) return saves;
  switch (ruleOf(field).merging) {
    case "newest":
      return [latest];
    case "union":
      return [{ ...latest, values: { [field]: shownList(writes, field) } }];
    case "conflict":
      return saves.filter(
        (save) => save === saves.find(({ values }) => isSameValue(field, values[field], save.values[field])),
      );
  }
}

function readWrites(writes: Writes): { values: Values; at: number; conflicts: string[] } {
  const [only, second] = writes.saves;
  // Most entries were saved once, and unlocking is quicker for knowing it.
  if (only && !second && writes.erased.length === 0 && !writes.removed)
    return { values: only.values, at: only.at, conflicts: [] };
  const values: Values = {};
  const conflicts: string[] = [];
  let at = 0;
  for (const field of FIELD_NAMES as string[]) {
    const [shown, rival] = choices(writes, field);
    if (!shown) continue;
    values[field] = shown.values[field];
    if (field !== "trashed") at = Math.max(at, shown.at);
    if (rival) conflicts.push(field);
  }
  return { values, at, conflicts };
}

/** Works out what the writes show. */
export function toEntry(id: string, writes: Writes): Entry {
  const { values, at, conflicts } = readWrites(writes);
  const gone = writes.saves.length === 0;
  return { id, writes, content: toContent(values, at), trashed: values.trashed === true, gone, conflicts };
}

/** The values of the fields that only a later version knows. */
export function unknownValues({ writes }: Entry): Values {
  const values: Values = {};
  for (const field of fieldsOf(writes.saves).filter((name) => !isKnownField(name))) {
    const [shown] = choices(writes, field);
    if (shown) values[field] = shown.values[field];
  }
  return values;
}

/** The value of every field, those that we do not know too. */
export const shownValues = (entry: Entry): Values => ({
  ...unknownValues(entry),
  ...valuesOf(entry.content),
  trashed: entry.trashed,
});

/** The start of an edit by someone who sees the entry as it is. */
export const startingFrom = ({ writes, content }: Entry): Start => ({
  seen: currentIds(writes),
  values: valuesOf(content),
});

/** The random part of a save's id. */
export const newEnding = (): string => `-${randomId().slice(0, 10)}`;

const writesList = (values: Values): boolean =>
  Object.keys(values).some((field) => ruleOf(field).merging === "union");

/** Adds a save of these values. It replaces what the editor saw at its `start`, or else all that stands. */
export function edited(entry: Entry, values: Values, at: number, start?: Start): Entry {
  const id = saveId(at, newEnding(), lastOrder(entry.writes));
  const save: Save = { id, at, values: { trashed: entry.trashed, ...values }, [IS_NEW]: true };
  // A site may have taken a pending password whatever it said, so none is ever trimmed from the history.
  if (values.pending) save.lasting = true;
  const [writes, noted] = writesList(values)
    ? withListChanges(entry.writes, save, start ?? startingFrom(entry))
    : [entry.writes, save];
  return toEntry(entry.id, addSave(writes, noted, start?.seen));
}

/** As `edited`, but gives the same entry if there is nothing to write. */
export const withValues = (entry: Entry, values: Values, at: number): Entry =>
  Object.keys(values).length > 0 ? edited(entry, values, at) : entry;

/** Records the device in the entry's new saves. Every entry passes through here on its way into a vault. */
export function savedOn(entry: Entry, device: string): Entry {
  if (!entry.writes.saves.some((save) => save[IS_NEW])) return entry;
  const saves = entry.writes.saves.map(({ [IS_NEW]: isNew, ...save }) =>
    isNew && device ? { ...save, device } : save,
  );
  return { ...entry, writes: { ...entry.writes, saves } };
}

/** Merges two copies of an entry. Gives `ours` itself if the other adds nothing. */
export function mergeEntry(ours: Entry, theirs: Entry): Entry {
  if (isSame(ours.writes, theirs.writes)) return ours;
  const writes = mergeWrites(ours.writes, theirs.writes);
  return isSame(ours.writes, writes) ? ours : toEntry(ours.id, writes);
}
