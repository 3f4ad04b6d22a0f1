import { generate } from "../../generator/generate.ts";
import { rate, timeToGuess } from "../../generator/rating.ts";
import { ImpossibleRecipe, type Recipe } from "../../generator/recipe.ts";
import { copy } from "../page/clipboard.ts";
import { byId, drawSecret, input, setText, show } from "../page/dom.ts";
import { onClick, toast } from "../page/messages.ts";
import { onLock, onUnlock, saveSettings, shownVault } from "../page/session.ts";
import { wordLists } from "../page/words.ts";
import { type RecipeForm, recipeForm } from "./recipe-form.ts";

let form: RecipeForm;
let secret = "";
let revealed = true;
/** Once someone may have used the secret on screen, locking and unlocking must not replace it. */
let isInUse = false;
let showsVaultRecipe = false;

/** An impossible recipe gives no secret, and a reason. */
export function tryRecipe(recipe: Recipe): { secret: string; bits: number; reason: string } {
  try {
    return { ...generate(recipe, wordLists), reason: "" };
  } catch (error) {
    if (!(error instanceof ImpossibleRecipe)) throw error;
    return { secret: "", bits: 0, reason: error.message };
  }
}

function drawGenerated(): void {
  drawSecret(byId("generated"), secret, revealed || !secret);
  byId("show-generated").ariaPressed = String(revealed);
}

function regenerate(): void {
  const made = tryRecipe(form.get());
  secret = made.secret;
  drawGenerated();
  setText("recipe-error", made.reason);
  setText("entropy", secret && made.bits.toFixed(1));
  setText("rating", rate(made.bits));
  setText("guess-time", timeToGuess(made.bits));
  byId("strength").dataset.rating = rate(made.bits);
  show("strength", secret);
  for (const id of ["copy-generated", "save-generated", "keep-recipe"]) input(id).disabled = !secret;
}

export function takeGenerated(): { password: string; recipe: Recipe } {
  isInUse = true;
  return { password: secret, recipe: form.get() };
}

/** A secret that has gone into the vault must not stay on screen. */
export function forgetGenerated(password: string): void {
  if (password !== secret) return;
  isInUse = false;
  regenerate();
}

export function mountGenerator(): void {
  form = recipeForm(byId("recipe"), regenerate);
  form.set(null);
  regenerate();
  for (const name of ["click", "input", "copy"])
    byId("generator").addEventListener(name, () => (isInUse = true));
  onClick("generate", regenerate);
  onClick("copy-generated", () =>
    copy(secret, { password: "Password", passphrase: "Passphrase", pin: "PIN" }[form.get().mode], false),
  );
  onClick("show-generated", () => {
    revealed = !revealed;
    drawGenerated();
  });
  onClick("keep-recipe", async () => {
    await saveSettings({ recipe: form.get() });
    toast("The vault will start with this recipe from now on.");
  });
  onUnlock(() => {
    const recipe = shownVault()?.contents.settings.recipe;
    showsVaultRecipe = Boolean(recipe) && !isInUse;
    if (!recipe || isInUse) return;
    form.set(recipe);
    regenerate();
  });
  onLock(() => {
    if (!showsVaultRecipe || isInUse) return;
    form.set(null);
    regenerate();
  });
}
