import { eachInTurns } from "../../base/batches.ts";
import type { JsonObject } from "../../base/json.ts";
import type { Recipe } from "../../generator/recipe.ts";
import type { Content } from "./content.ts";
import { type Entry, savedOn } from "./entry.ts";
import type { Values } from "./fields.ts";
import type { Ids } from "./writes.ts";

export interface Settings {
  lockMinutes: number;
  clipboardSeconds: number;
  shortcuts: boolean;
  theme: "light" | "dark" | null;
  recipe: Recipe | null;
}

export interface Draft {
  /** Each editor has a key of its own, so that two tabs never overwrite each other's drafts. */
  key: string;
  /** Counts the changes that were made in this editor. */
  turn: number;
  /** The "key/turn" of the draft that this one continues. */
  origin: string;
  id: string;
  content: Content;
  /** What the editor started from, and the writes that gave it. */
  base: Content;
  seen: Ids;
  /** The entry's fields that only a later version knows, in case the draft must bring it back. */
  unknown?: Values;
}

export interface Recent {
  secret: string;
  recipe: Recipe;
  at: number;
}

/** An entry, a field, the write that it had (for the trash, the value), and the writes that it has since. */
export type Step = [id: string, field: string, was: string | boolean, since: string];

/** How to take back the last import. It holds ids only, so it keeps nothing that is deleted for good. */
export interface Undo {
  at: number;
  isRedo: boolean;
  steps: Step[];
}

/** A decrypted vault. Functions on it return a changed copy, or the same object if nothing changed. */
export interface VaultData {
  /** Those deleted for good too. An entry never changes its place, so what an edit changed is quick to find. */
  all: readonly Entry[];
  places: ReadonlyMap<string, number>;
  settings: Settings;
  drafts: Draft[];
  recent: Recent[];
  undo: Undo | null;
  /** This device's key, which outlives passphrase changes, for work that could not be stored before a lock. */
  parkingKey: string;
  /** The name of each device that has saved into the vault, by id, and when it was given. */
  devices: Record<string, { name: string; at: number }>;
  /** This device's id, which each new save records. "" if it has none. */
  deviceId: string;
  /** A secret that all of the vault's devices share. */
  vaultSecret: string;
  /** The files that are not merged unasked and that the owner has dealt with: the IV of each one's seal or the id of a rival key, and when. */
  reviewedFiles: Record<string, number>;
  /** Members of the seal that a later version wrote. */
  unknown: JsonObject;
}

export const EMPTY_VAULT: VaultData = {
  all: [],
  places: new Map(),
  settings: { lockMinutes: 5, clipboardSeconds: 30, shortcuts: true, theme: null, recipe: null },
  drafts: [],
  recent: [],
  undo: null,
  parkingKey: "",
  devices: {},
  deviceId: "",
  vaultSecret: "",
  reviewedFiles: {},
  unknown: {},
};

/** Also gives what is left of an entry that was deleted for good. */
export const entryOrRemains = ({ all, places }: VaultData, id: string): Entry | undefined =>
  all[places.get(id) ?? all.length];

export function findEntry(data: VaultData, id: string): Entry | undefined {
  const entry = entryOrRemains(data, id);
  return entry?.gone ? undefined : entry;
}

export const entriesOf = ({ all }: VaultData): Entry[] => all.filter(({ gone }) => !gone);

/** Gives a function that puts an entry into a copy, which is made at the first change, and gives that copy. */
function copyOnWrite(data: VaultData): (entry?: Entry) => VaultData {
  let copy = data;
  return (entry) => {
    if (!entry || entry === entryOrRemains(data, entry.id)) return copy;
    if (copy === data) copy = { ...data, all: [...data.all] };
    const place = copy.places.get(entry.id) ?? copy.all.length;
    if (place === copy.all.length) {
      if (copy.places === data.places) copy.places = new Map(data.places);
      (copy.places as Map<string, number>).set(entry.id, place);
    }
    (copy.all as Entry[])[place] = savedOn(entry, data.deviceId);
    return copy;
  };
}

export const withEntries = (data: VaultData, entries: Entry[]): VaultData =>
  entries.map(copyOnWrite(data)).at(-1) ?? data;

export async function withEach<T>(
  data: VaultData,
  items: readonly T[],
  make: (item: T) => Entry | undefined,
): Promise<VaultData> {
  const put = copyOnWrite(data);
  await eachInTurns(items, (item) => put(make(item)));
  return put();
}

/** The places at which the lists hold different entries, or only one of them holds any. */
export function changedPlaces(before: readonly Entry[], after: readonly Entry[]): number[] {
  const places: number[] = [];
  const length = Math.max(before.length, after.length);
  for (let place = 0; place < length; place++) if (before[place] !== after[place]) places.push(place);
  return places;
}

/** The entries of `after` that are new or have changed since `before`. */
export const entriesChanged = (before: VaultData, after: VaultData): Entry[] =>
  changedPlaces(before.all, after.all).flatMap((place) => after.all[place] ?? []);
