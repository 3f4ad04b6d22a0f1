// Wires up generator.html, which has the generator and nothing else.
import { writeClipboard } from "./doors/clipboard.ts";
import { type Generated, tryRecipe } from "./generator/generate.ts";
import { rate } from "./generator/rating.ts";
import { announceNew } from "./ui/generator/news.ts";
import { recipeForm } from "./ui/generator/recipe-form.ts";
import { ownLists } from "./ui/generator/word-lists.ts";
import { byId, input, setText, show } from "./ui/page/dom.ts";
import { drawGenerated, prefersDark, systemTheme, takeFirstSecret } from "./ui/page/first-paint.ts";
import { wordLists } from "./ui/page/word-lists.ts";

let made = takeFirstSecret() as Generated;

const form = recipeForm(byId("recipe"), generate);
const revealButton = byId("show-generated");

function draw(): void {
  drawGenerated(made, revealButton.ariaPressed === "true");
  byId("strength").dataset.rating = rate(made.bits);
  show("strength", made.secret);
  input("copy-generated").disabled = !made.secret;
}

function generate(): void {
  made = tryRecipe(form.get(), wordLists);
  setText("toast", "");
  draw();
}

function setRevealed(isRevealed: boolean): void {
  revealButton.ariaPressed = String(isRevealed);
  draw();
}

async function copy(): Promise<void> {
  try {
    await writeClipboard(made.secret);
    setText("toast", "Copied. It stays on the clipboard until you copy something else.");
  } catch {
    setRevealed(true);
    getSelection()?.selectAllChildren(byId("generated"));
    setText("toast", "The browser refused the clipboard. Press Ctrl+C or ⌘C, or touch and hold the text.");
  }
}

wordLists.own = ownLists;
byId("generate").onclick = () => {
  generate();
  announceNew(made);
};
byId("copy-generated").onclick = copy;
revealButton.onclick = () => setRevealed(revealButton.ariaPressed !== "true");
document.addEventListener("submit", (event) => event.preventDefault());
prefersDark.onchange = () => {
  document.documentElement.dataset.theme = systemTheme();
};
draw();
// There is no vault to open, so this page always says what the whole page says without one.
document.body.dataset.state = "locked";
