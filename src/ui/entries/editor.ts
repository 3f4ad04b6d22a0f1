// The editor draws the draft of the editing chart, and sends it all that is typed.
import { counted } from "../../base/problem.ts";
import { parseTotp, totpObjection, totpWarning } from "../../insight/totp.ts";
import { type Content, EMPTY_CONTENT } from "../../vault/entries/content.ts";
import { asShown } from "../../vault/entries/kind-values.ts";
import { MAX_FIELD_LENGTH } from "../../vault/entries/limits.ts";
import { type Draft, findEntry } from "../../vault/entries/vault-data.ts";
import { ask } from "../page/dialogs.ts";
import { all, byId, hasChanged, input, isShown, setText, show, wipe } from "../page/dom.ts";
import { onClick } from "../page/messages.ts";
import { app, isWritable, onDraw, send, shownData, vaultContext } from "../page/session.ts";
import { showView } from "../page/views.ts";
import { mountChange } from "./change.ts";
import { drawPassword, mountPassword, startOptions } from "./editor-password.ts";
import { fillForm, followKind, readForm } from "./entry-form.ts";
import { addFieldRow } from "./field-rows.ts";
import { codeItem } from "./values.ts";

/** The editing chart's snapshot. */
export const editing = () => app().flows.editing.getSnapshot();

export const isEditing = (): boolean => isWritable() && editing().context.draft !== null;

const noteTyping = (): void => send({ type: "TYPED", changes: readForm() });

/** Puts a two-factor secret into the open editor, and the `suggested` names into fields that are empty. */
export function fillTotp(secret: string, suggested: Partial<Pick<Content, "title" | "username">> = {}): void {
  input("entry-totp").value = secret;
  input("entry-title").value ||= suggested.title ?? "";
  input("entry-username").value ||= suggested.username ?? "";
  followKind();
  noteTyping();
}

async function askToDiscard(): Promise<void> {
  const isSure = await ask(
    "Discard your changes?",
    "This entry has changes that are not saved.",
    "Discard for good",
  );
  send({ type: isSure ? "DISCARD" : "STAY" });
}

function startForm(draft: Draft | null): void {
  const data = shownData();
  const content = asShown(draft?.content ?? EMPTY_CONTENT);
  wipe(byId("editor"));
  fillForm(content);
  startOptions(content);
  show("editor", draft);
  show("detail", !draft);
  if (!draft || !data) return;
  setText("editor-heading", findEntry(data, draft.id) ? "Edit entry" : "New entry");
  showView("vault");
}

function drawCode({ key, content: { totp } }: Draft): void {
  if (!hasChanged("editor's code", key, totp)) return;
  setText("entry-totp-warning", totpWarning(totp));
  byId("entry-code").replaceChildren(parseTotp(totp) ? codeItem(totp) : "");
}

/** The control that the error is about, if it is about one. */
function controlAtFault({ content }: Draft, error: string): HTMLElement | undefined {
  if (error === totpObjection(content.totp)) return input("entry-totp");
  const controls = all<HTMLInputElement>("#editor :is(input, textarea)");
  return controls.find(({ value }) => value.length > MAX_FIELD_LENGTH);
}

function drawError(draft: Draft, error: string): void {
  if (!hasChanged("editor's error", draft.key, error)) return;
  setText("editor-error", error);
  for (const marked of all("#editor [aria-invalid]")) marked.ariaInvalid = null;
  const control = error ? controlAtFault(draft, error) : undefined;
  if (!control) return;
  control.ariaInvalid = "true";
  control.focus({ preventScroll: true });
  control.scrollIntoView({ block: "center" });
}

function drawUnfinished(hasEditor: boolean): void {
  const waiting = hasEditor || !isWritable() ? 0 : app().unfinished().drafts.length;
  // Drafts stay in the vault for a moment after their editor has closed.
  show("unfinished", waiting > 0 && vaultContext().queue.every(({ kind }) => kind !== "edit"));
  setText("unfinished-count", `${counted(waiting, "entry is", "entries are")} not finished.`);
}

function drawEditor(): void {
  const { context, value } = editing();
  const draft = isEditing() ? context.draft : null;
  drawUnfinished(draft !== null);
  if (hasChanged("editor", draft?.key)) startForm(draft);
  byId("editor").ariaBusy = value === "saving" ? "true" : null;
  if (!draft) return;
  drawPassword(draft, context.replaced.length);
  drawCode(draft);
  drawError(draft, context.error);
  if (hasChanged("editor's state", value) && value === "asking") askToDiscard();
}

function cancelOnEscape(event: KeyboardEvent): void {
  if (event.key !== "Escape" || event.target === byId("search")) return;
  if (!isShown(byId("editor")) || document.querySelector("dialog[open]")) return;
  // Otherwise the same key would close the question about unsaved changes.
  event.preventDefault();
  send({ type: "LEAVE" });
}

export function mountEditor(): void {
  const editor = byId("editor");
  mountPassword();
  mountChange();
  editor.oninput = noteTyping;
  byId("entry-kind").onchange = () => {
    followKind();
    noteTyping();
  };
  editor.onsubmit = () => {
    noteTyping();
    send({ type: "SAVE" });
  };
  addEventListener("keydown", cancelOnEscape);
  onClick("new-entry", () => app().edit());
  onClick("resume-draft", () => app().resumeDraft());
  onClick("cancel-entry", () => send({ type: "LEAVE" }));
  onClick("add-field", addFieldRow);
  onDraw(drawEditor);
}
