import { counted } from "../../base/problem.ts";
import { DEFAULT_RECIPE } from "../../generator/recipe.ts";
import { EMPTY_CONTENT } from "../../vault/entries/content.ts";
import { type Draft, findEntry } from "../../vault/entries/vault-data.ts";
import { type RecipeForm, recipeForm } from "../generator/recipe-form.ts";
import { ask } from "../page/dialogs.ts";
import { all, byId, hasChanged, input, setRevealed, setText, show, wipe } from "../page/dom.ts";
import { onClick, showError } from "../page/messages.ts";
import { app, isWritable, onDraw, send, shownData, vaultContext } from "../page/session.ts";
import { showView } from "../page/views.ts";
import { describeEstimate } from "../page/words.ts";
import { addFieldRow, fillForm, fillPassword, readForm } from "./entry-form.ts";

export const editing = () => app().flows.editing.getSnapshot();

export const isEditing = (): boolean => isWritable() && editing().context.draft !== null;

const noteTyping = (): void => send({ type: "TYPED", changes: readForm() });

export function generateIntoEditor(): void {
  byId("entry-generate").click();
}

async function askToDiscard(): Promise<void> {
  const isSure = await ask(
    "Discard your changes?",
    "This entry has changes that are not saved.",
    "Discard for good",
  );
  send({ type: isSure ? "DISCARD" : "STAY" });
}

function startForm(draft: Draft | null, recipes: RecipeForm): void {
  const data = shownData();
  wipe(byId("editor"));
  fillForm(draft?.content ?? EMPTY_CONTENT);
  recipes.set({ ...DEFAULT_RECIPE, ...(draft?.content.recipe ?? data?.settings.recipe) });
  show("editor", draft);
  show("detail", !draft);
  if (!draft || !data) return;
  setText("editor-heading", findEntry(data, draft.id) ? "Edit entry" : "New entry");
  showView("vault");
}

function drawEditor(recipes: RecipeForm): void {
  const { context, value } = editing();
  const draft = isEditing() ? context.draft : null;
  const waiting = draft || !isWritable() ? 0 : app().unfinished().drafts.length;
  // Drafts stay in the vault for a moment after their editor has closed.
  show("unfinished", waiting > 0 && vaultContext().queue.every(({ kind }) => kind !== "edit"));
  setText("unfinished-count", `${counted(waiting, "entry is", "entries are")} not finished.`);
  if (hasChanged("editor", draft?.key)) startForm(draft, recipes);
  byId("editor").ariaBusy = value === "saving" ? "true" : null;
  if (!draft) return;
  const { password, title, username } = draft.content;
  if (hasChanged("generated password", draft.key, context.replaced.length)) fillPassword(password);
  if (hasChanged("estimate", draft.key, password, title, username))
    setText("entry-strength", describeEstimate(password, [title, username]));
  if (hasChanged("editor's error", context.error)) showError(byId("editor"), context.error);
  show("undo-generate", context.replaced.length);
  if (hasChanged("editor's state", value) && value === "asking") askToDiscard();
}

export function mountEditor(): void {
  const controls = byId("recipe").cloneNode(true) as HTMLElement;
  for (const element of [controls, ...all("[id]", controls)]) element.removeAttribute("id");
  byId("entry-recipe").replaceChildren(controls);
  // A recipe is for the next Generate. It never changes the password by itself.
  const recipes = recipeForm(controls, () => {});
  const editor = byId("editor");
  editor.oninput = noteTyping;
  editor.onsubmit = () => {
    noteTyping();
    send({ type: "SAVE" });
  };
  onClick("new-entry", () => app().edit());
  onClick("resume-draft", () => app().resumeDraft());
  onClick("cancel-entry", () => send({ type: "LEAVE" }));
  onClick("entry-generate", () => {
    noteTyping();
    send({ type: "GENERATE", recipe: recipes.get() });
    setRevealed(input("entry-password"), true);
  });
  onClick("undo-generate", () => {
    send({ type: "UNDO_GENERATE" });
    input("entry-password").focus();
  });
  onClick("add-field", () => addFieldRow({ name: "", value: "", hidden: false }).focus());
  onDraw(() => drawEditor(recipes));
}
