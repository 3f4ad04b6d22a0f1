// Version 2 kept whole versions of each entry. The ids of their writes are derived from them, so that two
// devices that upgrade apart agree.
import { asObject, isListOf, isText } from "../../base/json.ts";
import { sha256 } from "../../crypto/cipher.ts";
import type { Content, Version } from "../entries/content.ts";
import { type Contents, EMPTY_CONTENTS, findEntry, type Settings, withEntries } from "../entries/contents.ts";
import { newDraft } from "../entries/drafts.ts";
import { EMPTY_VALUES, type Entry, toEntry, valuesOf } from "../entries/entry.ts";
import { savesOf } from "../entries/history.ts";
import { addSave, mergeWrites, noWrites, type Save, saveId } from "../entries/writes.ts";
import { idsAndIvs } from "./digest.ts";
import { keyNameOf, type Version2Record } from "./record.ts";
import { isValueOf, openBox } from "./sealed-entry.ts";
import { gather, type OpenVault, openSeal, sealAnew } from "./sealing.ts";

interface OldEntry {
  createdAt: number;
  trashedAt: number;
  restoredAt: number;
  /** Newest first. */
  versions: Version[];
}

interface OldSeal {
  settings?: Settings;
  deleted?: [string, number][];
  drafts?: { id: string; content: Content }[];
}

// With this many versions, older ones may have been dropped that another device still has.
const FULL_HISTORY = 11;

/** Stands for every derived id up to that time. */
const allUpTo = (time: number): string[] => [saveId(time, "~")];

function isOldEntry(value: unknown): value is OldEntry {
  const { createdAt, trashedAt, restoredAt, versions } = asObject(value);
  const isVersion = (version: unknown): boolean =>
    Number.isSafeInteger(asObject(version).at) &&
    Object.entries(valuesOf(version as Version)).every(([field, inner]) => isValueOf(field, inner));
  const hasTimes = [createdAt, trashedAt, restoredAt].every(Number.isSafeInteger);
  return hasTimes && isListOf(versions, isVersion) && (versions as unknown[]).length > 0;
}

async function idOf({
  at,
  title,
  username,
  password,
  urls,
  notes,
  tags,
  favourite,
  totp,
  fields,
}: Version): Promise<string> {
  const extras = fields.map(({ name, value, hidden }) => [name, value, hidden]);
  const digest = await sha256(
    JSON.stringify([title, username, password, urls, notes, tags, favourite, totp, extras]),
  );
  return saveId(at, `.${digest.slice(0, 8)}`);
}

export async function upgradeEntry(id: string, old: OldEntry): Promise<Entry> {
  const { createdAt, trashedAt, restoredAt, versions } = old;
  const ids = await Promise.all(versions.toReversed().map(idOf));
  const saves: Save[] = savesOf(versions).map((save, index) => ({ id: ids[index] as string, ...save }));
  const forgotten = noWrites(createdAt);
  for (const field of versions.length < FULL_HISTORY ? [] : Object.keys(EMPTY_VALUES)) {
    const last = saves.findLast(({ values }) => field in values) ?? (saves[0] as Save);
    forgotten.replaced[field] = allUpTo(last.at - 1);
  }
  const movedAt = Math.max(trashedAt, restoredAt);
  if (movedAt > (versions[0] as Version).at) {
    saves.push({ id: saveId(movedAt, ".trash"), at: movedAt, values: { trashed: trashedAt > restoredAt } });
  }
  // Only the last move to or from the trash was kept.
  if (movedAt > 0) forgotten.replaced.trashed = allUpTo((saves.at(-1) as Save).at - 1);
  // Versions that are the same in time and content are one save.
  const distinct = saves.filter((save, index) => save.id !== saves[index - 1]?.id);
  const writes = distinct.reduce((sum, save) => addSave(sum, save), noWrites(createdAt));
  return toEntry(id, mergeWrites(writes, forgotten));
}

/** The same vault, under the same key and slots, in the current format. */
export async function openVersion2(
  key: CryptoKey,
  record: Version2Record,
  rescue = false,
): Promise<OpenVault> {
  const slotRows = record.slots
    .map(asObject)
    .map((slot) => [slot.kind, slot.kdf, slot.iterations, slot.salt, slot.key]);
  const digest = await sha256(
    JSON.stringify([record.id, record.revision, slotRows, idsAndIvs(record.entries)]),
  );
  const { settings, deleted = [], drafts = [] }: OldSeal = await openSeal(key, record, digest, rescue);
  const { all, places, damaged } = await gather(record.entries, async (box) => {
    const old = await openBox(key, record, box);
    return isOldEntry(old) ? upgradeEntry(box.id, old) : null;
  });
  const remains = deleted
    .filter(([id]) => isText(id) && !places.has(id))
    .map(([id, at]) => toEntry(id, { ...noWrites(at), erased: allUpTo(at) }));
  const contents: Contents = {
    ...withEntries({ ...EMPTY_CONTENTS, all, places }, remains),
    settings: { ...EMPTY_CONTENTS.settings, ...settings },
  };
  contents.drafts = drafts.map(({ id, content }) => ({ ...newDraft(findEntry(contents, id), content), id }));
  return sealAnew(key, { ...record, version: 3, key: keyNameOf(record) }, contents, damaged);
}
