// From a vault's data to its record. What has not changed since the last record keeps its box.
import { mapInBatches } from "../../base/batches.ts";
import { isSame } from "../../base/json.ts";
import { markSealed } from "../../base/sealed.ts";
import { toBase64, toUtf8 } from "../../crypto/bytes.ts";
import type { Box } from "../../crypto/cipher.ts";
import { randomBytes } from "../../crypto/random.ts";
import type { Entry } from "../entries/entry.ts";
import { checkEntryCount, checkSize } from "../entries/limits.ts";
import { entriesChanged, entriesOf, type VaultData } from "../entries/vault-data.ts";
import { digestOf, groupDigests } from "./digest.ts";
import { changedRecord, type OpenVault } from "./open-vault.ts";
import type { VaultRecord } from "./record.ts";
import { boxHeader, sharedParts, writeLocalBox, writeSeal, writeUndoBox } from "./seal.ts";
import { bytesOf, isWrites, sealEntry } from "./sealed-entry.ts";

/** A vault whose header is ready, and of which nothing is encrypted yet. */
export interface Unsealed extends Pick<OpenVault, "key" | "data" | "keyring"> {
  header: Pick<VaultRecord, "version" | "id" | "revision" | "key" | "slots" | "local">;
  damaged?: unknown[];
}

// A file holds more than its boxes: the header, the names of members and, in a portable vault, the page.
const HEADER_BYTES = 100_000;

/** The most that the page around a portable vault may take. */
export const PAGE_ALLOWANCE = 3_000_000;

const newSecret = (): string => toBase64(randomBytes(32));

const withSecrets = (data: VaultData): VaultData =>
  data.parkingKey && data.vaultSecret
    ? data
    : { ...data, parkingKey: data.parkingKey || newSecret(), vaultSecret: data.vaultSecret || newSecret() };

/** Whether nothing but this device's own part differs, so that the seal, and with it every file, still holds. */
function isSealCurrent({ record, data: before }: OpenVault, data: VaultData): boolean {
  const isSameData =
    data.all === before.all && data.undo === before.undo && data.deviceId === record.device.id;
  return Boolean(record.seal) && isSameData && isSame(sharedParts(before), sharedParts(data));
}

async function sealEntries(
  vault: OpenVault,
  data: VaultData,
): Promise<Pick<OpenVault, "boxes" | "boxBytes">> {
  const { key, record, boxes: old, data: before } = vault;
  const boxes = old.slice(0, data.all.length);
  const stalePlaces: number[] = [];
  data.all.forEach((entry, place) => {
    if (entry !== before.all[place] || !boxes[place]) stalePlaces.push(place);
  });
  await mapInBatches(stalePlaces, async (place) => {
    const entry = data.all[place] as Entry;
    // It would be stored well enough, and count as damaged at the next unlock.
    if (!isWrites(entry.writes)) throw new TypeError("An entry holds a value of the wrong type.");
    boxes[place] = await sealEntry(key, boxHeader(record), entry);
  });
  const dropped = [...stalePlaces.map((place) => old[place]), ...old.slice(boxes.length)];
  const made = stalePlaces.map((place) => boxes[place]);
  return { boxes, boxBytes: vault.boxBytes - bytesOf(dropped) + bytesOf(made) };
}

async function sealUndo(
  { key, record, data: before }: OpenVault,
  { undo }: VaultData,
): Promise<{ undo?: unknown }> {
  if (!undo) return {};
  return { undo: record.undo && undo === before.undo ? record.undo : await writeUndoBox(key, record, undo) };
}

/** The revision counts the changes that a backup would miss. */
function nextHeader({ record, data: before }: OpenVault, data: VaultData): VaultRecord {
  const fromFile: VaultRecord & { app?: string; exportedAt?: string } = record;
  const { app: _app, exportedAt: _exportedAt, undo: _undo, ...header } = fromFile;
  const changes = entriesChanged(before, data).length + Number(data.settings !== before.settings);
  const device = { id: data.deviceId, name: data.devices[data.deviceId]?.name ?? "" };
  return { ...header, revision: record.revision + changes, device };
}

/** A vault that grows must leave room for the page. One that an earlier release filled further can still be tidied. */
function checkFileSize({ record, boxBytes, damaged }: OpenVault, isGrowing: boolean): void {
  let bytes = HEADER_BYTES + (isGrowing ? PAGE_ALLOWANCE : 0) + toUtf8(JSON.stringify(damaged)).length;
  for (const box of [record.seal, record.undo] as (Box | undefined)[]) bytes += box?.data.length ?? 0;
  checkSize(bytes + boxBytes);
}

async function sealSharedPart(vault: OpenVault, data: VaultData): Promise<OpenVault> {
  const isGrowing = data.all.length > vault.data.all.length;
  if (isGrowing) checkEntryCount(entriesOf(data).length);
  const { boxes, boxBytes } = await sealEntries(vault, data);
  const undo = await sealUndo(vault, data);
  const record = { ...nextHeader(vault, data), ...undo, entries: [...boxes, ...vault.damaged] };
  const digests = await groupDigests(record.entries, vault);
  const seal = await writeSeal(vault.key, record, await digestOf(record, digests), data, vault.keyring);
  const sealed = { ...vault, record: markSealed({ ...record, seal }), boxes, boxBytes, digests };
  checkFileSize(sealed, isGrowing);
  return sealed;
}

/** Gives the vault with this data and a record to match. It throws a Problem if that would pass a limit. */
export async function sealVault(vault: OpenVault, changed: VaultData): Promise<OpenVault> {
  const data = withSecrets(changed);
  const next = isSealCurrent(vault, data) ? vault : await sealSharedPart(vault, data);
  const box = await writeLocalBox(vault.key, next.record, data, vault.keyring);
  return { ...next, data, record: changedRecord(next.record, { local: { ...next.record.local, box } }) };
}

/** Writes the seal again, after the header or the keyring has changed. The entries keep their boxes. */
export function reseal(vault: OpenVault, header: Partial<VaultRecord> = {}): Promise<OpenVault> {
  return sealVault({ ...vault, record: changedRecord(vault.record, { ...header, seal: null }) }, vault.data);
}

/** Encrypts everything, as is needed under a new key. */
export function sealAnew({ key, header, data, keyring, damaged = [] }: Unsealed): Promise<OpenVault> {
  const record = markSealed({ ...header, device: { id: "", name: "" }, undo: null, seal: null, entries: [] });
  return sealVault({ key, record, data, keyring, boxes: [], boxBytes: 0, digests: [], damaged }, data);
}
