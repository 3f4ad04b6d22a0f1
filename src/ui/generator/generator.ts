import { rate } from "../../generator/rating.ts";
import type { Recent } from "../../vault/entries/vault-data.ts";
import { copy } from "../page/clipboard.ts";
import { byId, hasChanged, input, show } from "../page/dom.ts";
import { drawGenerated } from "../page/first-paint.ts";
import { onClick, toast } from "../page/messages.ts";
import { app, onDraw, onLock, saveSettings, send, shownData, vaultContext } from "../page/session.ts";
import { wordLists } from "../page/words.ts";
import { announceNew, KIND_NAMES } from "./news.ts";
import { recipeForm } from "./recipe-form.ts";
import { ownLists } from "./word-lists.ts";

const generating = () => app().generator.current();

const isBesideVault = matchMedia("(width >= 68rem)");

/** The user chose to hide the secret. It is then not in the page at all. */
let isHidden = false;

/** The generator has been used since the page opened or the vault locked. */
let isInUse = false;

/** Beside a locked vault, dots are drawn over a secret that nobody has asked for. Programs can still read it. */
const isVeiled = (): boolean =>
  !isInUse && isBesideVault.matches && !shownData() && vaultContext().status.kind === "vault";

function onScreen(): Recent {
  const { secret, recipe } = generating().made;
  return { secret, recipe, at: Date.now() };
}

function drawOnScreen(): void {
  const { made } = generating();
  if (!hasChanged("generated", made, isHidden, isVeiled())) return;
  drawGenerated(made, !isHidden);
  byId("generator").classList.toggle("veiled", isVeiled());
  byId("show-generated").ariaPressed = String(!isHidden && !isVeiled());
  byId("strength").dataset.rating = rate(made.bits);
  show("strength", made.secret);
  for (const id of ["copy-generated", "save-generated", "keep-recipe"]) input(id).disabled = !made.secret;
}

/** Connects the generator's card to the secret on screen. */
export function mountGenerator(): void {
  wordLists.own = ownLists;
  const form = recipeForm(byId("recipe"), (recipe) => {
    isInUse = true;
    send({ type: "RECIPE", recipe });
  });
  isBesideVault.onchange = drawOnScreen;
  onLock(() => {
    isInUse = false;
  });
  onDraw(() => {
    const { recipe } = generating();
    if (recipe !== form.get()) form.set(recipe);
    drawOnScreen();
  });
  onClick("generate", () => {
    isInUse = true;
    send({ type: "NEW" });
    announceNew(generating().made);
  });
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
    isHidden = !isHidden && !isVeiled();
    isInUse = true;
    drawOnScreen();
  });
  onClick("keep-recipe", async () => {
    await saveSettings({ recipe: generating().recipe });
    toast("Once the vault is unlocked, New will use these options from now on.");
  });
}
