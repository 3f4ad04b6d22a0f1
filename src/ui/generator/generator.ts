import { rate } from "../../generator/rating.ts";
import type { Recent } from "../../vault/entries/vault-data.ts";
import { copy } from "../page/clipboard.ts";
import { byId, hasChanged, input, show } from "../page/dom.ts";
import { drawGenerated } from "../page/first-paint.ts";
import { onClick, toast } from "../page/messages.ts";
import { app, onDraw, saveSettings, send } from "../page/session.ts";
import { recipeForm } from "./recipe-form.ts";

export const KIND_NAMES = { password: "Password", passphrase: "Passphrase", pin: "PIN" };

const generating = () => app().flows.generating.getSnapshot().context;

function onScreen(): Recent {
  const { secret, recipe } = generating().made;
  return { secret, recipe, at: Date.now() };
}

function drawOnScreen(): void {
  const { made } = generating();
  const isRevealed = byId("show-generated").ariaPressed === "true";
  if (!hasChanged("generated", made, isRevealed)) return;
  drawGenerated(made, isRevealed);
  byId("strength").dataset.rating = rate(made.bits);
  show("strength", made.secret);
  for (const id of ["copy-generated", "save-generated", "keep-recipe"]) input(id).disabled = !made.secret;
}

export function mountGenerator(): void {
  const form = recipeForm(byId("recipe"), (recipe) => send({ type: "RECIPE", recipe }));
  const toggle = byId("show-generated");
  toggle.ariaPressed = "true";
  onDraw(() => {
    const { recipe } = generating();
    if (recipe !== form.get()) form.set(recipe);
    drawOnScreen();
  });
  onClick("generate", () => send({ type: "NEW" }));
  onClick("save-generated", () => app().saveSecret(onScreen()));
  onClick("copy-generated", () => {
    const recent = onScreen();
    app().remember(recent);
    return copy(recent.secret, KIND_NAMES[recent.recipe.mode], false);
  });
  addEventListener("copy", () => {
    const recent = onScreen();
    if (recent.secret && String(getSelection()).includes(recent.secret)) app().remember(recent);
  });
  onClick("show-generated", () => {
    toggle.ariaPressed = String(toggle.ariaPressed !== "true");
    drawOnScreen();
  });
  onClick("keep-recipe", async () => {
    await saveSettings({ recipe: generating().recipe });
    toast("Once the vault is unlocked, New will use this recipe from now on.");
  });
}
