import { mapInBatches, type Work } from "../../base/batches.ts";
import { countEntries, Problem } from "../../base/problem.ts";
import { download } from "../../doors/download.ts";
import { countFormulaCells, csvCaveats, writeCsv } from "../../exchange/writers/csv.ts";
import { writeKdbx } from "../../exchange/writers/kdbx.ts";
import { countUnwritable, writeKeePass } from "../../exchange/writers/keepass-xml.ts";
import type { Timeline } from "../../vault/entries/content.ts";
import { toTimeline } from "../../vault/entries/history.ts";
import { EMPTY_VAULT, entriesOf } from "../../vault/entries/vault-data.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, input, setText, show } from "../page/dom.ts";
import { attempt, onClick, onSubmit, toast } from "../page/messages.ts";
import { request, shownData } from "../page/session.ts";
import { datedName } from "../safety/backup.ts";

const NOTES = {
  kdbx: "Recommended. A database for KeePassXC, KeePassDX or Strongbox, which opens with your passphrase. It carries all but recipes.",
  xml: "For KeePass, KeePassXC and Bitwarden. It carries every field, history, one-time codes and the trash, but not recipes.",
  csv: "For browsers. CSV cannot carry further websites, tags, favourites, extra fields, recipes, history, dates or the trash.",
};

const chosenFormat = (): keyof typeof NOTES =>
  (["xml", "csv"] as const).find((name) => input(`export-${name}`).checked) ?? "kdbx";

const timelines = (): Promise<Timeline[]> => mapInBatches(entriesOf(shownData() ?? EMPTY_VAULT), toTimeline);

const isDialogOpen = (): boolean => byId<HTMLDialogElement>("export-dialog").open;

async function drawFormat(): Promise<void> {
  show("export-plain", chosenFormat() !== "kdbx");
  const entries = await timelines();
  const format = chosenFormat();
  const notes = [NOTES[format], ...(format === "csv" ? csvCaveats(entries) : [])];
  const unwritable = format === "csv" ? 0 : countUnwritable(entries);
  if (unwritable > 0)
    notes.push(`Control characters in ${countEntries(unwritable)} may become �. CSV keeps them.`);
  if (shownData()?.all.some(({ conflicts }) => conflicts.length > 0))
    notes.push("Some entries are in conflict. Settle them first, under Health.");
  setText("export-notes", notes.join(" "));
  show("export-formulas", format === "csv" && countFormulaCells(entries) > 0);
}

async function exportVault(work: Work): Promise<void> {
  const format = chosenFormat();
  const secret = input("export-passphrase").value;
  const isSafe = input("export-safe").checked;
  await drawFormat();
  if (!byId("export-formulas").hidden && !isSafe && !input("export-exact").checked) {
    throw new Problem("refused", "Choose whether the file is for a password manager or a spreadsheet.");
  }
  await request({ kind: "checkPassphrase", secret, ...work });
  const entries = await timelines();
  const database = format === "kdbx" && (await writeKdbx(entries, secret, work));
  // It may have been cancelled, or locked, meanwhile.
  if (!isDialogOpen()) return;
  if (database) download(datedName("export", "kdbx"), [database], "application/octet-stream");
  else if (format === "csv") download(datedName("unencrypted", "csv"), writeCsv(entries, isSafe), "text/csv");
  else download(datedName("unencrypted", "xml"), writeKeePass(entries), "application/xml");
  closeDialog("export-dialog");
  toast(
    database
      ? "Downloading a new KeePass database."
      : "Downloading the unencrypted file. Delete it once you have used it.",
  );
}

export function mountExport(): void {
  onClick("open-export", () => {
    show("export-formulas", false);
    openDialog("export-dialog");
    return drawFormat();
  });
  for (const format of Object.keys(NOTES)) input(`export-${format}`).onchange = () => attempt(drawFormat);
  onSubmit("export-form", exportVault);
}
