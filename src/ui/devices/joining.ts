// What the folder's dialog, the lock screen and the import share, when they ask for another key's passphrase.
import { Problem } from "../../base/problem.ts";
import type { KeyChoice } from "../../machine/devices/keys.ts";
import type { Answer } from "../../machine/devices/linking.ts";
import type { StorageStatus } from "../../machine/vault/types.ts";
import { all, dateOf, partOf } from "../page/dom.ts";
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

/** Says where and when a key was made, as in "set on Work laptop, 3 May 2026". */
export function describeKey({ key }: Header, fileDate?: number): string {
  if (key.at) return `set on ${key.device || "another device"}, ${dateOf(key.at)}`;
  return `set by an older SecurePass${fileDate ? `, in a file of ${dateOf(fileDate)}` : ""}`;
}

const radiosIn = (form: HTMLElement): HTMLInputElement[] => all("[name=keep]", form);

/** Gives what the owner has chosen in this form about two passphrases. */
export const readKeyChoice = (form: HTMLElement): KeyChoice => ({
  keep: radiosIn(form).find(({ checked }) => checked)?.value as KeyChoice["keep"],
  ownPassphrase: partOf<HTMLInputElement>(form, "own-passphrase").value,
});

/** Shows the choice between our passphrase and a rival's in this form, or hides it if there is no rival. */
export function drawKeyChoice(
  form: HTMLElement,
  rival?: { header: Header; keep: KeyChoice["keep"]; fileDate?: number },
): void {
  const { header: ours, recoveryKeys } = vaultContext().status;
  partOf(form, "key-choice").hidden = !rival;
  if (!rival || !ours) return;
  partOf(form, "theirs").textContent = describeKey(rival.header, rival.fileDate);
  partOf(form, "ours").textContent = describeKey(ours);
  for (const radio of radiosIn(form)) radio.checked = radio.value === rival.keep;
  partOf(form, "own-row").hidden = rival.keep !== "ours";
  const old = recoveryKeys.find(({ isOldStyle }) => isOldStyle);
  const outcome = rival.keep === "ours" ? "is replaced by a new one" : "may stop working";
  const caveat = old ? ` The recovery key “${old.name}” is from an older SecurePass, and ${outcome}.` : "";
  partOf(form, "keys-note").textContent = `Either way, the entries of both are kept.${caveat}`;
}
