// Get changes and Send changes, for a device that has no linked folder.
import { counted } from "../../base/problem.ts";
import { download } from "../../doors/download.ts";
import { shareFile } from "../../doors/share.ts";
import { filesInFolder } from "../../machine/devices/by-hand.ts";
import { input, setText, show } from "../page/dom.ts";
import { onClick, toast } from "../page/messages.ts";
import { app, onDraw, request, vaultContext } from "../page/session.ts";
import { readBackup } from "../safety/backup.ts";
import { startImport } from "../transfer/import.ts";

async function sendFile(): Promise<void> {
  const backup = await readBackup("vault");
  const name = app().fileName();
  // Share sheets take text files, and refuse JSON.
  const shared = await shareFile(name.replace(/json$/, "txt"), backup.text);
  if (shared === "cancelled") return;
  if (shared === "unable") {
    download(name, backup.text, "application/json");
    toast(`Downloading ${name}. On your other device, choose Get changes and pick it.`);
  }
  await request({ kind: "noteSent", vaultId: backup.vaultId, unsent: backup.unsent });
}

function getFromFolder(picked: File[]): void {
  const { files, absent } = filesInFolder(picked);
  if (files.length > 0) startImport(files, true);
  if (absent.length > 0)
    toast(`iCloud has not downloaded ${absent.join(", ")}. Download it, then get changes again.`);
  else if (files.length === 0) toast("That folder holds no file of SecurePass. Choose another.");
}

function onPicked(id: string, take: (files: File[]) => void): void {
  const picker = input(id);
  picker.onchange = () => {
    take([...(picker.files ?? [])]);
    picker.value = "";
  };
}

function drawByHand(): void {
  const { kind, link, local, readOnly } = vaultContext().status;
  const unsent = local.unsent ?? 0;
  const label = unsent > 0 ? `Send ${counted(unsent, "change")}` : "Send this device's file";
  const isInUse = !readOnly && !link && local.isByHand;
  show("step-by-hand", kind === "vault" && !link);
  setText("send-file", label);
  setText("quick-send", label);
  show("quick-get", isInUse);
  show("quick-send", isInUse && unsent > 0);
}

export function mountByHand(): void {
  show("get-folder-button", "webkitdirectory" in input("get-folder"));
  onDraw(drawByHand);
  onClick("send-file", sendFile);
  onPicked("get-changes", (files) => startImport(files, true));
  onPicked("get-folder", getFromFolder);
}
