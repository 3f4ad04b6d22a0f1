// Entries as another person gets them: today's values, and none of the past.
//
// A shared entry keeps its id, the ids of the saves that gave it its values, and the ids that those replaced.
// So a later share replaces an earlier one, as an edit would. And since it says nothing that the sender's entry
// does not, importing it back changes nothing there.
import { choices, type Entry, toEntry } from "./entry.ts";
import { FIELD_NAMES, type Field, type FieldName, ruleOf } from "./fields.ts";
import { remainingItems } from "./lists.ts";
import { EMPTY_VAULT, type VaultData, withEach } from "./vault-data.ts";
import { currentSaves, mergeWrites, noWrites, type Save, type Writes } from "./writes.ts";

/** What is unfinished, or only about the sender's vault, stays there. So do fields that we do not know. */
const IS_SHARED: Record<FieldName, boolean> = {
  title: true,
  username: true,
  password: true,
  urls: true,
  notes: true,
  tags: true,
  totp: true,
  fields: true,
  kind: true,
  expires: true,
  rules: true,
  trashed: true,
  favourite: false,
  pending: false,
  source: false,
  skipHealth: false,
};

const SHARED_FIELDS = FIELD_NAMES.filter((field) => IS_SHARED[field]);

/** One field of a save, without its device or anything else that the save may carry. */
function writeOf({ id, at, values, origins, kept }: Save, field: FieldName): Save {
  const write: Save = { id, at, values: { [field]: values[field] } };
  if (origins?.[field]) write.origins = { [field]: origins[field] };
  // These ids let an update bring back the whole entry if the other person has deleted it for good.
  if (field === "trashed" && kept) write.kept = kept;
  return write;
}

/** Blanks an item with a space. Merging keeps whichever copy of a write sorts last, so the sender's own text wins. */
const blanked = (item: string | Field): string | Field =>
  typeof item === "string" ? " " : { ...item, name: " ", value: " " };

/**
 * A write of a list still holds the items that another device took out meanwhile. They are blanked rather than
 * dropped, because an item is known by its place in the write.
 */
function withoutRemovedItems(writes: Writes, field: FieldName, save: Save): Save {
  const remaining = new Set(remainingItems(writes, field, save));
  const items = (save.values[field] as (string | Field)[]).map((item) =>
    remaining.has(item) ? item : blanked(item),
  );
  return { ...writeOf(save, field), values: { [field]: items } };
}

/** The writes that the field shows. Of values in conflict, that is only the first. */
function shownWrites(writes: Writes, field: FieldName): Save[] {
  if (ruleOf(field).merging === "union")
    return currentSaves(writes, field).map((save) => withoutRemovedItems(writes, field, save));
  const [shown] = choices(writes, field);
  return shown ? [writeOf(shown, field)] : [];
}

/**
 * The ids of the writes that the `shown` ones supersede. What the sender once deleted for good goes as merely
 * replaced, and only if it is older than all that the field still has, so that it can push nothing out of a history.
 */
function supersededIds(writes: Writes, field: FieldName, shown: Save[]): string[] {
  const oldest = writes.saves.find(({ values }) => field in values)?.id ?? "";
  const ids = [...(writes.replaced[field] ?? []), ...writes.erased.filter((id) => id < oldest)];
  // A value that came back after a deletion for good is shown although it was once replaced.
  const leavesAllShown = (id: string): boolean =>
    currentSaves({ ...noWrites(0), saves: shown, replaced: { [field]: [id] } }, field).length ===
    shown.length;
  return ids.filter(leavesAllShown);
}

function sharedEntry({ id, writes }: Entry): Entry {
  let shared = noWrites(writes.createdAt);
  for (const field of SHARED_FIELDS) {
    const saves = shownWrites(writes, field);
    if (saves.length === 0) continue;
    const part: Writes = { ...noWrites(writes.createdAt), saves };
    part.replaced = { [field]: supersededIds(writes, field, saves) };
    if (writes.removed?.[field]) part.removed = { [field]: writes.removed[field] };
    shared = mergeWrites(shared, part);
  }
  return toEntry(id, shared);
}

/** The data of a new vault with these entries alone. Any that are in the trash or deleted are left out. */
export const sharedVault = (entries: Entry[]): Promise<VaultData> =>
  withEach(EMPTY_VAULT, entries, (entry) => (entry.trashed || entry.gone ? undefined : sharedEntry(entry)));
