// What a file needs next, and what confirming it does to the vault.

import { countEntries, Problem } from "../../base/problem.ts";
import { readFile } from "../../exchange/read-file.ts";
import type { Reading, ReadOptions } from "../../exchange/reading.ts";
import type { Change } from "../../machine/types.ts";
import type { Contents } from "../../vault/entries/contents.ts";
import { fromTimeline } from "../../vault/entries/entry.ts";
import { addUnknown, findConflicts, listChanges, merge, replace } from "../../vault/entries/merge.ts";
import type { AnyRecord } from "../../vault/format/record.ts";
import { countDamaged, type OpenVault } from "../../vault/format/sealing.ts";
import { closeDialog } from "../page/dialogs.ts";
import { byId, input, setText } from "../page/dom.ts";
import { toast } from "../page/messages.ts";
import { context, request, services, shownVault } from "../page/session.ts";
import { describeChanges, describeReading, line } from "./import-preview.ts";

/** The file in the dialog, and what is known of it so far. */
export interface Source {
  file: Blob;
  options: Partial<ReadOptions>;
  rescue?: boolean;
  opened?: OpenVault;
}

/** What the dialog shows next, and what its button then does. */
export interface Step {
  summary: HTMLElement[];
  button?: string;
  act?(): Promise<unknown>;
  asksSecret?: boolean;
  reading?: Reading;
  error?: string;
}

function progress(fraction: number): void {
  byId<HTMLProgressElement>("import-progress").value = fraction;
}

async function apply(change: Change, done: string, reminder = ""): Promise<void> {
  await request({ kind: "import", change, progress });
  closeDialog("import-dialog");
  if (shownVault()) setText("import-reminder", reminder);
  toast(`${done} ${reminder}`);
}

async function foreignStep(contents: Contents, reading: Reading): Promise<Step> {
  if (reading.table?.needsRoles)
    return {
      reading,
      summary: [line("This file does not name its columns in a way that we know. Say what each one holds.")],
    };
  const changes = await listChanges(contents, await addUnknown(contents, reading.entries.map(fromTimeline)));
  const summary = describeReading(reading, changes);
  if (changes.added.length === 0) return { reading, summary };
  const reminder = reading.options.password
    ? ""
    : "Now delete the file that you imported: it is not encrypted.";
  const act = () =>
    apply(
      (now) => addUnknown(now, reading.entries.map(fromTimeline)),
      `Imported ${countEntries(changes.added.length)}.`,
      reminder,
    );
  return { reading, summary, button: "Import", act };
}

function restoreStep(vault: OpenVault): Step {
  const overwrite = context().found.kind !== "none";
  const summary = [
    line(
      `This backup opens, and holds ${countEntries(vault.contents.entries.size)}. You will unlock it with its own passphrase.`,
    ),
  ];
  if (overwrite) summary.push(line("It will replace the vault that is in this browser now.", "banner"));
  async function act(): Promise<void> {
    await request({ kind: "restore", vault, overwrite });
    closeDialog("import-dialog");
    byId("vault-heading").focus();
    toast("The backup is restored.");
  }
  return { summary, button: overwrite ? "Replace the vault" : "Restore", act };
}

async function mergeStep({ contents: ours }: OpenVault, { contents: theirs }: OpenVault): Promise<Step> {
  const isReplacing = input("import-replace").checked;
  const change: Change = (now) => (isReplacing ? replace(now, theirs) : merge(now, theirs));
  const conflicts = isReplacing ? null : await findConflicts(ours, theirs);
  const summary = describeChanges(await listChanges(ours, await change(ours, 0)), conflicts);
  const told = conflicts?.length
    ? `Both sides had edited ${countEntries(conflicts.length)}: the older edits are in their history.`
    : "";
  return {
    summary,
    button: isReplacing ? "Replace" : "Merge",
    act: () => apply(change, "The backup is imported.", told),
  };
}

async function openBackup(from: Source, record: AnyRecord): Promise<OpenVault> {
  if (from.options.password === undefined)
    throw new Problem(
      "passphrase",
      "This is a SecurePass backup. Enter the passphrase that it was made with.",
    );
  return services.crypto.open(record, from.options.password, from.rescue === true);
}

export async function nextStep(from: Source, waitForVault: (file: Blob) => void): Promise<Step> {
  if (!from.opened) {
    const read = await readFile(from.file, { ...from.options, now: services.now(), progress });
    if (!("record" in read)) {
      const contents = shownVault()?.contents;
      if (contents) return foreignStep(contents, read);
      const summary = [line(`This ${read.format} file goes into a vault, which must be open first.`)];
      return { summary, button: "Continue", act: async () => waitForVault(from.file) };
    }
    from.opened = await openBackup(from, read.record);
  }
  const vault = shownVault();
  const next = vault ? await mergeStep(vault, from.opened) : restoreStep(from.opened);
  const damaged = countDamaged(from.opened);
  if (damaged > 0)
    next.summary.push(
      line(`${countEntries(damaged)} in this file did not open because of damage. Keep the file.`, "error"),
    );
  return next;
}
