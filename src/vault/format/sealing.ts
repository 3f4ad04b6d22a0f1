import { eachInTurns, mapInBatches, type Progress, pause } from "../../base/batches.ts";
import { asObject, type JsonObject, parseJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toBase64, toUtf8 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { randomBytes } from "../../crypto/random.ts";
import { type Entry, mergeEntry } from "../entries/entry.ts";
import { checkEntryCount, checkSize } from "../entries/limits.ts";
import { EMPTY_VAULT, entriesOf, type VaultData } from "../entries/vault-data.ts";
import { digestOf, groupDigests, storedDigests } from "./digest.ts";
import type { KeyedRecord, SealedEntry, VaultRecord } from "./record.ts";
import { boxOpener, contextOf, padded, readEntry, sealEntry } from "./sealed-entry.ts";

export interface OpenVault {
  key: CryptoKey;
  record: VaultRecord;
  data: VaultData;
  /** The sealed form of each entry, in its place, so that a save encrypts only what changed. */
  boxes: readonly (SealedEntry | undefined)[];
  digests: string[];
  /** Items of the record that did not open. Every save carries them along untouched. */
  damaged: unknown[];
}

export interface UnsealOptions {
  rescue?: boolean;
  /** Entries that are unchanged since this are not decrypted again. */
  known?: OpenVault;
  /** The IVs of entries to leave out. What comes back is then good for merging only. */
  merged?: ReadonlySet<string>;
}

// Room for the header and for the page around a portable vault.
const FILE_OVERHEAD = 3_000_000;

export async function sealVault(
  vault: OpenVault,
  changed: VaultData,
  progress?: Progress,
): Promise<OpenVault> {
  const { key, damaged, record: old, data: before } = vault;
  const data = changed.parkingKey ? changed : { ...changed, parkingKey: toBase64(randomBytes(32)) };
  if (data.all.length > before.all.length) checkEntryCount(entriesOf(data).length);

  // The revision counts the changes that a backup would miss. Drafts and recent secrets are not among them.
  let revision = old.revision + Number(data.settings !== before.settings);
  const boxes = vault.boxes.slice(0, data.all.length);
  const unsealed: number[] = [];
  data.all.forEach((entry, place) => {
    const isChanged = entry !== before.all[place];
    if (isChanged) revision++;
    if (isChanged || !boxes[place]) unsealed.push(place);
  });
  async function sealAt(place: number): Promise<void> {
    boxes[place] = await sealEntry(key, old, data.all[place] as Entry);
  }
  await mapInBatches(unsealed, sealAt, progress);

  const { app: _app, exportedAt: _exportedAt, undo: oldUndo, ...header } = old as VaultRecord & JsonObject;
  const record: VaultRecord = { ...header, revision, entries: [...boxes, ...damaged] };
  if (oldUndo && data.undo && data.undo === before.undo) record.undo = oldUndo;
  else if (data.undo) {
    // It can take megabytes, so each step has a turn of its own.
    const json = await pause().then(() => JSON.stringify(data.undo));
    const plain = await pause().then(() => padded(json, 256));
    await pause();
    record.undo = await encrypt(key, plain, contextOf(old, "undo"));
    await pause();
  }
  const digests = await groupDigests(record.entries, vault);
  const { settings, drafts, recent, parkingKey, unknown } = data;
  const plain = { ...unknown, digest: await digestOf(record, digests), settings, drafts, recent, parkingKey };
  const seal = await encrypt(key, padded(JSON.stringify(plain), 256), contextOf(old, "seal"));

  let bytes = FILE_OVERHEAD + seal.data.length + toUtf8(JSON.stringify(damaged)).length;
  bytes += (record.undo as Box | undefined)?.data.length ?? 0;
  for (const { id, data } of boxes as SealedEntry[]) bytes += id.length + data.length + 48;
  checkSize(bytes);
  return { key, record: { ...record, seal }, data, boxes, digests, damaged };
}

export function sealAnew(
  key: CryptoKey,
  header: Omit<VaultRecord, "seal" | "entries">,
  data: VaultData,
  damaged: unknown[] = [],
): Promise<OpenVault> {
  const record = { ...header, undo: null, seal: null, entries: [] };
  return sealVault({ key, record, data, boxes: [], digests: [], damaged }, data);
}

export async function openSeal(
  key: CryptoKey,
  record: KeyedRecord,
  expected: string,
  rescue = false,
): Promise<JsonObject> {
  const text = await decrypt(key, record.seal as Box, contextOf(record, "seal"));
  const { digest, ...seal } = asObject(parseJson(text));
  if (digest === expected || rescue) return seal;
  throw new Problem(
    "seal",
    "This vault was changed outside SecurePass, by damage or by tampering: entries may be missing or out of date. Use a backup, or rescue what decrypts.",
  );
}

/** Decrypts the items. Those that do not open are damaged; an id that comes twice, as only in a rescue, is merged. */
export async function gather(
  items: unknown[],
  open: (box: SealedEntry) => Entry | null | Promise<Entry | null>,
): Promise<Pick<OpenVault, "boxes" | "damaged"> & Pick<VaultData, "all" | "places">> {
  const all: Entry[] = [];
  const places = new Map<string, number>();
  const boxes: (SealedEntry | undefined)[] = [];
  const damaged: unknown[] = [];
  const opened = await mapInBatches(items as SealedEntry[], open);
  await eachInTurns(opened, (entry, index) => {
    if (!entry) return void damaged.push(items[index]);
    const place = places.get(entry.id) ?? all.length;
    const twin = all[place];
    places.set(entry.id, place);
    all[place] = twin ? mergeEntry(twin, entry) : entry;
    boxes[place] = twin ? undefined : (items[index] as SealedEntry);
  });
  return { all, places, boxes, damaged };
}

export async function unsealVault(
  key: CryptoKey,
  record: VaultRecord,
  { rescue, known, merged }: UnsealOptions = {},
): Promise<OpenVault> {
  const digests = await storedDigests(record);
  const seal = await openSeal(key, record, await digestOf(record, digests), rescue);
  const items = merged
    ? record.entries.filter((item) => !merged.has(asObject(item).iv as string))
    : record.entries;
  const open = boxOpener(key, record, readEntry);
  const { all, places, boxes, damaged } = await gather(items, (box) => {
    const place = known?.data.places.get(box?.id) ?? -1;
    const old = known?.boxes[place];
    const isKnown = old && old.iv === box.iv && old.data === box.data;
    return isKnown ? (known?.data.all[place] as Entry) : open(box);
  });
  const {
    settings: stored,
    drafts = [],
    recent = [],
    parkingKey = "",
    ...unknown
  } = seal as Partial<VaultData>;
  const undo = parseJson(await decrypt(key, record.undo as Box, contextOf(record, "undo"))) ?? null;
  const settings = { ...EMPTY_VAULT.settings, ...stored };
  const data = {
    ...EMPTY_VAULT,
    all,
    places,
    settings,
    drafts,
    recent,
    undo,
    parkingKey,
    unknown,
  } as VaultData;
  return { key, record, data, boxes, digests, damaged };
}

/** Damaged entries that no backup has made good. */
export const countDamaged = ({ damaged, data }: OpenVault): number =>
  damaged.filter((item) => !data.places.has(asObject(item).id as string)).length;
