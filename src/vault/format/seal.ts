// The boxes beside the entries: the seal, which every file has, the undo box, and this device's own box.
import { pause } from "../../base/batches.ts";
import { asList, asObject, asText, type JsonObject, parseJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { EMPTY_VAULT, type Undo, type VaultData } from "../entries/vault-data.ts";
import type { Keyring } from "../keys/keyring.ts";
import type { KeyedRecord } from "./record.ts";
import { contextOf, padded } from "./sealed-entry.ts";

type BoxHeader = Pick<KeyedRecord, "version" | "id">;

/** All of a vault's data but its entries and its undo. */
type Extras = Omit<VaultData, "all" | "places" | "undo" | "deviceId">;

const BLOCK = 256;

/** Version 4 left the boxes of entries and of undo as they were, so their additional data still says 3. */
export const boxHeader = ({ id }: BoxHeader): BoxHeader => ({ version: 3, id });

const encryptBox = (key: CryptoKey, plain: JsonObject, context: string): Promise<Box> =>
  encrypt(key, padded(JSON.stringify(plain), BLOCK), context);

const openBox = async (key: CryptoKey, box: unknown, context: string): Promise<unknown> =>
  parseJson(await decrypt(key, box as Box, context));

/** Gives what the seal holds besides its digest. Equal members mean that it need not be written again. */
export function sharedParts(data: VaultData): JsonObject {
  const { settings, devices, reviewedFiles, vaultSecret } = data;
  return { ...data.unknown, settings, devices, reviewedFiles, vaultSecret };
}

export function writeSeal(
  key: CryptoKey,
  header: BoxHeader,
  digest: string,
  data: VaultData,
  keyring: Keyring,
) {
  const { earlierKeys, keyPairs, removedIds } = keyring;
  const shared = { earlierKeys, keyPairs, removedIds };
  return encryptBox(key, { ...sharedParts(data), digest, keyring: shared }, contextOf(header, "seal"));
}

/** Gives the seal's members. Unless this is a rescue, it throws if the seal does not hold the expected digest. */
export async function openSeal(
  key: CryptoKey,
  record: KeyedRecord,
  expected: string,
  rescue = false,
): Promise<JsonObject> {
  const { digest, ...seal } = asObject(await openBox(key, record.seal, contextOf(record, "seal")));
  if (digest === expected || rescue) return seal;
  throw new Problem(
    "seal",
    "This vault was changed outside SecurePass, by damage or by tampering: entries may be missing or out of date. Use a backup, or rescue what decrypts.",
  );
}

export function writeLocalBox(
  key: CryptoKey,
  header: BoxHeader,
  data: VaultData,
  keyring: Keyring,
): Promise<Box> {
  const { drafts, recent, parkingKey } = data;
  const plain = {
    drafts,
    recent,
    parkingKey,
    keyPairs: keyring.deviceKeyPairs,
    madeHereIds: keyring.madeHereIds,
  };
  return encryptBox(key, plain, contextOf(header, "local"));
}

/** Gives the members of this device's box, or none if the record came from a file. */
export const openLocalBox = async (key: CryptoKey, header: BoxHeader, box: unknown): Promise<JsonObject> =>
  asObject(await openBox(key, box, contextOf(header, "local")));

/** Reads the two boxes' members. Version 3 kept the device's own in the seal, and one secret for both uses. */
export function readExtras(seal: JsonObject, local: JsonObject): Extras {
  const {
    settings,
    devices,
    reviewedFiles,
    vaultSecret,
    keyring: _,
    drafts,
    recent,
    parkingKey,
    ...unknown
  } = seal;
  const own = { drafts, recent, parkingKey, ...local };
  return {
    settings: { ...EMPTY_VAULT.settings, ...asObject(settings) },
    devices: asObject(devices) as VaultData["devices"],
    reviewedFiles: asObject(reviewedFiles) as VaultData["reviewedFiles"],
    vaultSecret: asText(vaultSecret ?? parkingKey),
    drafts: asList(own.drafts) as VaultData["drafts"],
    recent: asList(own.recent) as VaultData["recent"],
    parkingKey: asText(own.parkingKey),
    unknown,
  };
}

/** The undo of a large import takes megabytes, so each step of this has a turn of its own. */
export async function writeUndoBox(key: CryptoKey, header: BoxHeader, undo: Undo): Promise<Box> {
  await pause();
  const json = JSON.stringify(undo);
  await pause();
  const plain = padded(json, BLOCK);
  await pause();
  const box = await encrypt(key, plain, contextOf(boxHeader(header), "undo"));
  await pause();
  return box;
}

/** Gives null if there is nothing to undo, or if the box is damaged. */
export const openUndoBox = async (key: CryptoKey, header: BoxHeader, box: unknown): Promise<Undo | null> =>
  ((await openBox(key, box, contextOf(boxHeader(header), "undo"))) as Undo | undefined) ?? null;
