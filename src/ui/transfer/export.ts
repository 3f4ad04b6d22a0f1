import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { download } from "../../doors/download.ts";
import { countFormulaCells, csvCaveats, writeCsv } from "../../exchange/writers/csv.ts";
import { toExport } from "../../exchange/writers/exported.ts";
import { writeKdbx } from "../../exchange/writers/kdbx.ts";
import { keePassCaveats } from "../../exchange/writers/keepass-caveats.ts";
import { writeKeePass } from "../../exchange/writers/keepass-xml.ts";
import { EMPTY_VAULT } from "../../vault/entries/vault-data.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, input, setText, show } from "../page/dom.ts";
import { attempt, onClick, onSubmit, toast } from "../page/messages.ts";
import { request, shownData } from "../page/session.ts";
import { datedName } from "../safety/backup.ts";

const NOTES = {
  kdbx: "Recommended. A database for KeePassXC, KeePassDX or Strongbox, which opens with your passphrase. It carries everything but the generator's options.",
  xml: "For KeePass, KeePassXC and Bitwarden. It carries everything but the generator's options. Bitwarden ignores history, tags and dates.",
  csv: "For browsers. CSV cannot carry further websites, tags, favourites, extra fields, password rules, history, dates or the trash.",
};

const chosenFormat = (): keyof typeof NOTES =>
  (["xml", "csv"] as const).find((name) => input(`export-${name}`).checked) ?? "kdbx";

const isDialogOpen = (): boolean => byId<HTMLDialogElement>("export-dialog").open;

async function drawFormat(): Promise<void> {
  show("export-plain", chosenFormat() !== "kdbx");
  const format = chosenFormat();
  const { entries } = await toExport(shownData() ?? EMPTY_VAULT);
  const caveats = format === "csv" ? csvCaveats(entries) : await keePassCaveats(entries, format === "xml");
  // Another format may have been chosen meanwhile.
  if (format !== chosenFormat()) return;
  const notes = [NOTES[format], ...caveats];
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
  const { entries, deleted } = await toExport(shownData() ?? EMPTY_VAULT);
  const database = format === "kdbx" && (await writeKdbx(entries, secret, work, deleted));
  // It may have been cancelled, or locked, meanwhile.
  if (!isDialogOpen()) return;
  if (database) download(datedName("export", "kdbx"), [database], "application/octet-stream");
  else if (format === "csv") download(datedName("unencrypted", "csv"), writeCsv(entries, isSafe), "text/csv");
  else download(datedName("unencrypted", "xml"), writeKeePass(entries, deleted), "application/xml");
  closeDialog("export-dialog");
  toast(
    database
      ? "Downloading a new KeePass database."
      : "Downloading the unencrypted file. Delete it once you have used it.",
  );
}

/** Wires the export dialog. An export asks for the passphrase, and goes to the browser's downloads. */
export function mountExport(): void {
  onClick("open-export", () => {
    show("export-formulas", false);
    openDialog("export-dialog");
    return drawFormat();
  });
  for (const format of Object.keys(NOTES)) input(`export-${format}`).onchange = () => attempt(drawFormat);
  onSubmit("export-form", exportVault);
}
