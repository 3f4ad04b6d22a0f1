import { Problem } from "../../base/problem.ts";
import { randomId } from "../../crypto/random.ts";
import { rate } from "../../generator/rating.ts";
import type { Recipe } from "../../generator/recipe.ts";
import { parseTotp } from "../../insight/totp.ts";
import { type Content, EMPTY_CONTENT } from "../../vault/entries/content.ts";
import { type Draft, dropDraft, saveEntry } from "../../vault/entries/contents.ts";
import { contentKey, type Entry, latest } from "../../vault/entries/entry.ts";
import { focusGate, openVaultFirst } from "../gate/gate.ts";
import { forgetGenerated, takeGenerated, tryRecipe } from "../generator/generator.ts";
import { type RecipeForm, recipeForm } from "../generator/recipe-form.ts";
import { ask } from "../page/dialogs.ts";
import { all, byId, input, setRevealed, setText, show, wipe } from "../page/dom.ts";
import { onClick, onSubmit, showError, toast } from "../page/messages.ts";
import { context, edit, onLock, onUnlock, send, shownVault } from "../page/session.ts";
import { describeEstimate } from "../page/words.ts";
import { addFieldRow, fillForm, readForm } from "./entry-form.ts";

/** `base` is the content that the edit started from. */
let editing: { id: string; base: Content; recipe: Recipe | null; firstPassword: string } | null = null;
let recipes: RecipeForm;
let saveAfterUnlock = false;
let onClosed: (savedId?: string) => void;

export const isEditing = (): boolean => editing !== null;

export function onEditorClosed(listener: typeof onClosed): void {
  onClosed = listener;
}

/** Null unless something was changed. */
function currentDraft(): Draft | null {
  if (!editing) return null;
  const content = { ...readForm(), recipe: editing.recipe };
  return contentKey(content) === contentKey(editing.base) ? null : { id: editing.id, content };
}

function discardDraft(): void {
  const { draft } = context();
  send({ type: "TYPED", draft: null });
  // If this fails, the draft merely comes back at the next unlock.
  if (draft) edit((contents) => dropDraft(contents, draft.id)).catch(() => {});
}

function noteTyping(): void {
  const { password, title, username } = readForm();
  setText("entry-strength", describeEstimate(password, [title, username]));
  const draft = currentDraft();
  if (draft) send({ type: "TYPED", draft });
  else discardDraft();
}

function generateIntoForm(): void {
  const { secret, bits, reason } = tryRecipe(recipes.get());
  showError(byId("editor"), reason);
  if (!editing || !secret) return;
  editing.recipe = recipes.get();
  input("entry-password").value = secret;
  setRevealed(input("entry-password"), true);
  noteTyping();
  setText("entry-strength", `${rate(bits)}: ${bits.toFixed(1)} bits.`);
}

function openEditor({ id, content }: Draft): void {
  const vault = shownVault();
  if (!vault || context().found.readOnly) return;
  const entry = vault.contents.entries.get(id);
  editing = {
    id,
    base: entry ? latest(entry) : EMPTY_CONTENT,
    recipe: content.recipe,
    firstPassword: content.password,
  };
  fillForm(content);
  recipes.set(content.recipe ?? vault.contents.settings.recipe);
  setText("editor-heading", entry ? "Edit entry" : "New entry");
  show("editor", true);
  show("detail", false);
  byId("workspace").classList.add("reading");
  input("entry-title").focus();
  noteTyping();
}

function resetEditor(): void {
  editing = null;
  fillForm(EMPTY_CONTENT);
  wipe(byId("editor"));
  recipes.set(null);
  show("editor", false);
  show("detail", true);
}

/** Closes the editor, asking first if that would lose typing. False if the user keeps editing. */
export async function leaveEditor(): Promise<boolean> {
  if (!editing) return true;
  if (
    currentDraft() &&
    !(await ask("Discard your changes?", "This entry has changes that are not saved.", "Discard"))
  )
    return false;
  discardDraft();
  resetEditor();
  onClosed();
  return true;
}

export async function editEntry(entry: Entry, withNewPassword: boolean): Promise<void> {
  if (!(await leaveEditor())) return;
  openEditor({ id: entry.id, content: latest(entry) });
  if (!withNewPassword) return;
  generateIntoForm();
  toast("Here is a new password. Save it, and change it on the site too. The old one stays in the history.");
}

export async function addEntry(content: Partial<Content> = {}): Promise<void> {
  if (await leaveEditor()) openEditor({ id: randomId(), content: { ...EMPTY_CONTENT, ...content } });
}

async function save(): Promise<void> {
  const saving = editing;
  if (!saving) return;
  const { id, base, recipe } = saving;
  const content = { ...readForm(), recipe };
  if (content.totp.trim() && !parseTotp(content.totp)) {
    throw new Problem(
      "refused",
      "The one-time-code secret is not usable. Paste the site's setup key (A to Z, 2 to 7) or its otpauth://totp link.",
    );
  }
  let overtaken = false;
  await edit((contents, now) => {
    const stored = contents.entries.get(id);
    overtaken = stored !== undefined && contentKey(latest(stored)) !== contentKey(base);
    // Saving without a change must not undo what another tab did meanwhile.
    const isUnchanged = stored && contentKey(content) === contentKey(base);
    return isUnchanged ? dropDraft(contents, id) : saveEntry(contents, { id, content }, now);
  });
  toast(
    overtaken
      ? "Saved. Another tab changed this entry too; both versions are kept in its history."
      : "Saved.",
  );
  if (editing !== saving) return;
  forgetGenerated(content.password);
  saving.base = content;
  // What was typed while the save ran is not saved yet.
  if (currentDraft()) return;
  send({ type: "TYPED", draft: null });
  resetEditor();
  onClosed(id);
}

function saveGenerated(): Promise<void> | void {
  const generated = takeGenerated();
  if (shownVault()) return addEntry(generated);
  saveAfterUnlock = true;
  focusGate();
  toast(context().found.message || `${openVaultFirst()} Your secret is kept for you.`);
}

function resumeWork(): void {
  const draft = context().draft ?? shownVault()?.contents.drafts[0];
  // A draft stays stored, so it can wait for the next unlock.
  if (saveAfterUnlock && !context().draft) addEntry(takeGenerated());
  else if (draft) openEditor(draft);
  if (draft && editing?.id === draft.id) toast("Here is the entry that you had not finished.");
  saveAfterUnlock = false;
}

export function mountEditor(): void {
  const controls = byId("recipe").cloneNode(true) as HTMLElement;
  for (const element of [controls, ...all("[id]", controls)]) element.removeAttribute("id");
  byId("entry-recipe").replaceChildren(controls);
  recipes = recipeForm(controls, generateIntoForm);
  resetEditor();
  byId("editor").oninput = ({ target }) => controls.contains(target as Node) || noteTyping();
  onSubmit("editor", save);
  onClick("new-entry", addEntry);
  onClick("save-generated", saveGenerated);
  onClick("cancel-entry", leaveEditor);
  onClick("entry-generate", generateIntoForm);
  onClick("add-field", () => addFieldRow({ name: "", value: "", hidden: false }).focus());
  onUnlock(resumeWork);
  onLock(() => {
    if (editing) forgetGenerated(editing.firstPassword);
    resetEditor();
  });
}
