// What the folder's dialog, the lock screen and the import share, when they ask for another key's passphrase.
import { Problem } from "../../base/problem.ts";
import type { Answer } from "../../machine/devices/linking.ts";
import type { StorageStatus } from "../../machine/vault/types.ts";
import { claimsToFollow, passphraseOf, sharePassphrase } from "../../vault/keys/lineage.ts";
import { dateOf } from "../page/dom.ts";
import { app, drawnWhen, send, vaultContext } from "../page/session.ts";

/** What a vault's file says about itself in the clear. */
export type Header = NonNullable<StorageStatus["header"]>;

export const syncing = () => app().flows.syncing.getSnapshot();

/** Whether a vault in a folder waits for its passphrase, or is being opened with it. */
export const isJoining = (): boolean => syncing().matches("asking") || syncing().matches("joining");

/** Answers the folder's question. It rejects with a Problem if the answer did not open the vault. */
export async function joinFolder(answer: Answer): Promise<void> {
  send({ type: "JOIN", ...answer });
  await drawnWhen(() => !syncing().matches("joining"));
  if (syncing().matches("asking")) throw new Problem("refused", syncing().context.error);
}

/** Says where and when a file's passphrase was chosen, as in "set on Work laptop, 3 May 2026". */
export function describeKey({ key }: Header, fileDate?: number): string {
  const { at, device } = passphraseOf(key);
  if (at) return `set on ${device || "another device"}, ${dateOf(at)}`;
  return `set in an older SecurePass${fileDate ? `, in a file of ${dateOf(fileDate)}` : ""}`;
}

/** Whether a file under another key has this device's passphrase, as after a recovery key was removed. */
export function hasOurPassphrase({ key }: Header): boolean {
  const ours = vaultContext().status.header;
  return ours !== undefined && sharePassphrase(key, ours.key);
}

/** Describes each of the passphrases in these files that none of the others follows. */
function newestPassphrases(headers: Header[]): string[] {
  const newest = headers.filter((header) => !headers.some((other) => claimsToFollow(other, header)));
  return [...new Map(newest.map((header) => [passphraseOf(header.key).id, describeKey(header)])).values()];
}

/** Says what another device has done to the vault's key, and what to type. */
export function describeLaterKey(header: Header, fileDate?: number): string {
  const { files } = app().syncStatus();
  const newest = newestPassphrases(files.flatMap((file) => file.header ?? []));
  if (newest.length > 1)
    return `The passphrase was changed in several places: ${newest.join("; ")}. Type the one that you chose.`;
  if (hasOurPassphrase(header))
    return `${header.key.device || "Another device"} renewed the vault's key, as when a recovery key is removed. Type your usual passphrase once.`;
  const what = header.key.at ? "the passphrase" : "the passphrase or the recovery key";
  return `Another device changed ${what}: it was ${describeKey(header, fileDate)}. Type the passphrase that it has.`;
}
