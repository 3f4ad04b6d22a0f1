import { isSame } from "../../base/json.ts";
import type { Timeline, Version } from "./content.ts";
import {
  changedValues,
  EMPTY_VALUES,
  type Entry,
  firstValues,
  newEnding,
  toEntry,
  toVersion,
  valuesOf,
} from "./entry.ts";
import {
  addChain,
  HISTORY_LENGTH,
  mergeWrites,
  noWrites,
  orderOf,
  type Save,
  saveId,
  standing,
  type Values,
} from "./writes.ts";

export interface PastChange {
  field: string;
  at: number;
  /** The value that was replaced. Undefined if the field was empty. */
  was: unknown;
}

/** Newest first. */
export function historyOf({ writes }: Entry): PastChange[] {
  const changes: PastChange[] = [];
  const previous = new Map<string, Save>();
  for (const save of writes.saves) {
    for (const [field, value] of Object.entries(save.values)) {
      const before = previous.get(field);
      previous.set(field, save);
      if (field === "trashed" || !(field in EMPTY_VALUES)) continue;
      const isCreation = save === writes.saves[0] || save.at <= writes.createdAt;
      const isTrimmed = (writes.replaced[field]?.length ?? 0) > HISTORY_LENGTH;
      if (!before && (isCreation || isTrimmed)) continue;
      const was = before?.values[field];
      if (before && (isSame(was, value) || standing(writes, field).includes(before))) continue;
      changes.unshift({ field, at: save.at, was: isSame(was, EMPTY_VALUES[field]) ? undefined : was });
    }
  }
  return changes;
}

export function toTimeline({ id, writes, content, trashed }: Entry): Timeline {
  const versions: Version[] = [];
  let values: Values = {};
  for (const save of writes.saves) {
    values = { ...values, ...save.values };
    const version = toVersion(values, save.at);
    if (!isSame({ ...versions[0], at: save.at }, version)) versions.unshift(version);
  }
  if (isSame({ ...versions[0], at: content.at }, content)) versions.shift();
  return { id, createdAt: writes.createdAt, trashed, versions: [content, ...versions] };
}

/** What each version changed, oldest first. */
export function savesOf(versions: Version[], ending: string): Save[] {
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
  (saves.at(-1) as Save).values.trashed = timeline.trashed;
  return toEntry(timeline.id, addChain(earlier?.writes ?? noWrites(timeline.createdAt), saves));
}

export function withEarlierValue(entry: Entry, field: string, value: unknown, at: number): Entry {
  const order = Math.min(at, orderOf(standing(entry.writes, field)[0]?.id) - 1);
  const id = saveId(order, newEnding());
  const saves: Save[] = [{ id, at, values: { [field]: value }, lasting: true }];
  const earlier = { ...entry.writes, saves, replaced: { [field]: [id] } };
  return toEntry(entry.id, mergeWrites(entry.writes, earlier));
}
