// The foot of the vault's card: where the vault lives, backups, and the earlier copy.

import { asObject } from "../../base/json.ts";
import { counted, Problem } from "../../base/problem.ts";
import { underSameKey } from "../../machine/writing.ts";
import { backupText } from "../../vault/format/record.ts";
import { ask } from "../page/dialogs.ts";
import { all, byId, download, setText, show } from "../page/dom.ts";
import { attempt, onClick, toast } from "../page/messages.ts";
import { portablePage } from "../page/page-copy.ts";
import { context, onDraw, request, services, shownVault } from "../page/session.ts";

export const datedName = (name: string, extension: string): string =>
  `securepass-${name}-${new Date().toLocaleDateString("sv")}.${extension}`;

async function downloadRecord(name: string, record: unknown): Promise<void> {
  download(datedName(name, "json"), await backupText(record, services.now()), "application/json");
}

async function downloadBackup(portable: boolean): Promise<void> {
  // Waits for saves that are under way. If storage fails, the open vault is still there to be saved.
  await request({ kind: "refresh" }).catch(() => {});
  const record = shownVault()?.record ?? (await services.store.read()).record;
  if (record === undefined) throw new Problem("refused", "There is no vault here to back up.");
  if (portable)
    download(
      datedName("portable", "html"),
      portablePage(await backupText(record, services.now())),
      "text/html",
    );
  else await downloadRecord("backup", record);
  toast(
    portable
      ? "Downloading one file with the page and your encrypted vault."
      : "Downloading an encrypted backup. Keep it away from this device.",
  );
  const { id, revision } = asObject(record);
  if (typeof id === "string" && typeof revision === "number")
    await request({ kind: "noteBackup", vaultId: id, revision }).catch(() => {});
}

function whereabouts(): string {
  const { kind, readOnly, notBackedUp } = context().found;
  if (readOnly) return "This vault lives inside this file.";
  if (kind === "none") return "Have a backup, or another manager's export?";
  if (kind !== "vault") return "";
  const place = location.protocol === "file:" ? "not in this file" : `for ${location.host}`;
  // A page cannot tell whether a download was kept.
  const backups = notBackedUp > 0 ? `${counted(notBackedUp, "change")} in no downloaded backup.` : "";
  return `Stored in this browser, ${place}. ${backups}`;
}

async function undoImport(): Promise<void> {
  const [earlier, vault] = [await services.store.readEarlier(), shownVault()];
  if (!earlier || !vault) return;
  // Putting back a vault that we cannot open could shut the user out of this one.
  if (!underSameKey(vault, earlier.record)) {
    const text =
      "It has a key of its own. Download it, import it with its passphrase, and choose Merge or Replace.";
    if (await ask("Get the earlier vault back?", text, "Download it"))
      await downloadRecord("earlier", earlier.record);
  } else if (await ask("Undo the import?", "What you have added or edited since is kept.", "Undo")) {
    await request({ kind: "undoImport" });
    byId("vault-heading").focus();
    toast("The import is undone.");
  }
}

export function mountBackup(): void {
  for (const trigger of all("[data-backup]"))
    trigger.addEventListener("click", () => attempt(() => downloadBackup(false)));
  onClick("export-portable", () => downloadBackup(true));
  onClick("download-leftover", async () => downloadRecord("older", (await services.store.read()).legacy));
  onClick("undo-import", undoImport);
  onClick("discard-earlier", async () => {
    if (
      !(await ask(
        "Discard the earlier copy?",
        "Your vault stays as it is now, and you can no longer go back.",
        "Discard",
      ))
    )
      return;
    await request({ kind: "discardEarlier" });
    byId("vault-heading").focus();
  });
  onDraw(() => {
    const { found } = context();
    setText("whereabouts", whereabouts());
    show("spare", found.hasSpare);
    show("portable", found.readOnly);
    show("earlier", shownVault() && found.hasEarlier);
    show("leftover", shownVault() && found.hasLeftover);
  });
}
