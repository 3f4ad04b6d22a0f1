import { countEntries, Problem } from "../../base/problem.ts";
import { countFormulaCells, writeCsv } from "../../exchange/writers/csv.ts";
import { countUnwritable, writeKeePass } from "../../exchange/writers/keepass-xml.ts";
import type { Timeline } from "../../vault/entries/content.ts";
import { toTimeline } from "../../vault/entries/entry.ts";
import { keyFromPassphrase } from "../../vault/format/slots.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, download, input, setText, show } from "../page/dom.ts";
import { onClick, onSubmit, toast } from "../page/messages.ts";
import { shownVault } from "../page/session.ts";
import { datedName } from "./backup.ts";

const CSV_NOTES =
  "For browsers and most managers. CSV cannot carry further websites, tags, favourites, extra fields, recipes, history, dates or the trash.";
const XML_NOTES =
  "For KeePass and KeePassXC. It carries every field, history, one-time codes and the trash, but not recipes.";

const entries = (): Timeline[] => [...(shownVault()?.contents.entries.values() ?? [])].map(toTimeline);

function drawFormat(): void {
  const isCsv = input("export-csv").checked;
  const unwritable = isCsv ? 0 : countUnwritable(entries());
  const caveat = unwritable
    ? ` XML cannot hold the control characters in ${countEntries(unwritable)}: they become �. CSV keeps them.`
    : "";
  setText("export-notes", isCsv ? CSV_NOTES : XML_NOTES + caveat);
  show("export-formulas", isCsv && countFormulaCells(entries()) > 0);
}

async function exportPlain(): Promise<void> {
  const [isCsv, isSafe] = [input("export-csv").checked, input("export-safe").checked];
  if (!byId("export-formulas").hidden && !isSafe && !input("export-exact").checked) {
    throw new Problem("refused", "Choose whether the file is for a password manager or a spreadsheet.");
  }
  const vault = shownVault();
  if (vault) await keyFromPassphrase(vault.record, input("export-passphrase").value);
  // It may have been cancelled, or locked, while the passphrase was checked.
  if (!byId<HTMLDialogElement>("export-dialog").open) return;
  if (isCsv) download(datedName("unencrypted", "csv"), writeCsv(entries(), isSafe), "text/csv");
  else download(datedName("unencrypted", "xml"), writeKeePass(entries()), "application/xml");
  closeDialog("export-dialog");
  toast("Downloading the unencrypted file. Delete it once you have used it.");
}

export function mountExport(): void {
  onClick("open-export", () => {
    drawFormat();
    openDialog("export-dialog");
  });
  for (const id of ["export-xml", "export-csv"]) input(id).onchange = drawFormat;
  onSubmit("export-form", exportPlain);
}
