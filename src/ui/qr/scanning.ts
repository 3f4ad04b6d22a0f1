// Scanning QR codes, and where their texts go:
//
//   one two-factor link, with the editor on screen   into the editor
//   other two-factor links, and exports              to the import, once all of an export's parts are here
//   anything else                                    onto the screen, as text that is never opened
import { toProblem } from "../../base/problem.ts";
import { canUseCamera } from "../../doors/camera.ts";
import { missingParts } from "../../exchange/managers/migration.ts";
import { parseTotp, totpObjection } from "../../insight/totp.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, input, setText, show } from "../page/dom.ts";
import { onClick, toast } from "../page/messages.ts";
import { onLock } from "../page/session.ts";
import { mountReplacing, scanningEditor, useLink } from "./into-editor.ts";
import { textsInFile, watchCamera } from "./sources.ts";

/** What the user is told of a scan. */
interface Outcome {
  status?: string;
  error?: string;
  /** The texts that are not for two-factor. */
  text?: string;
}

let startImport: (files: Blob[]) => void;

/** The links that wait for the rest of an export. They last only while the dialog is open. */
let waiting: string[] = [];

/** Stops the camera. It is null while the camera is off. */
let camera: AbortController | null = null;

/** Counts locks and cancellations, so that a picture that was being read during one is dropped. */
let round = 0;

const isExport = (text: string): boolean => /^otpauth-migration:/i.test(text);
const isLink = (text: string): boolean => /^otpauth:/i.test(text);
const isUsable = (text: string): boolean => isExport(text) || (isLink(text) && parseTotp(text) !== null);
const isDialogOpen = (): boolean => byId<HTMLDialogElement>("scan-dialog").open;

function drawDialog(): void {
  show("scan-video", camera);
  show("scan-again", !camera && canUseCamera());
  show("scan-import", waiting.length);
}

function stopCamera(): void {
  camera?.abort();
  camera = null;
  drawDialog();
}

function forget(): void {
  round++;
  waiting = [];
  stopCamera();
}

function tellInDialog({ status = "", error = "", text = "" }: Outcome): void {
  drawDialog();
  openDialog("scan-dialog", forget);
  setText("scan-dialog-status", status);
  setText("scan-dialog-error", error);
  setText("scan-dialog-result", text);
}

function tellInEditor({ status = "", error = "", text = "" }: Outcome): void {
  setText("scan-status", status);
  setText("scan-error", error);
  setText("scan-result", text);
  byId("scan").scrollIntoView({ block: "nearest" });
}

/** The editor shows an outcome where it can, and else the dialog does. */
function tell(outcome: Outcome): void {
  if (scanningEditor() && !isDialogOpen()) tellInEditor(outcome);
  else tellInDialog(outcome);
}

function closeAndImport(links: string[]): void {
  closeDialog("scan-dialog");
  startImport([new Blob([links.join("\n")])]);
}

/** Imports the links with those that wait, or asks for the parts that are missing. Throws for a damaged part. */
function collect(links: string[]): void {
  const all = [...new Set([...waiting, ...links])];
  const missing = missingParts(all.filter(isExport));
  if (missing.length === 0) {
    closeAndImport(all);
    return;
  }
  waiting = all;
  const next = camera ? "Show the next code to the camera." : "Paste, drop or choose the next picture.";
  const which = `${missing.length === 1 ? "code" : "codes"} ${missing.join(", ")}`;
  tellInDialog({ status: `This export is in several QR codes. Still missing: ${which}. ${next}` });
}

function showAsText(texts: string[]): void {
  // An export that is half scanned keeps its dialog and its camera.
  if (waiting.length === 0) stopCamera();
  if (waiting.length === 0 && scanningEditor()) closeDialog("scan-dialog");
  const text = texts.join("\n\n");
  const link = texts.find(isLink);
  tell(
    link
      ? { error: totpObjection(link), text }
      : { status: "This QR code is not for two-factor. It says:", text },
  );
}

/** Where there are two-factor codes, any others in the picture are passed over: a page may also advertise an app. */
function take(texts: string[]): void {
  const trimmed = texts.map((text) => text.trim());
  const links = [...new Set(trimmed.filter((text) => isLink(text) || isExport(text)))];
  const [only = ""] = links;
  if (!links.some(isUsable)) showAsText(texts);
  else if (links.length > 1 || isExport(only) || waiting.length > 0 || !scanningEditor()) collect(links);
  else {
    closeDialog("scan-dialog");
    tellInEditor({ status: useLink(only) });
  }
}

/** Whether these files are for the scanner, rather than for the import. */
export const arePictures = (files: Blob[]): boolean =>
  files.length > 0 && files.every(({ type }) => type.startsWith("image/"));

/** Reads the pictures together, and acts on their codes. It tells the user of any failure, and never rejects. */
export async function scanPictures(files: Blob[]): Promise<void> {
  const [startedIn, editor] = [round, scanningEditor()];
  const isStale = (): boolean => round !== startedIn || scanningEditor() !== editor;
  tell({ status: "Looking for a QR code…" });
  const texts: string[] = [];
  let failure: unknown;
  for (const file of files) {
    await textsInFile(file).then(
      (found) => texts.push(...found),
      (error) => {
        failure = error;
      },
    );
    // The result must not land in another entry, or outlive a lock.
    if (isStale()) return setText("scan-status", "");
  }
  setText("scan-status", "");
  try {
    if (texts.length === 0) throw failure;
    take(texts);
    if (failure) toast(`Not every picture was read. ${toProblem(failure).message}`);
  } catch (error) {
    tell({ error: toProblem(error).message });
  }
}

async function startCamera(): Promise<void> {
  stopCamera();
  const own = new AbortController();
  camera = own;
  tellInDialog({ status: "Hold the QR code in front of the camera." });
  try {
    await watchCamera(byId<HTMLVideoElement>("scan-video"), own.signal, take);
  } catch (error) {
    if (own.signal.aborted) return;
    stopCamera();
    tellInDialog({ error: toProblem(error).message });
  }
}

function stopIfHidden(): void {
  if (!document.hidden || !camera) return;
  stopCamera();
  tellInDialog({ status: "The camera was turned off when you left this page." });
}

function onPaste(event: ClipboardEvent): void {
  const files = [...(event.clipboardData?.files ?? [])];
  // Office programs copy text together with a picture of it.
  const isTyping =
    (event.target as Element).matches?.("input, textarea") && event.clipboardData?.getData("text");
  if (!arePictures(files) || isTyping || document.querySelector("dialog[open]:not(#scan-dialog)")) return;
  event.preventDefault();
  scanPictures(files);
}

/** `importFiles` starts the import. The import hands it in, because it also calls the scanner. */
export function mountScanning(importFiles: (files: Blob[]) => void): void {
  startImport = importFiles;
  for (const picker of [input("scan-file"), input("scan-another")]) {
    picker.onchange = () => {
      const files = [...(picker.files ?? [])];
      picker.value = "";
      if (files.length > 0) scanPictures(files);
    };
  }
  show("scan-camera", canUseCamera());
  onClick("scan-camera", startCamera);
  onClick("scan-again", startCamera);
  onClick("scan-import", () => closeAndImport(waiting));
  document.addEventListener("paste", onPaste);
  document.addEventListener("visibilitychange", stopIfHidden);
  onLock(forget);
  mountReplacing();
}
