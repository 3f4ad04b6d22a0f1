// The questions that a folder raises: which vault, its passphrase, and which of two passphrases stays.
import { showDialog } from "../page/dialogs.ts";
import { byId, dateOf, el, hasChanged, input, setText, show } from "../page/dom.ts";
import { button, onSubmit } from "../page/messages.ts";
import { onDraw, send, shownData, vaultContext } from "../page/session.ts";
import { describeKey, drawKeyChoice, isJoining, joinFolder, readKeyChoice, syncing } from "./joining.ts";

const firstFile = () => syncing().context.offer?.vaults[0]?.[0];

function question(): { title: string; text: string } {
  const header = firstFile()?.header;
  if (!header || header.vaultId !== vaultContext().status.header?.vaultId) {
    return {
      title: "The vault in the folder",
      text: "Your entries will be added to it, and nothing of its own is removed. This device then uses that vault's passphrase and recovery keys. Your present vault is set aside in this browser.",
    };
  }
  if (syncing().context.offer?.keep)
    return {
      title: "Two passphrases",
      text: "This vault has another passphrase on another device. Type that one, and choose which stays.",
    };
  return {
    title: "A newer passphrase",
    text: `It was ${describeKey(header)}. Type it, and this device's waiting changes come along. If that was not you, cancel and change your passphrase here.`,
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

function drawRival(keep = syncing().context.offer?.keep): void {
  const file = firstFile();
  drawKeyChoice(byId("folder-form"), keep && file && { header: file.header, fileDate: file.changedAt, keep });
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
  drawRival();
  (isAsking ? input("folder-secret") : byId("folder-choices").querySelector("button"))?.focus();
}

export function mountFolderDialog(): void {
  const form = byId("folder-form");
  onDraw(drawFolderDialog);
  form.onchange = () => syncing().context.offer?.keep && drawRival(readKeyChoice(form).keep);
  onSubmit("folder-form", (work) =>
    joinFolder({ secret: input("folder-secret").value, work, ...readKeyChoice(form) }),
  );
}
