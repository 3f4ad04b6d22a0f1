// Making a vault key, moving a vault to a new one or to another device's, and adding ways in.
import type { Work } from "../../base/batches.ts";
import { asObject, asObjects } from "../../base/json.ts";
import { toBase64 } from "../../crypto/bytes.ts";
import { type ExportableKey, exportVaultKey, newVaultKey, toWorkingKey } from "../../crypto/keys.ts";
import { randomId } from "../../crypto/random.ts";
import { joinLists } from "../entries/lists.ts";
import type { VaultData } from "../entries/vault-data.ts";
import { changedRecord, type OpenVault } from "../format/open-vault.ts";
import { type KeyInfo, VERSION } from "../format/record.ts";
import { reseal, sealAnew } from "../format/sealing.ts";
import { type KeyPair, keyPairRecipient } from "./key-pair.ts";
import {
  type EarlierKey,
  EMPTY_KEYRING,
  joinEarlierKeys,
  joinKeyrings,
  type Keyring,
  missingFrom,
  withOwnKeyPair,
} from "./keyring.ts";
import { earlierKey, proveSuccessor } from "./lineage.ts";
import { passphraseSlot } from "./passphrase.ts";
import type { Recipient, Slot } from "./slot.ts";

/** A vault that a secret has just opened. Only with its exportable key can slots be added, or the key retired. */
export interface Unlocked {
  vault: OpenVault;
  exportableKey: ExportableKey;
  /** A recovery key opened it, so whoever did may not know its passphrase. */
  isByRecoveryKey?: boolean;
}

/** When, on which device and why a key is made. */
export type KeyProvenance = Required<Pick<KeyInfo, "at" | "device" | "reason">> & Pick<KeyInfo, "passphrase">;

/** A new key for a vault. */
export interface Succession {
  passphrase: Recipient;
  origin: KeyProvenance;
  /** It must hold each key that the new one follows, as `retiredKeyring` gives it. */
  keyring: Keyring;
  data: VaultData;
}

const wrapForAll = (key: ExportableKey, keyPairs: KeyPair[]): Promise<Slot[]> =>
  Promise.all(keyPairs.map((keyPair) => keyPairRecipient(keyPair).wrap(key)));

const asEarlierKey = ({ earlier: _earlier, passphrase: _passphrase, ...info }: KeyInfo): EarlierKey => info;

/** Gives the vault's keyring with its current key among the earlier ones. */
export async function retiredKeyring({ vault, exportableKey }: Unlocked): Promise<Keyring> {
  const retired = { ...asEarlierKey(vault.record.key), bytes: toBase64(await exportVaultKey(exportableKey)) };
  return { ...vault.keyring, earlierKeys: [...vault.keyring.earlierKeys, retired] };
}

/** Lists the keyring's earlier keys for a header, with a proof for each whose bytes it has. */
function proofsFor(keyring: Keyring, vaultId: string, keyId: string): Promise<KeyInfo["earlier"]> {
  return Promise.all(
    keyring.earlierKeys.map(async ({ id }) => {
      const key = await earlierKey(keyring, id);
      return key ? { id, proof: await proveSuccessor(key, vaultId, keyId) } : { id };
    }),
  );
}

/** Gives each key of both lists once, with a proof where either has one. */
function joinProofs(ours: KeyInfo["earlier"], theirs: KeyInfo["earlier"]): KeyInfo["earlier"] {
  const provenFirst = [...ours, ...theirs].sort((a, b) => Number(!a.proof) - Number(!b.proof));
  return provenFirst.filter(({ id }, place) => provenFirst.findIndex((other) => other.id === id) === place);
}

async function makeKey(vaultId: string, { passphrase, origin, keyring }: Succession, work?: Work) {
  const exportableKey = await newVaultKey();
  const id = randomId();
  const generation = Math.max(0, ...keyring.earlierKeys.map((key) => key.generation)) + 1;
  return {
    exportableKey,
    info: { id, generation, ...origin, earlier: await proofsFor(keyring, vaultId, id) },
    slots: [
      await passphrase.wrap(exportableKey, work),
      ...(await wrapForAll(exportableKey, keyring.keyPairs)),
    ],
  };
}

/** Makes a vault with an id and a key of its own. */
export async function newVault(
  passphrase: Recipient,
  data: VaultData,
  origin: KeyProvenance,
  work?: Work,
): Promise<Unlocked> {
  const id = randomId();
  const keyring = EMPTY_KEYRING;
  const { exportableKey, info, slots } = await makeKey(id, { passphrase, origin, keyring, data }, work);
  const header = { version: VERSION, id, revision: data.all.length, key: info, slots } as const;
  return {
    vault: await sealAnew({ key: await toWorkingKey(exportableKey), header, data, keyring }),
    exportableKey,
  };
}

/** Encrypts the vault under a new key, which is wrapped for the passphrase and for each of the keyring's key pairs. */
export async function underNewKey(vault: OpenVault, succession: Succession, work?: Work): Promise<OpenVault> {
  const { record, damaged } = vault;
  const { keyring, data } = succession;
  const { exportableKey, info, slots } = await makeKey(record.id, succession, work);
  const local = { ...record.local, slots: await wrapForAll(exportableKey, keyring.deviceKeyPairs) };
  const header = { ...record, revision: record.revision + 1, key: info, slots, local };
  return sealAnew({ key: await toWorkingKey(exportableKey), header, data, keyring, damaged });
}

/** Our key joins the earlier ones of theirs. We can prove that theirs follows it, though we cannot export it. */
async function joinLineages(
  ours: OpenVault,
  theirs: OpenVault,
): Promise<{ keyring: Keyring; info: KeyInfo }> {
  const { id: vaultId, key } = theirs.record;
  const earlierKeys = [...ours.keyring.earlierKeys, asEarlierKey(ours.record.key)];
  // A key pair that only reached us under our old key may be that of a thief who had the old passphrase.
  const keyPairs = ours.keyring.keyPairs.filter(({ id }) => ours.keyring.madeHereIds.includes(id));
  const keyring = joinKeyrings({ ...ours.keyring, earlierKeys, keyPairs }, theirs.keyring, key.id);
  const ownProof = { id: ours.record.key.id, proof: await proveSuccessor(ours.key, vaultId, key.id) };
  const earlier = joinProofs(key.earlier, [ownProof, ...(await proofsFor(keyring, vaultId, key.id))]);
  return { keyring, info: { ...key, earlier } };
}

/**
 * Encrypts the data under the key and passphrase of another file. If that is of our vault, the recovery keys
 * that were made on this device come along. If it is of another vault, this device now holds that one.
 */
export async function underKeyOf(ours: OpenVault, other: Unlocked, data: VaultData): Promise<OpenVault> {
  const { vault: theirs, exportableKey } = other;
  const { deviceKeyPairs } = ours.keyring;
  const { keyring, info } =
    theirs.record.id === ours.record.id
      ? await joinLineages(ours, theirs)
      : { keyring: { ...theirs.keyring, deviceKeyPairs }, info: theirs.record.key };
  const broughtAlong = await wrapForAll(
    exportableKey,
    missingFrom(theirs.keyring.keyPairs, keyring.keyPairs),
  );
  const header = {
    ...ours.record,
    ...theirs.record,
    revision: Math.max(ours.record.revision, theirs.record.revision) + 1,
    key: info,
    slots: [...theirs.record.slots, ...broughtAlong],
    local: { ...ours.record.local, slots: await wrapForAll(exportableKey, deviceKeyPairs) },
  };
  return sealAnew({
    key: theirs.key,
    header,
    data,
    keyring,
    damaged: joinLists(ours.damaged, theirs.damaged),
  });
}

const withSlots = (vault: OpenVault, slots: unknown[], keyring = vault.keyring): Promise<OpenVault> =>
  reseal({ ...vault, keyring }, { slots, revision: vault.record.revision + 1 });

/** Adds a way in that every device will share. The key stays as it is. */
export async function withKeyPair({ vault, exportableKey }: Unlocked, keyPair: KeyPair): Promise<OpenVault> {
  const slots = [...vault.record.slots, ...(await wrapForAll(exportableKey, [keyPair]))];
  return withSlots(vault, slots, withOwnKeyPair(vault.keyring, keyPair));
}

/** Wraps the same key for the passphrase again, as after a change of KDF. */
export async function withPassphraseSlot(
  { vault, exportableKey }: Unlocked,
  passphrase: Recipient,
  work?: Work,
): Promise<OpenVault> {
  const old = passphraseSlot(vault.record.slots);
  const fresh = await passphrase.wrap(exportableKey, work);
  const slots = vault.record.slots.map((slot) => (asObject(slot) === old ? fresh : slot));
  return withSlots(vault, slots);
}

/**
 * Adds the ways in and the earlier keys that another record under our key has. It never takes a passphrase's
 * slot and never drops a slot, as we could not tell whether what arrives still opens with the owner's secrets.
 */
export async function withKeysFrom(ours: OpenVault, theirs: OpenVault): Promise<OpenVault> {
  const own = ours.keyring;
  const isOwn = (id: string): boolean =>
    own.removedIds.includes(id) || own.keyPairs.some((pair) => pair.id === id);
  const keyPairs = theirs.keyring.keyPairs.filter(({ id }) => !isOwn(id));
  const removedIds = theirs.keyring.removedIds.filter((id) => !isOwn(id));
  const earlierKeys = joinEarlierKeys(
    [...own.earlierKeys, ...theirs.keyring.earlierKeys],
    ours.record.key.id,
  );
  const hasNewKeys = earlierKeys.some((key) => !own.earlierKeys.includes(key));
  if (keyPairs.length + removedIds.length === 0 && !hasNewKeys) return ours;

  const isArriving = ({ kind, id }: Record<string, unknown>): boolean =>
    kind !== "passphrase" && keyPairs.some((pair) => pair.kind === kind && pair.id === id);
  const keyring = {
    ...own,
    earlierKeys,
    keyPairs: [...own.keyPairs, ...keyPairs],
    removedIds: [...own.removedIds, ...removedIds],
  };
  const key = { ...ours.record.key, earlier: joinProofs(ours.record.key.earlier, theirs.record.key.earlier) };
  const slots = [...ours.record.slots, ...asObjects(theirs.record.slots).filter(isArriving)];
  return withSlots({ ...ours, record: changedRecord(ours.record, { key }) }, slots, keyring);
}
