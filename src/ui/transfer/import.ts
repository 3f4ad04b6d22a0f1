import type { Problem } from "../../base/problem.ts";
import type { Choices, Preview } from "../../machine/flows/import-steps.ts";
import type { MergePreview, RestorePreview } from "../../machine/flows/import-vault.ts";
import { ask, showDialog } from "../page/dialogs.ts";
import { byId, el, hasChanged, input, isShown, setText, show } from "../page/dom.ts";
import { attempt, onClick, showError, toast } from "../page/messages.ts";
import { carriedVault } from "../page/page-copy.ts";
import { app, onDraw, request, send, vaultContext } from "../page/session.ts";
import { browserObjection } from "../page/support.ts";
import { arePictures, mountScanning, scanPictures } from "../qr/scanning.ts";
import { describeReading } from "./foreign-preview.ts";
import { chosenRoles, drawReadingChoices } from "./import-table.ts";
import { describeVaultFile, drawKeyChoice } from "./vault-preview.ts";

type Button = [label: string, press: () => unknown];

const importing = () => app().flows.importing.getSnapshot();

const choose = (choices: Choices): void => send({ type: "CHOOSE", choices });
function confirm(choices?: Choices): void {
  const ownPassphrase = input("own-passphrase").value;
  const keepsRecoveryKeys = !byId("keep-recovery-row").hidden && input("keep-recovery").checked;
  send({ type: "CONFIRM", choices: { ownPassphrase, keepsRecoveryKeys, useInstead: false, ...choices } });
}

const later = (): void => send({ type: "LATER" });

async function sendSecret(): Promise<void> {
  const password = input("import-secret").value;
  const file = input("import-key-file").files?.[0];
  choose({ password, keyFile: file && new Uint8Array(await file.arrayBuffer()) });
}

function mergeButtons({ relation, canUseInstead }: MergePreview): Button[] {
  const { replace } = importing().context.choices;
  if (replace && relation !== "otherVault")
    return [
      ["Merge instead", () => input("import-replace").click()],
      ["Replace", confirm],
    ];
  const useInstead: Button = ["Use that vault instead", () => confirm({ useInstead: true })];
  return [[replace ? "Replace" : "Merge", confirm], ...(canUseInstead ? [useInstead] : [])];
}

/** Replacing a vault with its own file is never the main way. */
function restoreButtons({ here }: RestorePreview): Button[] {
  const mergeLater: Button = ["Unlock and merge", later];
  const replaceVault: Button = ["Replace the vault", confirm];
  if (here === "none") return [[importing().context.isByHand ? "Use this vault" : "Restore", confirm]];
  return here === "same" ? [mergeLater, replaceVault] : [replaceVault, mergeLater];
}

/** Gives the main button, and the other way if there is one. */
function buttonsOf(preview: Preview | undefined): Button[] {
  switch (preview?.kind) {
    case "secret":
      return [["Open", sendSecret]];
    case "refused":
      return preview.problem.cause === "seal"
        ? [["Rescue what decrypts", () => choose({ rescue: true })]]
        : [];
    case "needsVault":
      return [["Continue", later]];
    case "foreign":
      return preview.after === preview.before
        ? []
        : [[preview.hasSecrets ? "Import" : "Import without passwords", confirm]];
    case "merge":
      return mergeButtons(preview);
    case "restore":
      return restoreButtons(preview);
    default:
      return [];
  }
}

function summaryOf(preview: Preview | undefined, choices: Choices): (HTMLElement | false)[] {
  if (!preview) return [el("p", {}, "Reading the file…")];
  if ("problem" in preview) return [isFirstAsking(preview, choices) && el("p", {}, preview.problem.message)];
  if (preview.kind === "needsVault")
    return [el("p", {}, "This file goes into a vault, which must be open first.")];
  return preview.kind === "foreign" ? describeReading(preview) : describeVaultFile(preview, choices.replace);
}

/** The first request for a file's passphrase is a question, and only a wrong answer is an error. */
const isFirstAsking = (preview: Preview | undefined, { password }: Choices): boolean =>
  preview?.kind === "secret" && password === undefined;

function drawSecretField(problem?: Problem): void {
  const field = input("import-secret");
  show("import-locked", problem);
  show("import-key", problem?.cause === "kdbxKey");
  if (problem) {
    // Our own files say at the first asking that they take a recovery key, and the label keeps that through a retry.
    if (importing().context.choices.password === undefined)
      setText("import-secret-label", /recovery key/.test(problem.message) ? ", or a recovery key" : "");
    field.focus();
    field.select();
    return;
  }
  field.value = "";
  const focused = document.activeElement;
  if (!focused?.closest("#import-form") || !isShown(focused)) byId("import-title").focus();
}

function drawMergeChoices(preview?: MergePreview): void {
  const changesKey = preview?.relation === "later" || preview?.relation === "rival";
  show("import-mode", preview && !changesKey);
  show("import-held", preview?.erasedHere.length);
  drawKeyChoice(preview);
}

function drawPreview(): void {
  const { preview, choices, files, error } = importing().context;
  const [main, other] = buttonsOf(preview);
  const problem =
    preview && "problem" in preview && !isFirstAsking(preview, choices) ? preview.problem.message : "";
  byId("import-summary").replaceChildren(...summaryOf(preview, choices).filter((line) => line !== false));
  showError(byId("import-form"), error || problem);
  setText("import-name", (files[0] as File).name ?? "");
  setText("import-confirm", main?.[0] ?? "");
  setText("import-other", other?.[0] ?? "");
  show("import-confirm", main);
  show("import-other", other);
  show("import-skip", preview && files.length > 1);
  drawMergeChoices(preview?.kind === "merge" ? preview : undefined);
  drawReadingChoices(preview?.kind === "foreign" ? preview.reading : undefined);
  drawSecretField(preview?.kind === "secret" ? preview.problem : undefined);
}

function drawImport(): void {
  const { value, context } = importing();
  const isBusy = value !== "previewing";
  // Changes that are fetched by hand need no dialog, unless one of their files needs a decision.
  const isWanted = value !== "closed" && !(value === "sorting" && context.isByHand);
  showDialog("import-dialog", isWanted, () => send({ type: "CANCEL" }));
  if (hasChanged("import's file", context.files[0])) byId<HTMLFormElement>("import-form").reset();
  if (hasChanged("import", context.files[0], context.preview, context.error, isWanted) && isWanted)
    drawPreview();
  if (!hasChanged("import's state", value)) return;
  // The old preview stays in view while the next is worked out, but cannot be confirmed.
  input("import-confirm").disabled = isBusy;
  input("import-other").disabled = isBusy;
  byId("import-progress").removeAttribute("value");
  show("import-progress", isBusy);
}

export function showProgress(fraction: number): void {
  byId<HTMLProgressElement>("import-progress").value = fraction;
}

/** Starts the import of these files, or says why it cannot. `isByHand` marks them as fetched from other devices. */
export function startImport(files: Blob[], isByHand = false): void {
  const { kind, message, readOnly } = vaultContext().status;
  if (readOnly) toast("A portable vault is read-only. Keep it in this browser first.");
  else if (kind === "unavailable" || browserObjection()) toast(browserObjection() || message);
  else if (arePictures(files)) scanPictures(files);
  else if (files.length > 0) send({ type: "IMPORT", files, isByHand });
}

function onChoice({ target }: Event): void {
  const { id, name, type, checked, value } = target as HTMLInputElement;
  if (type === "password") return;
  if (name === "keep") choose({ keep: value as Choices["keep"] });
  else if (id === "import-replace") choose({ replace: checked });
  else if (id === "import-bring-back") choose({ bringBack: checked });
  else if (id === "import-encoding") choose({ encoding: value });
  else if (id === "import-decode") choose({ decodeEntities: checked });
  else if (id === "import-header") choose({ hasHeader: checked, roles: undefined });
  else if (id === "import-sample") drawPreview();
  else if (!id) choose({ hasHeader: input("import-header").checked, roles: chosenRoles() });
}

async function keepPortable(): Promise<void> {
  await app().lock();
  await request({ kind: "leavePortable" });
  startImport([new Blob([carriedVault()])]);
}

async function pasteLinks(): Promise<void> {
  const links = await ask(
    "Paste authenticator links",
    "One or more otpauth:// or otpauth-migration:// links:",
    "Read them",
    { text: "" },
  );
  // A one-line field drops the line breaks between them.
  if (links) startImport([new Blob([links.replace(/\s*(otpauth(-migration)?:\/\/)/gi, "\n$1").trim()])]);
}

export function mountImport(): void {
  const picker = input("import-file");
  picker.onchange = () => {
    startImport([...(picker.files ?? [])]);
    picker.value = "";
  };
  for (const name of ["dragover", "drop"] as const) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files") || event.target === input("import-key-file")) return;
      event.preventDefault();
      if (name === "drop") startImport([...event.dataTransfer.files]);
    });
  }
  const press = (place: number) => () => attempt(() => buttonsOf(importing().context.preview)[place]?.[1]());
  byId("import-form").onchange = onChoice;
  byId("import-form").onsubmit = press(0);
  onClick("import-other", press(1));
  onClick("import-skip", () => send({ type: "SKIP" }));
  onClick("keep-portable", keepPortable);
  onClick("paste-links", pasteLinks);
  mountScanning(startImport);
  onDraw(drawImport);
}
