// Meeting another key of the vault: taking it, keeping ours over it, and unlocking a device that is behind.
import type { Work } from "../../base/batches.ts";
import { within } from "../../base/deadline.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { toWorkingKey } from "../../crypto/keys.ts";
import {
  askPermission,
  type Folder,
  type FolderFile,
  listFiles,
  readRecordFile,
} from "../../storage/folder.ts";
import type { Link } from "../../storage/store.ts";
import { type Header, slotsOf } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import { damagedRecord } from "../../vault/format/record.ts";
import type { Unlocked } from "../../vault/keys/changes.ts";
import {
  claimsToFollow,
  isLaterByCounter,
  keyFor,
  passphraseOf,
  relationOf,
  sharePassphrase,
} from "../../vault/keys/lineage.ts";
import { mayBeRecoveryKey, openRecoverySlot } from "../../vault/keys/recovery.ts";
import type { Dependencies } from "../flows/dependencies.ts";

/** Which passphrase stays, where it was changed in two places. Keeping ours takes it typed. */
export interface KeyChoice {
  keep?: "theirs" | "ours";
  ownPassphrase?: string;
  /** The recovery keys of the passphrase that is given up are to work under the one that stays. */
  keepsRecoveryKeys?: boolean;
}

/** A file in the folder whose header could be read. */
export type VaultFile = FolderFile & { header: Header };

interface OtherKey extends Work {
  theirs: Unlocked;
  secret: string;
  link?: Link;
  isByHand?: boolean;
}

// How long the lock screen waits for an answer to the browser's question about the folder.
const PERMISSION_MS = 60_000;

async function keepOurs(deps: Dependencies, other: OtherKey, choice: KeyChoice): Promise<string> {
  const { ownPassphrase, keepsRecoveryKeys } = choice;
  // Both may be the same, as when each device removed a recovery key.
  const secret = ownPassphrase || other.secret;
  const printed = await deps
    .request({ kind: "rekey", secret, rival: other.theirs, keepsRecoveryKeys, signal: other.signal })
    .catch((error) => {
      if (toProblem(error).cause !== "passphrase") throw error;
      throw new Problem("passphrase", "To keep this device's passphrase, type the one that unlocks it here.");
    });
  if (printed) deps.showRecoveryKey(printed);
  return "This device's passphrase stays, and the other one's changes are merged. Type it on your other devices.";
}

/** Brings the open vault and an opened file under one key, as the owner chose. It gives the message for them. */
export async function settleKeys(deps: Dependencies, other: OtherKey, choice: KeyChoice): Promise<string> {
  const ours = deps.vault()?.record;
  const { id, key } = other.theirs.vault.record;
  if (id === ours?.id && choice.keep === "ours") return keepOurs(deps, other, choice);
  const printed = await deps.request({
    kind: "takeKey",
    ...other,
    keepsRecoveryKeys: choice.keepsRecoveryKeys,
  });
  if (printed) deps.showRecoveryKey(printed);
  if (id !== ours?.id)
    return "This device now holds that vault, with your entries in it. From now on, unlock with its passphrase.";
  if (sharePassphrase(key, ours.key)) return "Merged. Your passphrase stays as it is.";
  if (!other.theirs.isByRecoveryKey)
    return "Merged. From now on, unlock with the passphrase that you have just typed.";
  const device = passphraseOf(key).device || "the other device";
  return `Merged, and whatever of yours was deleted there is in the trash. The passphrase is now the one that was set on ${device}. If you do not know it, change it in Settings with your recovery key.`;
}

/** Unlocks the stored vault with the key of an opened file, or with an earlier key that the file holds. */
export async function unlockWithKeyOf(
  deps: Dependencies,
  theirs: OpenVault,
  passphrase?: string,
): Promise<boolean> {
  const { header } = deps.status();
  const key = header && (await keyFor(theirs, header));
  if (key) await deps.request({ kind: "unlockWithKey", key, passphrase });
  return Boolean(key);
}

/** Groups a folder's files by their key, with the latest key first and each key's newest file first. */
export function groupByKey(files: VaultFile[]): VaultFile[][] {
  const rank = ({ header }: VaultFile): number => header.key.generation - Number(header.version === 2);
  const sorted = files.toSorted((a, b) => rank(b) - rank(a) || b.changedAt - a.changedAt);
  const keyIds = new Set(sorted.map(({ header }) => header.key.id));
  return [...keyIds].map((id) => sorted.filter(({ header }) => header.key.id === id));
}

export const vaultFilesOf = <T extends FolderFile>(files: T[], vaultId: string): (T & VaultFile)[] =>
  files.filter((file): file is T & VaultFile => file.header?.vaultId === vaultId);

/** Opens the first of these files, which are under one key. One that is damaged makes way for the next. */
async function openFirstWhole(
  deps: Dependencies,
  folder: Folder,
  files: VaultFile[],
  secret: string,
  work?: Work,
) {
  let failure: unknown = damagedRecord();
  for (const file of files) {
    try {
      const record = await readRecordFile(folder, file.name);
      if (record) return { file, theirs: await deps.services.crypto.unlock(record, secret, work) };
    } catch (error) {
      if (!["seal", "damaged"].includes(toProblem(error).cause)) throw error;
      const advice = "If it is still syncing, try again later. Nothing on this device has changed.";
      failure = new Problem("refused", `The folder's file ${file.name} is damaged. ${advice}`);
    }
  }
  throw failure;
}

/** Refuses an opened file if another shows that its passphrase has since been changed, or may not be the owner's. */
async function checkAgainst(theirs: Unlocked, opened: Header, { header, name }: VaultFile): Promise<void> {
  const relation = await relationOf(theirs.vault, header);
  const seemsLater = isLaterByCounter(header.key, opened.key) || (opened.version === 2 && header.version > 2);
  if (relation === "later" || (relation === "rival" && seemsLater))
    throw new Problem(
      "passphrase",
      `That passphrase has since been changed, as ${name} shows. Type the newest one.`,
    );
  const seemsEarlier = isLaterByCounter(opened.key, header.key) || header.version === 2;
  if (relation === "rival" && !seemsEarlier && theirs.isByRecoveryKey) {
    throw new Problem(
      "refused",
      "The passphrase was changed in two places, and a recovery key cannot tell which change was yours. Type the passphrase that you chose, or choose Import and pick your own device's file in the folder.",
    );
  }
}

/** Opens whichever of a vault's files the secret fits. A passphrase that another of them has retired is refused. */
export async function openWithSecret(
  deps: Dependencies,
  folder: Folder,
  files: VaultFile[],
  { secret, ...work }: Work & { secret: string },
): Promise<Unlocked> {
  let failure: unknown = damagedRecord();
  for (const group of groupByKey(files)) {
    const opened = await openFirstWhole(deps, folder, group, secret, work).catch((error) => {
      if (toProblem(error).cause === "cancelled") throw error;
      if (toProblem(failure).cause !== "passphrase") failure = error;
    });
    if (!opened) continue;
    for (const other of files) await checkAgainst(opened.theirs, opened.file.header, other);
    return opened.theirs;
  }
  throw failure;
}

async function filesThatFollow({ status }: Dependencies, link: Link): Promise<VaultFile[]> {
  const { header: ours } = status();
  const files = vaultFilesOf(await listFiles(link.folder), link.vaultId);
  return files.filter(({ header }) => ours && claimsToFollow(header, ours));
}

/** Takes a later key from the folder, if this secret opens it and it proves to follow ours. */
async function followWith(deps: Dependencies, link: Link, secret: string, work: Work): Promise<void> {
  const files = await filesThatFollow(deps, link).catch(() => []);
  if (files.length === 0) return;
  const theirs = await openWithSecret(deps, link.folder, files, { secret, ...work });
  if (!deps.vault() && !(await unlockWithKeyOf(deps, theirs.vault, secret))) {
    throw new Problem(
      "refused",
      "That opens the folder's vault, but this device needs its earlier passphrase or recovery key once more. Unlock with that, then choose Enter passphrase.",
    );
  }
  const ours = deps.vault();
  const { header } = files.find((file) => file.header.key.id === theirs.vault.record.key.id) as VaultFile;
  if (!ours || (await relationOf(ours, header)) !== "later") return;
  deps.tell(await settleKeys(deps, { theirs, secret }, {}));
}

/** Unlocks with a recovery key that another device made under our key, and that only the folder has so far. */
async function unlockByUnmergedKey(deps: Dependencies, link: Link, typed: string): Promise<void> {
  const files = vaultFilesOf(await listFiles(link.folder), link.vaultId);
  for (const { name, header } of files) {
    const record =
      header.key.id === deps.status().header?.key.id && (await readRecordFile(link.folder, name));
    const key = record && (await openRecoverySlot(slotsOf(record), typed));
    if (key) return deps.request({ kind: "unlockWithKey", key: await toWorkingKey(key) });
  }
}

/**
 * Unlocks with what was typed, which may be a newer passphrase that only the linked folder has so far.
 * Call it in the gesture, as it asks for the folder. `followed` resolves once any later key has been tried.
 */
export async function unlockOrFollow(
  deps: Dependencies,
  secret: string,
  options: Work & { rescue?: boolean },
): Promise<{ followed: Promise<unknown> }> {
  const { link } = deps.status();
  const permitted = link && within(PERMISSION_MS, askPermission(link.folder)).catch(() => {});
  try {
    await deps.request({ kind: "unlock", secret, ...options });
  } catch (error) {
    if (!link || toProblem(error).cause !== "passphrase") throw error;
    await permitted;
    if (mayBeRecoveryKey(secret)) await unlockByUnmergedKey(deps, link, secret).catch(() => {});
    // Once the vault is open, a later key that does not take this secret is asked for there.
    await followWith(deps, link, secret, options).catch((failure) => {
      if (!deps.vault()) throw failure;
    });
    if (!deps.vault()) throw error;
    return { followed: Promise.resolve() };
  }
  // A recovery key opens the later key too, and so does the passphrase if only a recovery key was removed.
  const follow = async () => link && deps.vault() && followWith(deps, link, secret, {});
  return {
    followed: Promise.resolve(permitted)
      .then(follow)
      .catch(() => {}),
  };
}
