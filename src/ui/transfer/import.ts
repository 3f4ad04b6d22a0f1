import type { Choices, Preview } from "../../machine/flows/import-steps.ts";
import { ask, showDialog } from "../page/dialogs.ts";
import { byId, hasChanged, input, isShown, setText, show } from "../page/dom.ts";
import { attempt, onClick, showError, toast } from "../page/messages.ts";
import { carriedVault } from "../page/page-copy.ts";
import { app, onDraw, request, send, vaultContext } from "../page/session.ts";
import { browserObjection } from "../page/support.ts";
import { describePreview } from "./import-preview.ts";
import { chosenRoles, drawReadingChoices } from "./import-table.ts";

type Button = [label: string, press: () => unknown];

const importing = () => app().flows.importing.getSnapshot();

const choose = (choices: Choices): void => send({ type: "CHOOSE", choices });
const confirm = (): void => send({ type: "CONFIRM" });
const later = (): void => send({ type: "LATER" });

async function sendSecret(): Promise<void> {
  const password = input("import-secret").value;
  const file = input("import-key-file").files?.[0];
  choose({ password, keyFile: file && new Uint8Array(await file.arrayBuffer()) });
}

/** The main button, and the other way if there is one. Replacing a vault with its own file is never the main one. */
function buttonsOf(preview: Preview | undefined): (Button | undefined)[] {
  const mergeLater: Button = ["Unlock and merge", later];
  const replaceVault: Button = ["Replace the vault", confirm];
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
      return preview.after !== preview.before
        ? [[preview.hasSecrets ? "Import" : "Import without passwords", confirm]]
        : [];
    case "merge":
      return importing().context.choices.replace && preview.isSameVault
        ? [
            ["Merge instead", () => input("import-replace").click()],
            ["Replace", confirm],
          ]
        : [[importing().context.choices.replace ? "Replace" : "Merge", confirm]];
    case "restore":
      if (preview.here === "none") return [["Restore", confirm]];
      return preview.here === "same" ? [mergeLater, replaceVault] : [replaceVault, mergeLater];
    default:
      return [];
  }
}

function drawPreview(): void {
  const { preview, choices, files, error } = importing().context;
  const [main, other] = buttonsOf(preview);
  const problem = preview && "problem" in preview ? preview.problem : undefined;
  const isFirstAsking = preview?.kind === "secret" && choices.password === undefined;
  byId("import-summary").replaceChildren(...describePreview(preview, isFirstAsking, choices.replace));
  showError(byId("import-form"), error || (problem && !isFirstAsking ? problem.message : ""));
  setText("import-name", (files[0] as File).name ?? "");
  setText("import-confirm", main?.[0] ?? "");
  setText("import-other", other?.[0] ?? "");
  show("import-confirm", main);
  show("import-other", other);
  show("import-skip", preview && files.length > 1);
  show("import-locked", preview?.kind === "secret");
  show("import-key", problem?.cause === "kdbxKey");
  show("import-mode", preview?.kind === "merge");
  show("import-held", preview?.kind === "merge" && preview.erasedHere.length);
  drawReadingChoices(preview?.kind === "foreign" ? preview.reading : undefined);
  if (preview?.kind === "secret") {
    input("import-secret").focus();
    input("import-secret").select();
  } else {
    input("import-secret").value = "";
    if (!isShown(document.activeElement?.closest("#import-form") ? document.activeElement : null))
      byId("import-title").focus();
  }
}

function drawImport(): void {
  const { value, context } = importing();
  const isBusy = value !== "previewing";
  showDialog("import-dialog", value !== "closed", () => send({ type: "CANCEL" }));
  if (hasChanged("import's file", context.files[0])) byId<HTMLFormElement>("import-form").reset();
  if (hasChanged("import", context.files[0], context.preview, context.error) && value !== "closed")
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

function startImport(files: Blob[]): void {
  const { kind, message, readOnly } = vaultContext().status;
  if (readOnly) toast("A portable vault is read-only. Keep it in this browser first.");
  else if (kind === "unavailable" || browserObjection()) toast(browserObjection() || message);
  else if (files.length > 0) send({ type: "IMPORT", files });
}

function onChoice({ target }: Event): void {
  const { id, checked, value } = target as HTMLInputElement;
  if (id === "import-replace") choose({ replace: checked });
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
  onDraw(drawImport);
}
