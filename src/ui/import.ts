// One dialog for every file: read it, unlock it if need be, preview, and only then change the vault.
import { readFile } from "../exchange/read-file.ts";
import type { Reading, ReadOptions } from "../exchange/reading.ts";
import type { Change } from "../machine/types.ts";
import { addUnknown, findConflicts, listChanges, merge, replace } from "../vault/merge.ts";
import { countEntries, Problem, toProblem } from "../vault/problem.ts";
import type { AnyRecord } from "../vault/record.ts";
import { countDamaged, type OpenVault } from "../vault/sealing.ts";
import { closeDialog, openDialog } from "./dialogs.ts";
import { all, byId, input, setText, show } from "./dom.ts";
import { focusGate, openVaultFirst } from "./gate.ts";
import { chosenRoles, describeChanges, describeReading, drawTable, line } from "./import-preview.ts";
import { onClick, onSubmit, showError, toast } from "./messages.ts";
import { carriedVault } from "./page-copy.ts";
import { context, onUnlock, request, services, shownVault } from "./session.ts";

/** The file in the dialog, and what is known of it so far. */
interface Source {
  file: Blob;
  options: Partial<ReadOptions>;
  rescue?: boolean;
  opened?: OpenVault;
}

/** What the dialog shows next, and what its button then does. */
interface Step {
  summary: HTMLElement[];
  button?: string;
  act?(): Promise<unknown>;
  asksSecret?: boolean;
  reading?: Reading;
  error?: string;
}

let source: Source | null = null;
let step: Step | null = null;
let advancedAt = 0;
/** A file that waits for the vault to be opened. */
let waiting: Blob | null = null;

function progress(fraction: number): void {
  byId<HTMLProgressElement>("import-progress").value = fraction;
}

function waitForVault(file: Blob): void {
  closeDialog("import-dialog");
  waiting = file;
  focusGate();
  toast(`${openVaultFirst()} The import then goes on.`);
}

async function apply(change: Change, done: string, reminder = ""): Promise<void> {
  await request({ kind: "import", change, progress });
  closeDialog("import-dialog");
  if (shownVault()) setText("import-reminder", reminder);
  toast(`${done} ${reminder}`);
}

async function foreignStep({ file }: Source, reading: Reading): Promise<Step> {
  const contents = shownVault()?.contents;
  if (!contents) {
    const summary = [line(`This ${reading.format} file goes into a vault, which must be open first.`)];
    return { summary, button: "Continue", act: async () => waitForVault(file) };
  }
  if (reading.table?.needsRoles)
    return {
      reading,
      summary: [line("This file does not name its columns in a way that we know. Say what each one holds.")],
    };
  const changes = await listChanges(contents, await addUnknown(contents, reading.entries));
  const summary = describeReading(reading, changes);
  if (changes.added.length === 0) return { reading, summary };
  const reminder = reading.options.password
    ? ""
    : "Now delete the file that you imported: it is not encrypted.";
  const act = () =>
    apply(
      (now) => addUnknown(now, reading.entries),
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

async function nextStep(from: Source): Promise<Step> {
  if (!from.opened) {
    const read = await readFile(from.file, { ...from.options, now: services.now(), progress });
    if (!("record" in read)) return foreignStep(from, read);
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

function problemStep(from: Source, { cause, message }: Problem): Step {
  if (cause === "seal")
    return {
      summary: [],
      error: message,
      button: "Rescue what decrypts",
      act: () => advance({ ...from, rescue: true }),
    };
  if (cause !== "passphrase") return { summary: [], error: message };
  const act = () => advance({ ...from, options: { password: input("import-secret").value } });
  const told =
    from.options.password === undefined ? { summary: [line(message)] } : { summary: [], error: message };
  return { ...told, asksSecret: true, button: "Open", act };
}

function drawStep(): void {
  const opened = step && source?.opened;
  byId("import-summary").replaceChildren(...(step?.summary ?? [line("Reading the file…")]));
  showError(byId("import-form"), step?.error ?? "");
  setText("import-confirm", step?.button ?? "");
  show("import-confirm", step?.button);
  input("import-confirm").disabled = false;
  show("import-locked", step?.asksSecret);
  show("import-progress", !step);
  show("import-mode", opened && shownVault());
  show("import-overwrite", opened && !shownVault() && context().found.kind !== "none");
  drawTable(step?.reading?.table);
  if (step?.asksSecret) input("import-secret").select();
  else if (
    !byId("import-form").contains(document.activeElement) ||
    !document.activeElement?.checkVisibility()
  )
    byId("import-title").focus();
}

async function advance(from: Source): Promise<void> {
  source = from;
  advancedAt = Date.now();
  // The old preview stays in view, but can no longer be confirmed.
  input("import-confirm").disabled = true;
  byId("import-progress").removeAttribute("value");
  show("import-progress", true);
  const next = await nextStep(from).catch((error) => problemStep(from, toProblem(error)));
  // A lock, a cancel or a newer choice came in between.
  if (source !== from) return;
  step = next;
  drawStep();
}

function forget(): void {
  source = step = null;
}

function startImport(file: Blob | undefined): void {
  const { kind, message, readOnly } = context().found;
  if (!file) return;
  if (readOnly || kind === "unavailable") {
    toast(message || "A portable vault is read-only. Keep it in this browser first.");
    return;
  }
  closeDialog("import-dialog");
  waiting = null;
  openDialog("import-dialog", forget);
  drawStep();
  advance({ file, options: {} });
}

function onChoice({ target }: Event): void {
  if (!source || target === input("import-secret")) return;
  const isHeader = target === input("import-header");
  const isColumn = byId("import-columns").contains(target as Node);
  const roles = isColumn ? chosenRoles() : source.options.roles;
  const table = {
    hasHeader: input("import-header").checked,
    roles: isHeader ? undefined : roles,
    decodeEntities: input("import-decode").checked,
  };
  advance({ ...source, options: { ...source.options, ...table } });
}

async function keepPortable(): Promise<void> {
  const file = new Blob([carriedVault()]);
  await request({ kind: "lock" });
  services.store.leavePortable();
  await request({ kind: "refresh" });
  startImport(file);
}

export function mountImport(): void {
  const picker = input("import-file");
  picker.onchange = () => {
    startImport(picker.files?.[0]);
    picker.value = "";
  };
  for (const trigger of all("[data-restore]")) trigger.addEventListener("click", () => picker.click());
  document.ondragover = document.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.type === "drop") startImport(event.dataTransfer.files[0]);
  };
  byId("import-form").onchange = onChoice;
  onSubmit("import-form", async () => {
    show("import-progress", true);
    await step?.act?.().finally(() => show("import-progress", false));
  });
  onClick("import-later", () => source && waitForVault(source.file));
  onClick("restore-spare", async () =>
    startImport(new Blob([JSON.stringify((await services.store.read()).spare)])),
  );
  // A backup that was opened for its preview is as good as unlocked, and there may be no vault to lock with it.
  const closeAfter = (idle: number) => () =>
    source?.opened && Math.abs(Date.now() - advancedAt) >= idle && closeDialog("import-dialog");
  setInterval(closeAfter(300_000), 1000);
  addEventListener("pagehide", closeAfter(0));
  onClick("keep-portable", keepPortable);
  onUnlock(() => startImport(waiting ?? undefined));
}
