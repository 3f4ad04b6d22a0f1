// Version 2 kept whole versions of each entry. The ids of their writes are derived from them, so that two
// devices that upgrade apart agree.
import { asObject, isListOf, isText } from "../../base/json.ts";
import { sha256 } from "../../crypto/cipher.ts";
import { type Content, contentText, type Version } from "../entries/content.ts";
import { newDraft } from "../entries/drafts.ts";
import { EMPTY_VALUES, type Entry, firstValues, toEntry, valuesOf } from "../entries/entry.ts";
import { savesOf } from "../entries/history.ts";
import { EMPTY_VAULT, findEntry, type Settings, type VaultData, withEntries } from "../entries/vault-data.ts";
import { addChain, lastOrder, mergeWrites, noWrites, orderOf, saveId } from "../entries/writes.ts";
import { idsAndIvs, slotRow } from "./digest.ts";
import { keyNameOf, type Version2Record } from "./record.ts";
import { boxOpener, isValueOf } from "./sealed-entry.ts";
import { gather, type OpenVault, openSeal, sealAnew } from "./sealing.ts";

interface OldEntry {
  createdAt: number;
  trashedAt: number;
  restoredAt: number;
  versions: Version[];
}

interface OldSeal {
  settings?: Settings;
  deleted?: [string, number][];
  drafts?: { id: string; content: Content }[];
}

// Before this many versions, some may have been dropped that another device still has.
const ALWAYS_KEPT = 11;

/** Stands for every derived id up to that time. */
const allUpTo = (time: number): string[] => (time < 0 ? [] : [saveId(time, "~")]);

function isOldEntry(value: unknown): value is OldEntry {
  const { createdAt, trashedAt, restoredAt, versions } = asObject(value);
  const isVersion = (version: unknown): boolean =>
    Number.isSafeInteger(asObject(version).at) &&
    Object.entries(valuesOf(version as Version)).every(([field, inner]) => isValueOf(field, inner));
  const hasTimes = [createdAt, trashedAt, restoredAt].every(Number.isSafeInteger);
  return hasTimes && isListOf(versions, isVersion) && (versions as unknown[]).length > 0;
}

export async function upgradeEntry(id: string, old: OldEntry): Promise<Entry> {
  const { createdAt, trashedAt, restoredAt, versions } = old;
  const saves = savesOf(versions, ".");
  for (const [index, save] of saves.entries()) {
    save.id += (await sha256(contentText(versions.at(-1 - index) as Version))).slice(0, 8);
    save.lasting = true;
  }
  const edge = saves.at(-ALWAYS_KEPT);
  if (edge) Object.assign(edge.values, firstValues(versions[ALWAYS_KEPT - 1] as Version));
  const at = Math.max(trashedAt, restoredAt);
  const values = { trashed: trashedAt > restoredAt };
  if (at > (versions[0] as Version).at) saves.push({ id: ".trash", at, values });
  const writes = addChain(noWrites(createdAt), saves);
  const forgotten = noWrites(createdAt);
  for (const field of Object.keys(EMPTY_VALUES)) forgotten.replaced[field] = allUpTo(orderOf(edge?.id) - 1);
  // Only the last move to or from the trash was kept.
  if (at > 0) forgotten.replaced.trashed = allUpTo(lastOrder(writes) - 1);
  return toEntry(id, mergeWrites(writes, forgotten));
}

/** The same vault, under the same key and slots, in the current format. */
export async function openVersion2(
  key: CryptoKey,
  record: Version2Record,
  rescue = false,
): Promise<OpenVault> {
  const { id, revision, slots, entries } = record;
  const digest = await sha256(JSON.stringify([id, revision, slots.map(slotRow), idsAndIvs(entries)]));
  const { settings, deleted = [], drafts = [] }: OldSeal = await openSeal(key, record, digest, rescue);
  const open = boxOpener(key, record, (old, id) => (isOldEntry(old) ? upgradeEntry(id, old) : null));
  const { all, places, damaged } = await gather(entries, open);
  const remains = deleted
    .filter(([id]) => isText(id) && !places.has(id))
    .map(([id, at]) => toEntry(id, { ...noWrites(at), erased: allUpTo(at) }));
  const data: VaultData = {
    ...withEntries({ ...EMPTY_VAULT, all, places }, remains),
    settings: { ...EMPTY_VAULT.settings, ...settings },
  };
  data.drafts = drafts.map(({ id, content }) => ({ ...newDraft(findEntry(data, id), content), id }));
  return sealAnew(key, { ...record, version: 3, key: keyNameOf(record) }, data, damaged);
}
