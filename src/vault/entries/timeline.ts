// Other managers keep an entry as a list of whole contents. Only imports, exports and upgrades use that form.
import { type Content, firstValues, toContent, valuesOf } from "./content.ts";
import { type Entry, toEntry } from "./entry.ts";
import { changedValues, ruleOf, type Values } from "./fields.ts";
import { addChain, HISTORY_LENGTH, IS_NEW, noWrites, type Save } from "./writes.ts";

/** An entry as the contents that it has had, newest first. */
export interface Timeline {
  id: string;
  createdAt: number;
  trashed: boolean;
  versions: [Content, ...Content[]];
}

/** Whether the two differ in nothing that the history shows. */
const isSameVersion = (a: Content | undefined, b: Content): boolean =>
  a !== undefined &&
  Object.keys(changedValues(valuesOf(a), valuesOf(b))).every((field) => !ruleOf(field).isInHistory);

/** The entry as whole versions, the one that it shows first. Fields that we do not know are not in them. */
export function toTimeline({ id, writes, content, trashed }: Entry): Timeline {
  if (writes.saves.length === 1) return { id, createdAt: writes.createdAt, trashed, versions: [content] };
  const versions: Content[] = [];
  let values: Values = {};
  for (const save of writes.saves) {
    values = { ...values, ...save.values };
    const version = toContent(values, save.at);
    if (!isSameVersion(versions[0], version)) versions.unshift(version);
  }
  if (isSameVersion(versions[0], content)) versions.shift();
  return { id, createdAt: writes.createdAt, trashed, versions: [content, ...versions] };
}

/** What each version changed, oldest first, as saves for `addChain`. */
export function savesOf(versions: Content[], ending: string): Save[] {
  const saves = versions.map((version, index) => {
    const before = versions[index + 1];
    const values = before ? changedValues(valuesOf(before), valuesOf(version)) : firstValues(version);
    return { id: ending, at: version.at, values: { ...values, trashed: false } };
  });
  return saves.reverse();
}

/** The timeline's versions as new saves, after any `earlier` writes. One `ending` serves a whole import. */
export function fromTimeline(timeline: Timeline, ending: string, earlier?: Entry): Entry {
  const saves = savesOf(timeline.versions, ending);
  for (const save of saves.slice(0, -1 - HISTORY_LENGTH)) save.lasting = true;
  for (const save of saves) save[IS_NEW] = true;
  (saves.at(-1) as Save).values.trashed = timeline.trashed;
  return toEntry(timeline.id, addChain(earlier?.writes ?? noWrites(timeline.createdAt), saves));
}
