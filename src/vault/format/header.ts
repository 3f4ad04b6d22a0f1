// What a record says about itself in the clear, in one shape for every version.
import { asObject, asObjects, asText, type JsonObject } from "../../base/json.ts";
import { type Device, type KeyedRecord, type KeyInfo, type LocalPart, VERSION } from "./record.ts";

/** None of this is proven until the record is opened. */
export interface Header {
  version: number;
  vaultId: string;
  vaultName: string;
  key: KeyInfo;
  device: Device;
  /** It is new after each change that other devices could see, so it tells two states of a vault apart. */
  sealIv: string;
}

/** Version 2 gave each key a new salt, so that names its key alike on every device. */
export function keyInfoOf(record: KeyedRecord): KeyInfo {
  if (record.version === VERSION) return record.key;
  if (record.version === 3) return { id: record.key.id, generation: record.key.generation, earlier: [] };
  return { id: asText(asObjects(record.slots)[0]?.salt), generation: 0, earlier: [] };
}

/** Whether both records are of one vault and under one key. */
export const shareKey = (a: KeyedRecord, b: KeyedRecord): boolean =>
  a.id === b.id && keyInfoOf(a).id === keyInfoOf(b).id;

/** Gives the short name by which the page and the emergency sheet call a vault. */
export const vaultName = (record: unknown): string =>
  `Vault ${asText(asObject(record).id).slice(0, 4).toUpperCase() || "without a name"}`;

export const localPartOf = (record: KeyedRecord): LocalPart =>
  record.version === VERSION ? asObject(record.local) : {};

/** Gives the slots that every device has, and then this device's own. */
export const slotsOf = (record: KeyedRecord): JsonObject[] => [
  ...asObjects(record.slots),
  ...asObjects(localPartOf(record).slots),
];

export const headerOf = (record: KeyedRecord): Header => ({
  version: record.version,
  vaultId: record.id,
  vaultName: vaultName(record),
  key: keyInfoOf(record),
  device: record.version === VERSION ? record.device : { id: "", name: "" },
  sealIv: asText(asObject(record.seal).iv),
});
