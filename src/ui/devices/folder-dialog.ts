// The questions that a folder raises: which vault, and its passphrase.
import { showDialog } from "../page/dialogs.ts";
import { byId, dateOf, el, hasChanged, input, setText, show } from "../page/dom.ts";
import { button, onSubmit } from "../page/messages.ts";
import { onDraw, send, shownData, vaultContext } from "../page/session.ts";
import {
  describeKey,
  describeLaterKey,
  hasOurPassphrase,
  isJoining,
  joinFolder,
  syncing,
} from "./joining.ts";

const firstFile = () => syncing().context.offer?.vaults[0]?.[0];

function question(): { title: string; text: string } {
  const header = firstFile()?.header;
  if (!header || header.vaultId !== vaultContext().status.header?.vaultId) {
    return {
      title: "The vault in the folder",
      text: "Your entries will be added to it, and nothing of its own is removed. This device then uses that vault's passphrase and recovery keys. Your present vault is set aside in this browser.",
    };
  }
  if (syncing().context.offer?.isRival) {
    return {
      title: "Two passphrases",
      text: `Another copy of this vault has its own passphrase, ${describeKey(header, firstFile()?.changedAt)}. Type that one to see its changes and choose which stays. If that was not you, cancel and choose Leave alone.`,
    };
  }
  return {
    title: hasOurPassphrase(header) ? "Your passphrase, once" : "A newer passphrase",
    text: `${describeLaterKey(header, firstFile()?.changedAt)} This device's waiting changes come along. If that was not you, cancel, change your passphrase here, and leave that file alone.`,
  };
}

function vaultChoices(): (HTMLElement | string)[] {
  const isOpen = shownData() !== undefined;
  const vaults = (syncing().context.offer?.vaults ?? []).map((files) => {
    const { header, changedAt = 0 } = files[0] ?? {};
    const label = `${isOpen ? "Merge mine into" : "Open"} ${header?.vaultName}, changed ${dateOf(changedAt)}`;
    return button(label, () => send({ type: "PICK_VAULT", files }));
  });
  if (isOpen) {
    const keepApart = button("Keep mine apart, in the same folder", () => send({ type: "KEEP_APART" }));
    return ["This folder holds another vault.", ...vaults, keepApart];
  }
  if (vaultContext().status.kind !== "vault") return ["Which vault is yours?", ...vaults];
  return ["This browser's vault will be set aside. To merge it instead, unlock it first.", ...vaults];
}

function drawFolderDialog(): void {
  const isAsking = isJoining() && shownData() !== undefined;
  const isWanted = isAsking || syncing().matches("choosing");
  showDialog("folder-dialog", isWanted, () => send({ type: "GIVE_UP" }));
  if (!hasChanged("folder dialog", isWanted, isAsking)) return;
  if (!isWanted && isJoining()) input("passphrase").focus();
  if (!isWanted) return;
  const { title, text } = isAsking ? question() : { title: "The vault in the folder", text: "" };
  setText("folder-title", title);
  byId("folder-choices").replaceChildren(...(isAsking ? [el("p", {}, text)] : vaultChoices()));
  show("folder-locked", isAsking);
  show("folder-confirm", isAsking);
  setText("folder-confirm", syncing().context.offer?.isRival ? "Continue" : "Merge");
  (isAsking ? input("folder-secret") : byId("folder-choices").querySelector("button"))?.focus();
}

export function mountFolderDialog(): void {
  onDraw(drawFolderDialog);
  onSubmit("folder-form", (work) => joinFolder({ secret: input("folder-secret").value, work }));
}
