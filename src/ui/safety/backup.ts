// Handing encrypted copies to the browser. A page cannot tell whether a download was kept.

import { markSealed } from "../../base/sealed.ts";
import { download } from "../../doors/download.ts";
import { shareFile } from "../../doors/share.ts";
import type { Backup, Source } from "../../machine/vault/types.ts";
import { onClick, toast } from "../page/messages.ts";
import { portablePage } from "../page/page-copy.ts";
import { app, request } from "../page/session.ts";

export const datedName = (name: string, extension: string): string =>
  `securepass-${name}-${new Date().toLocaleDateString("sv")}.${extension}`;

export const readBackup = (source: Source): Promise<Backup> =>
  request({ kind: "read", source }) as Promise<Backup>;

const noteDownload = ({ vaultId, revision }: Backup): Promise<unknown> =>
  request({ kind: "noteDownload", vaultId, revision }).catch(() => {});

async function downloadBackup(): Promise<void> {
  const backup = await readBackup("vault");
  download(datedName("backup", "json"), backup.text, "application/json");
  toast("Downloading an encrypted backup. Check that it arrived, and keep it away from this device.");
  await noteDownload(backup);
}

async function downloadPortable(): Promise<void> {
  const backup = await readBackup("vault");
  download(datedName("portable", "html"), portablePage(backup.text), "text/html");
  toast("Downloading one file with the page and your encrypted vault.");
  await noteDownload(backup);
}

async function sendFile(): Promise<void> {
  const { text } = await readBackup("vault");
  const { device } = app().services;
  if (await shareFile(datedName(device, "txt"), markSealed(text))) return;
  download(datedName(device, "json"), text, "application/json");
  toast("Downloading this device's encrypted file. Bring it in on your other devices.");
}

export function mountBackup(): void {
  onClick("export-backup", downloadBackup);
  onClick("export-portable", downloadPortable);
  onClick("send-file", sendFile);
}
