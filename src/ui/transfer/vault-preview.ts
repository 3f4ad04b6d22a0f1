// The preview of one of our own files.
import { countEntries, numeral } from "../../base/problem.ts";
import type { MergePreview, RestorePreview } from "../../machine/flows/import-vault.ts";
import type { RecoveryLabel } from "../../vault/keys/recovery.ts";
import { describeKey, hasOurPassphrase } from "../devices/joining.ts";
import { el, input, setText, show } from "../page/dom.ts";
import { vaultContext } from "../page/session.ts";
import { entryList } from "./entry-list.ts";

type Line = HTMLElement | false;

const paragraph = (text: string, className = ""): HTMLElement => el("p", { className }, text);

function introOf({ relation, header }: MergePreview): string {
  const from = header.device.name ? ` on ${header.device.name}` : "";
  switch (relation) {
    case "same":
      return "Merging keeps the work of both sides.";
    case "later":
      return hasOurPassphrase(header)
        ? "The file has a renewed key, under your usual passphrase. This device takes it, and keeps its own changes."
        : `The file has a newer passphrase, ${describeKey(header)}. This device takes it, and keeps its own changes.`;
    case "earlier":
      return `This file was written${from} under an earlier passphrase. Merge it only if these changes are yours. Nothing is deleted for good, and your passphrase stays.`;
    case "rival":
      return "This copy of your vault has its own passphrase. Merge it only if these changes are yours.";
    case "otherVault":
      return `This file is of another vault, ${header.vaultName}. It adds entries and updates those that came from it, and removes nothing.`;
  }
}

function describeMerge(preview: MergePreview, isReplacing?: boolean): Line[] {
  const { changes, erasedHere, recoveryKeysLeftOut, canUseInstead } = preview;
  const replacing =
    "Your entries will be made like the file's. Others go to the trash, and replaced values to the history.";
  const useInstead =
    "Is this your vault from another device? Then choose “Use that vault instead”, so that both devices keep one vault. Your entries here come along, and you then unlock with its passphrase.";
  return [
    paragraph(isReplacing ? replacing : introOf(preview)),
    canUseInstead && paragraph(useInstead, "banner"),
    Object.values(changes).every(({ length }) => length === 0) && paragraph("No entry will change."),
    entryList("Added", changes.added),
    entryList("Changed", changes.changed),
    entryList("Moved to the trash", changes.trashed),
    entryList("Deleted for good on the other side, and so for good here too", changes.erased),
    entryList("Edited on both sides, and kept until you choose", changes.conflicts),
    entryList("In the file, but deleted for good here", erasedHere),
    ...recoveryKeysLeftOut.map(({ name }) =>
      paragraph(
        `Its recovery key “${name}” does not come along. It will work once that device has taken the new passphrase.`,
        "banner",
      ),
    ),
  ];
}

function describeRestore({ count, trashed, here, header, isOlderKey }: RestorePreview): Line[] {
  const replacing =
    "Replacing sets the vault in this browser aside, and you then unlock with the backup's passphrase.";
  const { link } = vaultContext().status;
  const inTrash = trashed > 0 ? `, counting ${numeral(trashed)} in the trash` : "";
  return [
    paragraph(
      `This backup opens, and holds ${countEntries(count)}${inTrash}. ${here === "none" ? "You will unlock it with its own passphrase." : replacing}`,
    ),
    here === "other" && paragraph(`It is of another vault, ${header.vaultName}.`),
    isOlderKey &&
      paragraph("Its passphrase is not the one in force here, and may be one that you gave up.", "banner"),
    link !== undefined && paragraph(`Replacing also unlinks the folder “${link.folder.name}”.`, "banner"),
  ];
}

/** Says what confirming would do with a vault's file. */
export function describeVaultFile(preview: MergePreview | RestorePreview, isReplacing?: boolean): Line[] {
  const lines = preview.kind === "merge" ? describeMerge(preview, isReplacing) : describeRestore(preview);
  const damage = `${countEntries(preview.damaged)} in this file did not open because of damage. Keep the file.`;
  return [...lines, preview.damaged > 0 && paragraph(damage, "banner")];
}

function noteOnRival({ keep, mayKeepTheirs }: MergePreview): string {
  const notes = ["Either way, the edits of both are merged."];
  if (!mayKeepTheirs) {
    notes.push(
      "The other passphrase, and recovery keys that only it has, can stay only if you open the file with it, not with a recovery key.",
    );
  }
  if (vaultContext().status.recoveryKeys.some(({ isOldStyle }) => isOldStyle)) {
    const outcome = keep === "ours" ? "is replaced by a new one" : "may stop working";
    notes.push(`The recovery key that an older SecurePass made here ${outcome}.`);
  }
  return notes.join(" ");
}

function drawRecoveryChoice(keys: RecoveryLabel[]): void {
  const names = keys.map(({ name, device }) => `“${name}”, made on ${device || "another device"}`).join("; ");
  show("keep-recovery-row", keys.length > 0);
  setText("keep-recovery-names", names);
}

/** Shows the choice between our passphrase and a rival's, or hides it if the file is no rival. */
export function drawKeyChoice(preview?: MergePreview): void {
  const ours = vaultContext().status.header;
  drawRecoveryChoice(preview?.recoveryKeysAtStake ?? []);
  show("key-choice", preview?.relation === "rival");
  if (preview?.relation !== "rival" || !ours) return;
  setText("key-theirs", describeKey(preview.header));
  setText("key-ours", describeKey(ours));
  input(`keep-${preview.keep}`).checked = true;
  input("keep-theirs").disabled = !preview.mayKeepTheirs;
  show("own-passphrase-row", preview.keep === "ours");
  setText("keys-note", noteOnRival(preview));
}
