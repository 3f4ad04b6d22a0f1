// From a record of version 3 or 4 to its data.
import { eachInTurns, mapInBatches } from "../../base/batches.ts";
import { asObject } from "../../base/json.ts";
import { markSealed } from "../../base/sealed.ts";
import { type Entry, mergeEntry } from "../entries/entry.ts";
import type { VaultData } from "../entries/vault-data.ts";
import { readKeyring } from "../keys/keyring.ts";
import { digestOf, storedDigests } from "./digest.ts";
import { headerOf, localPartOf } from "./header.ts";
import type { OpenVault } from "./open-vault.ts";
import { type SealedEntry, type VaultRecord, VERSION, type Version3Record } from "./record.ts";
import { boxHeader, openLocalBox, openSeal, openUndoBox, readExtras } from "./seal.ts";
import { boxOpener, bytesOf, readEntry } from "./sealed-entry.ts";
import { reseal } from "./sealing.ts";

export interface UnsealOptions {
  /** Takes what decrypts, even if the seal is broken. */
  rescue?: boolean;
  /** Entries that are unchanged since this are not decrypted again. */
  known?: OpenVault;
  /** The IVs of entries to leave out. What comes back is then good for merging only. */
  skippedIvs?: ReadonlySet<string>;
}

type OpenBox = (box: SealedEntry) => Entry | null | Promise<Entry | null>;

/** Decrypts the items. Those that do not open are damaged; an id that comes twice, as only in a rescue, is merged. */
export async function openEntries(
  items: unknown[],
  openBox: OpenBox,
): Promise<Pick<OpenVault, "boxes" | "damaged"> & Pick<VaultData, "all" | "places">> {
  const all: Entry[] = [];
  const places = new Map<string, number>();
  const boxes: (SealedEntry | undefined)[] = [];
  const damaged: unknown[] = [];
  const opened = await mapInBatches(items as SealedEntry[], openBox);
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

/** Gives a function that takes an entry from `known` if its box is the same, and otherwise decrypts it. */
function reusing(known: OpenVault | undefined, decryptBox: OpenBox): OpenBox {
  if (!known) return decryptBox;
  return (box) => {
    const place = known.data.places.get(box?.id) ?? -1;
    const old = known.boxes[place];
    return old && old.iv === box.iv && old.data === box.data
      ? (known.data.all[place] as Entry)
      : decryptBox(box);
  };
}

/** Decrypts a record. One of version 3, or a rescued one, comes back sealed anew; any other is the same object. */
export async function unsealVault(
  key: CryptoKey,
  record: VaultRecord | Version3Record,
  { rescue, known, skippedIvs }: UnsealOptions = {},
): Promise<OpenVault> {
  const digests = await storedDigests(record);
  const seal = await openSeal(key, record, await digestOf(record, digests), rescue);
  const local = await openLocalBox(key, record, localPartOf(record).box);
  const items = skippedIvs
    ? record.entries.filter((item) => !skippedIvs.has(asObject(item).iv as string))
    : record.entries;
  const decryptBox = boxOpener(key, boxHeader(record), readEntry);
  const { all, places, boxes, damaged } = await openEntries(items, reusing(known, decryptBox));
  const undo = await openUndoBox(key, record, record.undo);
  const { key: keyInfo, device } = headerOf(record);
  const data = { ...readExtras(seal, local), all, places, undo, deviceId: device.id };
  const keyring = readKeyring(seal, local);
  const vault = { key, data, keyring, boxes, boxBytes: bytesOf(boxes), digests, damaged };
  if (record.version === VERSION && !rescue) return { ...vault, record: markSealed(record) };
  return reseal({ ...vault, record: markSealed({ ...record, version: VERSION, key: keyInfo, device }) });
}
