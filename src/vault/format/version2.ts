// Version 2 kept whole versions of each entry. The ids of their writes are derived from them, so that two
// devices that upgrade apart agree.
import { asObject, isListOf, isText } from "../../base/json.ts";
import { sha256 } from "../../crypto/cipher.ts";
import { type Content, contentText, EMPTY_CONTENT, firstValues } from "../entries/content.ts";
import { newDraft } from "../entries/drafts.ts";
import { type Entry, toEntry } from "../entries/entry.ts";
import { isValueOf } from "../entries/fields.ts";
import { savesOf } from "../entries/timeline.ts";
import { EMPTY_VAULT, findEntry, type Settings, type VaultData, withEntries } from "../entries/vault-data.ts";
import { addChain, lastOrder, mergeWrites, noWrites, orderOf, saveId } from "../entries/writes.ts";
import { EMPTY_KEYRING } from "../keys/keyring.ts";
import { idsAndIvs, slotRow } from "./digest.ts";
import { keyInfoOf } from "./header.ts";
import type { OpenVault } from "./open-vault.ts";
import { VERSION, type Version2Record } from "./record.ts";
import { openSeal } from "./seal.ts";
import { boxOpener } from "./sealed-entry.ts";
import { sealAnew } from "./sealing.ts";
import { openEntries } from "./unsealing.ts";

interface OldEntry {
  createdAt: number;
  trashedAt: number;
  restoredAt: number;
  versions: Content[];
}

interface OldSeal {
  settings?: Settings;
  deleted?: [string, number][];
  drafts?: { id: string; content: Content }[];
}

const OLD_FIELDS = ["title", "username", "password", "urls", "notes", "tags", "favourite", "totp", "fields"];

// Before this many versions, some may have been dropped that another device still has.
const ALWAYS_KEPT = 11;

/** Stands for every derived id up to that time. */
const allUpTo = (time: number): string[] => (time < 0 ? [] : [saveId(time, "~")]);

function isOldVersion(value: unknown): boolean {
  const { at, password, recipe, ...others } = asObject(value);
  const values: Record<string, unknown> = { ...others, password: { text: password, recipe } };
  return Number.isSafeInteger(at) && OLD_FIELDS.every((field) => isValueOf(field, values[field]));
}

/** The version without any member that version 2 did not have, and so that nothing has checked. */
function withOldFieldsOnly(version: Content): Content {
  const members = Object.entries(version).filter(([name]) => OLD_FIELDS.includes(name));
  return { ...EMPTY_CONTENT, ...Object.fromEntries(members), recipe: version.recipe, at: version.at };
}

function isOldEntry(value: unknown): value is OldEntry {
  const { createdAt, trashedAt, restoredAt, versions } = asObject(value);
  const hasTimes = [createdAt, trashedAt, restoredAt].every(Number.isSafeInteger);
  return hasTimes && isListOf(versions, isOldVersion) && (versions as unknown[]).length > 0;
}

/** An entry of version 2 as writes. The same versions give the same ids on every device. */
export async function upgradeEntry(id: string, old: OldEntry): Promise<Entry> {
  const { createdAt, trashedAt, restoredAt } = old;
  const versions = old.versions.map(withOldFieldsOnly);
  const saves = savesOf(versions, ".");
  for (const [index, save] of saves.entries()) {
    save.id += (await sha256(contentText(versions.at(-1 - index) as Content))).slice(0, 8);
    save.lasting = true;
  }
  const edge = saves.at(-ALWAYS_KEPT);
  if (edge) Object.assign(edge.values, firstValues(versions[ALWAYS_KEPT - 1] as Content));
  const at = Math.max(trashedAt, restoredAt);
  const values = { trashed: trashedAt > restoredAt };
  if (at > (versions[0] as Content).at) saves.push({ id: ".trash", at, values });
  const writes = addChain(noWrites(createdAt), saves);
  const forgotten = noWrites(createdAt);
  for (const field of [...OLD_FIELDS, "trashed"]) forgotten.replaced[field] = allUpTo(orderOf(edge?.id) - 1);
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
  const { all, places, damaged } = await openEntries(entries, open);
  const remains = deleted
    .filter(([id]) => isText(id) && !places.has(id))
    .map(([id, at]) => toEntry(id, { ...noWrites(at), erased: allUpTo(at) }));
  const data: VaultData = {
    ...withEntries({ ...EMPTY_VAULT, all, places }, remains),
    settings: { ...EMPTY_VAULT.settings, ...settings },
  };
  data.drafts = drafts.map(({ id, content }) => ({ ...newDraft(findEntry(data, id), content), id }));
  const header = { ...record, version: VERSION, key: keyInfoOf(record) } as const;
  return sealAnew({ key, header, data, keyring: EMPTY_KEYRING, damaged });
}
