// The foot of the vault's card: where the vault lives, backups, and the earlier copy.
import { asObject } from "../vault/json.ts";
import { counted, Problem } from "../vault/problem.ts";
import { backupText } from "../vault/record.ts";
import { ask } from "./dialogs.ts";
import { all, byId, download, setText, show } from "./dom.ts";
import { attempt, onClick, toast } from "./messages.ts";
import { portablePage } from "./page-copy.ts";
import { context, onDraw, request, services, shownVault } from "./session.ts";

export const datedName = (name: string, extension: string): string =>
  `securepass-${name}-${new Date().toLocaleDateString("sv")}.${extension}`;

async function downloadBackup(portable: boolean): Promise<void> {
  // Waits for saves that are under way. If storage fails, the open vault is still there to be saved.
  await request({ kind: "refresh" }).catch(() => {});
  const record = shownVault()?.record ?? (await services.store.read()).record;
  if (record === undefined) throw new Problem("refused", "There is no vault here to back up.");
  const text = await backupText(record, services.now());
  if (portable) download(datedName("portable", "html"), portablePage(text), "text/html");
  else download(datedName("backup", "json"), text, "application/json");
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
  const backups =
    notBackedUp > 0 ? `${counted(notBackedUp, "change")} not backed up.` : "No changes to back up.";
  return `Stored in this browser, ${place}. ${backups}`;
}

export function mountBackup(): void {
  for (const trigger of all("[data-backup]"))
    trigger.addEventListener("click", () => attempt(() => downloadBackup(false)));
  onClick("export-portable", () => downloadBackup(true));
  onClick("download-leftover", async () =>
    download(datedName("older", "json"), [(await services.store.read()).legacy ?? ""], "application/json"),
  );
  onClick("undo-import", async () => {
    if (
      !(await ask(
        "Go back to the earlier copy?",
        "Nothing that you have added or edited since is lost.",
        "Undo",
      ))
    )
      return;
    await request({ kind: "undoImport" });
    if (!shownVault()) return;
    byId("vault-heading").focus();
    toast("The import is undone.");
  });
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
