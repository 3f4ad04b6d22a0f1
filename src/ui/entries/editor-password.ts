// The editor's password: its strength, Generate, and the options that Generate follows.
import { generatedBits, recipeForSite, whyNotFitting } from "../../generator/fit.ts";
import { rate } from "../../generator/rating.ts";
import type { Recipe } from "../../generator/recipe.ts";
import type { Content } from "../../vault/entries/content.ts";
import type { Draft } from "../../vault/entries/vault-data.ts";
import { mountRecipeForm, type RecipeForm } from "../generator/recipe-form.ts";
import { byId, hasChanged, input, setRevealed, setText, show } from "../page/dom.ts";
import { onClick } from "../page/messages.ts";
import { send, shownData } from "../page/session.ts";
import { describeEstimate, estimate, wordLists } from "../page/words.ts";
import { fillPassword, readForm } from "./entry-form.ts";
import { isUntouched } from "./exact-values.ts";

let options: RecipeForm;

/** The options as the user set them in this editor. A password is not judged by options that nobody chose. */
let chosen: Recipe | null = null;

/** The options for an entry's next password: those of its last one, or else the vault's, and its site's rules. */
export const optionsFor = ({ pending, recipe, rules }: Content): Recipe =>
  recipeForSite(pending?.recipe ?? recipe ?? shownData()?.settings.recipe, rules);

/** Sets the options for an editor that has just opened or closed. */
export function startOptions(content: Content): void {
  chosen = null;
  options.set(optionsFor(content));
  byId<HTMLDetailsElement>("entry-options").open = false;
}

function describeStrength({ password, recipe, title, username }: Content): string {
  const own = [title, username];
  const bits = isUntouched(input("entry-password")) ? generatedBits(password, recipe, wordLists) : null;
  // The options stay with an entry whose password was typed over, and a poor one may happen to fit them.
  const isGenerated = bits !== null && rate(estimate(password, own).bits) !== "Weak";
  return isGenerated ? `${rate(bits)}.` : describeEstimate(password, own);
}

function drawMisfit(password: string): void {
  if (!hasChanged("misfit", password, chosen)) return;
  const reason = password && chosen ? whyNotFitting(password, chosen, wordLists) : "";
  setText("entry-misfit-reason", reason && `This password does not fit the options. ${reason}`);
  show("generate-fitting", reason);
}

/** `generated` counts the passwords that Generate has replaced and Undo can bring back. */
export function drawPassword({ key, content }: Draft, generated: number): void {
  const { password, title, username } = content;
  if (hasChanged("generated password", key, generated)) fillPassword(password);
  if (hasChanged("strength", key, password, title, username))
    setText("entry-strength", describeStrength(content));
  drawMisfit(password);
  show("undo-generate", generated);
}

function generate(): void {
  send({ type: "TYPED", changes: readForm() });
  send({ type: "GENERATE", recipe: options.get() });
  setRevealed(input("entry-password"), true);
}

export function mountPassword(): void {
  // The options are for the next Generate. They never change the password by themselves.
  options = mountRecipeForm(byId("entry-recipe"), (recipe) => {
    chosen = recipe;
    send({ type: "TYPED", changes: { rules: recipe.rules } });
  });
  onClick("entry-generate", generate);
  onClick("generate-fitting", () => {
    generate();
    byId("entry-generate").focus();
  });
  onClick("undo-generate", () => {
    send({ type: "UNDO_GENERATE" });
    input("entry-password").focus();
  });
}
