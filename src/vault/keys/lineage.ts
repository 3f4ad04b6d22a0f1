// How another file's key stands to ours. A key's header proves, to a holder of each earlier key, that it
// was made by someone who held that key too.
import { fromBase64 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { importKey } from "../../crypto/keys.ts";
import type { Header } from "../format/header.ts";
import type { OpenVault } from "../format/open-vault.ts";
import type { KeyInfo } from "../format/record.ts";
import type { Keyring } from "./keyring.ts";

/** A `rival` key was made apart from ours, or by a release that kept no record of earlier keys. */
export type Relation = "same" | "later" | "earlier" | "rival" | "otherVault";

const proofContext = (vaultId: string, keyId: string): string => `SecurePass/4/successor/${vaultId}/${keyId}`;

/** A proof is an empty box under the earlier key, which names the vault and the key that follows. */
export const proveSuccessor = (earlierKey: CryptoKey, vaultId: string, keyId: string): Promise<Box> =>
  encrypt(earlierKey, "", proofContext(vaultId, keyId));

/** Gives the earlier key with this id, or null if the keyring lacks its bytes. */
export async function earlierKey({ earlierKeys }: Keyring, id: string): Promise<CryptoKey | null> {
  const bytes = earlierKeys.find((key) => key.id === id)?.bytes;
  return bytes ? importKey(fromBase64(bytes), "AES-GCM", ["encrypt", "decrypt"]) : null;
}

/** Gives the key that opens a file with this header, if the vault has it: its current one, or an earlier one. */
export async function keyFor(vault: OpenVault, { vaultId, key }: Header): Promise<CryptoKey | null> {
  if (vaultId !== vault.record.id) return null;
  return key.id === vault.record.key.id ? vault.key : earlierKey(vault.keyring, key.id);
}

/** Formats 2 and 3 recorded neither when a key was made nor which keys came before it. */
const hasNoLineage = (key: { at?: number }): boolean => key.at === undefined;

const listsAsEarlier = (key: KeyInfo, id: string): boolean => key.earlier.some((other) => other.id === id);

/** Whether their key is later by its counter, which is all that a key with no lineage can go by. */
export const isLaterByCounter = (theirs: KeyInfo, ours: KeyInfo): boolean =>
  hasNoLineage(ours) && theirs.generation > ours.generation && !listsAsEarlier(ours, theirs.id);

/** Gives the key with which this key's passphrase was chosen, and when and where that was. */
export function passphraseOf(key: KeyInfo): NonNullable<KeyInfo["passphrase"]> {
  const { id, at, device } = key.passphrase ?? key;
  return { id, at, device };
}

/** Whether both keys say that they have the same passphrase, as after a recovery key was removed. */
export const sharePassphrase = (a: KeyInfo, b: KeyInfo): boolean => passphraseOf(a).id === passphraseOf(b).id;

/** Whether their passphrase was probably chosen after ours. It only sets which choice is ticked at first. */
export const seemsNewer = (theirs: KeyInfo, ours: KeyInfo): boolean =>
  isLaterByCounter(theirs, ours) || (passphraseOf(theirs).at ?? 0) >= (passphraseOf(ours).at ?? 0);

/** Whether a header says that its key follows ours. It needs no key, so it serves the lock screen, unproven. */
export function claimsToFollow(theirs: Header, ours: Header): boolean {
  if (theirs.vaultId !== ours.vaultId || theirs.key.id === ours.key.id) return false;
  if (listsAsEarlier(ours.key, theirs.key.id)) return false;
  return listsAsEarlier(theirs.key, ours.key.id) || isLaterByCounter(theirs.key, ours.key);
}

/** A key with no lineage counts as earlier if it is in a version 2 file, or if its counter is below such a key of ours. */
function predatesOurLineage({ record, keyring }: OpenVault, { version, key }: Header): boolean {
  const counted = [record.key, ...keyring.earlierKeys].filter(hasNoLineage);
  return (
    hasNoLineage(key) && (version === 2 || counted.every(({ generation }) => key.generation < generation))
  );
}

async function provesToFollow({ key, record }: OpenVault, theirs: Header): Promise<boolean> {
  const proof = theirs.key.earlier.find(({ id }) => id === record.key.id)?.proof;
  return proof !== undefined && (await decrypt(key, proof, proofContext(record.id, theirs.key.id))) !== null;
}

/** Tells how the key in a file's header stands to the open vault's. Only a holder of our key can be `later`. */
export async function relationOf(vault: OpenVault, theirs: Header): Promise<Relation> {
  if (theirs.vaultId !== vault.record.id) return "otherVault";
  if (theirs.key.id === vault.record.key.id) return "same";
  const isEarlier = vault.keyring.earlierKeys.some(({ id }) => id === theirs.key.id);
  // Both hold if two devices took each other's key at the same time.
  if (await provesToFollow(vault, theirs)) return isEarlier ? "rival" : "later";
  return isEarlier || predatesOurLineage(vault, theirs) ? "earlier" : "rival";
}
