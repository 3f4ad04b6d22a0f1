// Undo is an ordinary edit: added entries go to the trash, and changed fields get their earlier values again.
import { mapInBatches } from "../../base/batches.ts";
import { isSame } from "../../base/json.ts";
import { choices, type Entry, edited } from "./entry.ts";
import { ruleOf, type Values } from "./fields.ts";
import { itemsAt, shownPlaces } from "./lists.ts";
import { entriesChanged, findEntry, type Step, type VaultData, withEach } from "./vault-data.ts";
import { currentSaves, fieldsOf, idsOf } from "./writes.ts";

const currentWriteIds = ({ writes }: Entry, field: string): string =>
  idsOf(currentSaves(writes, field)).join();

/** Where the field's value is kept: the id of its write, or for a list the place of each item. */
function sourceOfValue({ writes }: Entry, field: string): string {
  if (ruleOf(field).merging === "union") return shownPlaces(writes, field).join();
  return choices(writes, field)[0]?.id ?? "";
}

function stepsOf(old: Entry | undefined, entry: Entry): Step[] {
  if (entry.gone) return [];
  const steps: Step[] = [];
  const wasTrashed = old?.trashed ?? true;
  if (wasTrashed !== entry.trashed)
    steps.push([entry.id, "trashed", wasTrashed, currentWriteIds(entry, "trashed")]);
  if (!old) return steps;
  for (const field of fieldsOf(entry.writes.saves)) {
    const since = currentWriteIds(entry, field);
    if (field === "trashed" || since === currentWriteIds(old, field)) continue;
    steps.push([entry.id, field, sourceOfValue(old, field), since]);
  }
  return steps;
}

/** What `takeBack` needs to undo the change from `before` to `after`. It holds ids, and no values. */
export async function stepsBetween(before: VaultData, after: VaultData): Promise<Step[]> {
  const steps = await mapInBatches(entriesChanged(before, after), (entry) =>
    stepsOf(findEntry(before, entry.id), entry),
  );
  return steps.flat();
}

function earlierValue({ writes }: Entry, [, field, was]: Step): unknown {
  if (typeof was === "boolean") return was;
  if (was === "") return ruleOf(field).empty;
  // A step that version 3 stored names a write for a list too.
  const save = writes.saves.find(({ id }) => id === was);
  if (!save && ruleOf(field).merging === "union") return itemsAt(writes, field, was.split(","));
  return save?.values[field];
}

/** Leaves alone each field that was edited since, and each added entry that was. */
export async function takeBack(data: VaultData, steps: Step[], now: number): Promise<VaultData> {
  const edits = new Map<Entry, Values>();
  await mapInBatches(steps, (step) => {
    const [id, field, , since] = step;
    const entry = findEntry(data, id);
    if (!entry || currentWriteIds(entry, field) !== since) return;
    const value = earlierValue(entry, step);
    const isShown = choices(entry.writes, field).every(({ values }) => isSame(values[field], value));
    if (value !== undefined && !isShown) edits.set(entry, { ...edits.get(entry), [field]: value });
  });
  return withEach(data, [...edits], ([entry, values]) => edited(entry, values, now));
}
