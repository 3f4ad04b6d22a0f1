// The operations that change who can open the vault. Each one takes a typed secret, however the vault was opened.
import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import type { Kdf } from "../../crypto/keys.ts";
import { addFromEarlierKey } from "../../vault/entries/cautious-merge.ts";
import { slotsOf } from "../../vault/format/header.ts";
import { type OpenVault, withLocalPart } from "../../vault/format/open-vault.ts";
import {
  type KeyProvenance,
  retiredKeyring,
  type Unlocked,
  underNewKey,
  withKeyPair,
  withPassphraseSlot,
} from "../../vault/keys/changes.ts";
import { withDeviceSlot, withoutDeviceSlots } from "../../vault/keys/device-slots.ts";
import type { KeyPair } from "../../vault/keys/key-pair.ts";
import { EMPTY_KEYRING, joinKeyrings, type Keyring, withOwnKeyPair } from "../../vault/keys/keyring.ts";
import { passphraseOf } from "../../vault/keys/lineage.ts";
import { passphraseIdentity, passphraseSlot } from "../../vault/keys/passphrase.ts";
import {
  convertOldStyleKey,
  listRecoveryKeys,
  type NewRecoveryKey,
  newRecoveryKey,
  type Provenance,
  typedIdentity,
} from "../../vault/keys/recovery.ts";
import type { Identity } from "../../vault/keys/slot.ts";
import { describeRecoveryChanges } from "./notices.ts";
import type { Effects, OpenSession, Services, WithResult, WithVault } from "./types.ts";
import { commit } from "./writing.ts";

/** A recovery key to show its owner, once. */
export type PrintedKey = Pick<NewRecoveryKey, "text" | "name">;

type WithSecret = Work & { secret: string };

/** Without `passphrase`, `secret` must be the passphrase, and stays so. With it, a recovery key serves too. */
export interface Rekeying extends WithSecret {
  passphrase?: string;
  /** The ids of the recovery keys that are to stop working. */
  removedIds?: string[];
  /** A copy under a key that was made apart from ours. The new key follows both, and takes in its edits. */
  rival?: Unlocked;
  keepsRecoveryKeys?: boolean;
}

const originOf = ({ now }: Services, { record }: OpenVault): Provenance => ({
  at: now(),
  device: record.device.name,
});

async function provePassphrase(vault: OpenVault, { secret, ...work }: WithSecret): Promise<Unlocked> {
  return { vault, exportableKey: await passphraseIdentity(secret).unwrap(slotsOf(vault.record), work) };
}

async function proveAnySecret(vault: OpenVault, { secret, ...work }: WithSecret): Promise<Unlocked> {
  const unlocked = { vault, exportableKey: await typedIdentity(secret).unwrap(slotsOf(vault.record), work) };
  const converted = await convertOldStyleKey(vault.record.slots, secret);
  return converted ? { ...unlocked, vault: await withKeyPair(unlocked, converted) } : unlocked;
}

/** An old-style recovery key cannot follow to a new vault key. Unless it is being removed, another replaces it. */
async function replacingOldStyleKey(vault: OpenVault, keyring: Keyring, origin: Provenance) {
  const isCarried = (id: string): boolean => keyring.keyPairs.some((pair) => pair.id === id);
  const lost = listRecoveryKeys(vault.record.slots).find(
    ({ id, isOldStyle }) => isOldStyle && !isCarried(id) && !keyring.removedIds.includes(id),
  );
  if (!lost) return { keyring };
  const { keyPair, ...printed } = await newRecoveryKey(origin);
  return { printed, keyring: withOwnKeyPair(keyring, keyPair) };
}

/**
 * Gives what we take of a rival's keyring. It may be a thief's, so nothing but its earlier keys counts unless the
 * owner knew its passphrase. Its recovery keys come only if the owner vouches for them too.
 */
async function rivalKeyring(rival: Unlocked, keepsRecoveryKeys?: boolean): Promise<Keyring> {
  const { earlierKeys, removedIds, keyPairs } = await retiredKeyring(rival);
  if (rival.isByRecoveryKey) return { ...EMPTY_KEYRING, earlierKeys };
  return { ...EMPTY_KEYRING, earlierKeys, removedIds, keyPairs: keepsRecoveryKeys ? keyPairs : [] };
}

function reasonFor({ passphrase, rival }: Rekeying): KeyProvenance["reason"] {
  if (rival) return "settled";
  return passphrase ? "passphrase" : "removal";
}

/** Gives the vault under a new key, and the recovery key that had to be made for it, if any. Nothing is stored. */
export async function withNewKey(services: Services, current: OpenVault, input: Rekeying) {
  const { secret, passphrase, removedIds = [], rival } = input;
  const unlocked = await (passphrase ? proveAnySecret : provePassphrase)(current, input);
  const { vault } = unlocked;
  const theirs = rival ? await rivalKeyring(rival, input.keepsRecoveryKeys) : EMPTY_KEYRING;
  const removals = { ...theirs, removedIds: [...theirs.removedIds, ...removedIds] };
  const joined = joinKeyrings(await retiredKeyring(unlocked), removals, "");
  const origin = originOf(services, vault);
  const { keyring, printed } = await replacingOldStyleKey(vault, joined, origin);
  const kdf = passphrase ? undefined : (passphraseSlot(vault.record.slots)?.kdf as Kdf);
  const succession = {
    passphrase: await services.crypto.recipientFor(passphrase ?? secret, kdf),
    origin: {
      ...origin,
      reason: reasonFor(input),
      ...(passphrase ? {} : { passphrase: passphraseOf(vault.record.key) }),
    },
    keyring,
    data: rival ? await addFromEarlierKey(vault.data, rival.vault.data, services.now()) : vault.data,
  };
  return {
    next: withLocalPart(await underNewKey(vault, succession, input), { passphraseAt: origin.at }),
    printed,
  };
}

/** Gives the vault a new key. The result is the recovery key that replaces an old-style one, if there was one. */
export async function rekey(
  session: OpenSession,
  input: Rekeying,
): Promise<WithResult<PrintedKey | undefined>> {
  let result: PrintedKey | undefined;
  const written = await commit(session, async (current) => {
    const { next, printed } = await withNewKey(session.services, current, input);
    result = printed;
    return { next };
  });
  const notice = input.rival ? describeRecoveryChanges(session.vault, written.vault) : "";
  return { notice, ...written, isQuickUnlock: false, result };
}

/** Adds a recovery key. The vault key stays, so other recovery keys and other devices go on as they were. */
export async function addRecoveryKey(
  session: OpenSession,
  input: WithSecret,
): Promise<WithResult<PrintedKey>> {
  const { keyPair, ...result } = await newRecoveryKey(originOf(session.services, session.vault));
  const written = await commit(session, async (current) => ({
    next: await withKeyPair(await provePassphrase(current, input), keyPair),
  }));
  return { ...written, result };
}

/** Adds a way in that stays on this device. It is stored only after `identity` has really opened the vault by it. */
export function addDeviceSlot(
  session: OpenSession,
  input: WithSecret & { keyPair: KeyPair; identity: Identity },
): Promise<WithVault> {
  const { crypto, now } = session.services;
  return commit(session, async (current) => {
    const next = await withDeviceSlot(await provePassphrase(current, input), input.keyPair);
    await crypto.unlock(next.record, input.identity);
    return { next: withLocalPart(next, { passphraseAt: now() }) };
  });
}

/** Removes this device's ways in of one kind. That gives nobody anything, so it takes no secret. */
export const removeDeviceSlot = (
  session: OpenSession,
  { slotKind }: { slotKind: string },
): Promise<WithVault> =>
  commit(session, async (current) => ({ next: await withoutDeviceSlots(current, slotKind) }));

/** Guards the same key and passphrase with another KDF, on this device and in the files that it writes. */
export function changeKdf(session: OpenSession, input: WithSecret & { kdf: Kdf }): Promise<WithVault> {
  return commit(session, async (current) => {
    const unlocked = await provePassphrase(current, input);
    const recipient = await session.services.crypto.recipientFor(input.secret, input.kdf);
    return { next: await withPassphraseSlot(unlocked, recipient, input), ownChanges: 0 };
  });
}

/** Rejects unless `secret` is the vault's passphrase. */
export async function checkPassphrase({ vault }: OpenSession, input: WithSecret): Promise<Effects> {
  await provePassphrase(vault, input);
  return { isQuickUnlock: false };
}

/** Throws unless the passphrase or a recovery key has been typed since the last lock. */
export function requireTypedUnlock({ isQuickUnlock }: OpenSession): void {
  if (isQuickUnlock)
    throw new Problem(
      "refused",
      "This step needs your passphrase. Lock the vault, unlock it with the passphrase, and try again.",
    );
}
