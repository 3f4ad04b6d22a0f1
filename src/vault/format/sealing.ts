import { mapInBatches, type Progress } from "../../base/batches.ts";
import { asObject, parseJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toUtf8 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt, sha256 } from "../../crypto/cipher.ts";
import { randomId } from "../../crypto/random.ts";
import { type Contents, type Draft, EMPTY_CONTENTS, type Settings } from "../entries/contents.ts";
import type { Entry } from "../entries/entry.ts";
import { checkEntryCount, checkSize } from "../entries/limits.ts";
import { mergeEntry } from "../entries/merge.ts";
import type { SealedEntry, VaultRecord } from "./record.ts";
import { openEntry, padded, sealEntry } from "./sealed-entry.ts";
import { newKeyAndSlots, type Secrets, slotValues } from "./slots.ts";

export interface OpenVault {
  key: CryptoKey;
  record: VaultRecord;
  contents: Contents;
  /** The sealed form of each entry, so that a save encrypts only what changed. */
  sealed: ReadonlyMap<string, SealedEntry>;
  /** Items of the record that did not open. Every save carries them along untouched. */
  damaged: unknown[];
}

interface Seal {
  digest: string;
  settings: Settings;
  deleted: [string, number][];
  drafts: Draft[];
}

// Room for the header and for the page around a portable vault.
const FILE_OVERHEAD = 500_000;

const sealContext = (vaultId: string): string => `SecurePass/2/seal/${vaultId}`;

/** Every write has a fresh IV, so ids and IVs pin down exactly which entries belong, and in which version. */
function digestOf(record: Omit<VaultRecord, "seal">): Promise<string> {
  const list = record.entries.map(asObject).map(({ id, iv }) => [id, iv]);
  return sha256(JSON.stringify([record.id, record.revision, slotValues(record), list]));
}

export const shareKey = (a: VaultRecord, b: VaultRecord): boolean =>
  a.id === b.id && JSON.stringify(slotValues(a)) === JSON.stringify(slotValues(b));

/** The next state of the vault, as a record ready to store. */
export async function sealVault(
  vault: OpenVault,
  contents: Contents,
  progress?: Progress,
): Promise<OpenVault> {
  const { key, damaged, record: old, contents: before } = vault;
  checkEntryCount(contents.entries.size + damaged.length);
  const sealed = new Map(vault.sealed);
  // The revision counts the changes that a backup would miss, and a draft is not one.
  let revision = old.revision + Number(contents.settings !== before.settings);
  for (const id of sealed.keys()) if (!contents.entries.has(id)) revision += Number(sealed.delete(id));
  const unsealed = [...contents.entries.values()].filter((entry) => {
    const isChanged = before.entries.get(entry.id) !== entry;
    revision += Number(isChanged);
    return isChanged || !sealed.has(entry.id);
  });
  const fresh = await mapInBatches(unsealed, (entry) => sealEntry(key, old.id, entry), progress);
  for (const item of fresh) sealed.set(item.id, item);

  const header = { version: 2 as const, id: old.id, revision, slots: old.slots };
  const entries = [...sealed.values(), ...damaged];
  const { settings, drafts } = contents;
  const plain: Seal = {
    digest: await digestOf({ ...header, entries }),
    settings,
    deleted: [...contents.deleted],
    drafts,
  };
  const seal = await encrypt(key, padded(plain, 256), sealContext(old.id));

  let bytes = FILE_OVERHEAD + seal.data.length + toUtf8(JSON.stringify(damaged)).length;
  for (const { id, data } of sealed.values()) bytes += id.length + data.length + 48;
  checkSize(bytes);
  return { key, record: { ...header, seal, entries }, contents, sealed, damaged };
}

/** A vault under a new key. Given `old`, it is that vault with everything encrypted again. */
export async function newVault(
  secrets: Secrets,
  iterations: number,
  contents: Contents,
  old?: OpenVault,
): Promise<OpenVault> {
  const { key, slots } = await newKeyAndSlots(secrets, iterations);
  const [id, revision] = old ? [old.record.id, old.record.revision + 1] : [randomId(), 0];
  const record: VaultRecord = { version: 2, id, revision, slots, seal: null, entries: [] };
  return sealVault(
    {
      key,
      record,
      contents: old?.contents ?? EMPTY_CONTENTS,
      sealed: new Map(),
      damaged: old?.damaged ?? [],
    },
    contents,
  );
}

/**
 * Decrypts a record. A broken seal is refused unless `rescue` is set.
 * Entries that are unchanged since `known` are not decrypted again.
 */
export async function unsealVault(
  key: CryptoKey,
  record: VaultRecord,
  { rescue = false, known }: { rescue?: boolean; known?: OpenVault } = {},
): Promise<OpenVault> {
  const [text, digest] = await Promise.all([
    decrypt(key, record.seal as Box, sealContext(record.id)),
    digestOf(record),
  ]);
  const seal = parseJson(text) as Seal | undefined;
  if (seal?.digest !== digest && !rescue) {
    throw new Problem(
      "seal",
      "This vault's seal is broken, by damage or by tampering: entries may be missing or out of date. Use a backup, or rescue what still decrypts.",
    );
  }
  const opened = await mapInBatches(record.entries, (item) => {
    const { id, iv, data } = asObject(item);
    const old = known?.sealed.get(id as string);
    return old && old.iv === iv && old.data === data
      ? known?.contents.entries.get(old.id)
      : openEntry(key, record.id, item);
  });
  const entries = new Map<string, Entry>();
  const sealed = new Map<string, SealedEntry>();
  const damaged: unknown[] = [];
  for (const [index, item] of record.entries.entries()) {
    const entry = opened[index];
    const twin = entry && entries.get(entry.id);
    if (!entry) {
      damaged.push(item);
      continue;
    }
    // Only a rescued record can hold an id twice. Both versions are kept.
    const kept = twin ? mergeEntry(twin, entry) : entry;
    entries.set(entry.id, kept);
    sealed.set(entry.id, twin ? await sealEntry(key, record.id, kept) : (item as SealedEntry));
  }
  const settings = { ...EMPTY_CONTENTS.settings, ...seal?.settings };
  const contents = { entries, deleted: new Map(seal?.deleted), settings, drafts: seal?.drafts ?? [] };
  return { key, record, contents, sealed, damaged };
}

/** Damaged entries that no backup has made good. */
export const countDamaged = ({ damaged, contents }: OpenVault): number =>
  damaged.filter((item) => !contents.entries.has(asObject(item).id as string)).length;
