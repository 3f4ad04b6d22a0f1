// Handing encrypted copies to the browser. A page cannot tell whether a download was kept.
import { Problem } from "../../base/problem.ts";
import { download } from "../../doors/download.ts";
import type { Backup, Source } from "../../machine/vault/leaving.ts";
import { MAX_FILE_BYTES } from "../../vault/entries/limits.ts";
import { onClick, toast } from "../page/messages.ts";
import { portablePage } from "../page/page-copy.ts";
import { request } from "../page/session.ts";

/** Gives a file's name with today's date, such as `securepass-backup-2026-05-03.json`. */
export const datedName = (name: string, extension: string): string =>
  `securepass-${name}-${new Date().toLocaleDateString("sv")}.${extension}`;

export const readBackup = (source: Source): Promise<Backup> => request({ kind: "readBackup", source });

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
  const page = new Blob(portablePage(backup.text));
  if (page.size > MAX_FILE_BYTES)
    throw new Problem(
      "limit",
      "With the page, this vault is over 100 MB and could not be imported again. Download a backup instead.",
    );
  download(datedName("portable", "html"), [page], "text/html");
  toast("Downloading one file with the page and your encrypted vault.");
  await noteDownload(backup);
}

export function mountBackup(): void {
  onClick("export-backup", downloadBackup);
  onClick("export-portable", downloadPortable);
}
