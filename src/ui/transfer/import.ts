// One dialog for every file: read it, unlock it if need be, preview, and only then change the vault.
import { type Problem, toProblem } from "../../base/problem.ts";
import { focusGate, openVaultFirst } from "../gate/gate.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { all, byId, input, isShown, setText, show } from "../page/dom.ts";
import { onClick, onSubmit, showError, toast } from "../page/messages.ts";
import { carriedVault } from "../page/page-copy.ts";
import { context, onUnlock, request, services, shownVault } from "../page/session.ts";
import { chosenRoles, drawTable, line } from "./import-preview.ts";
import { nextStep, type Source, type Step } from "./import-steps.ts";

let source: Source | null = null;
let step: Step | null = null;
let advancedAt = 0;
/** A file that waits for the vault to be opened. */
let waiting: Blob | null = null;

function waitForVault(file: Blob): void {
  closeDialog("import-dialog");
  waiting = file;
  focusGate();
  toast(`${openVaultFirst()} The import then goes on.`);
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
  else if (!byId("import-form").contains(document.activeElement) || !isShown(document.activeElement))
    byId("import-title").focus();
}

async function advance(from: Source): Promise<void> {
  source = from;
  advancedAt = Date.now();
  // The old preview stays in view, but can no longer be confirmed.
  input("import-confirm").disabled = true;
  byId("import-progress").removeAttribute("value");
  show("import-progress", true);
  const next = await nextStep(from, waitForVault).catch((error) => problemStep(from, toProblem(error)));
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
