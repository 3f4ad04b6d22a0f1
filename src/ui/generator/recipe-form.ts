// The controls of a recipe. They know nothing of the vault, so the generator's own page has them too.
import { unlessImpossible } from "../../generator/generate.ts";
import { followsRules, siteLengths } from "../../generator/password.ts";
import { completeRecipe, DEFAULT_RECIPE, RANGES, type Range, type Recipe } from "../../generator/recipe.ts";
import { parseSiteRules, type SiteRules } from "../../generator/site-rules.ts";
import { all, byId, partOf } from "../page/dom.ts";
import { drawSymbolKeys } from "./symbol-keys.ts";
import { drawWordLists, mountWordLists } from "./word-lists.ts";

export interface RecipeForm {
  get(): Recipe;
  /** Shows a recipe, without calling the form's `onChange`. */
  set(recipe: Recipe): void;
}

/** What the form makes of the rules' text. `rules` is null if there are none, or they are at fault. */
interface RulesReading {
  rules: SiteRules | null;
  lengths: Range;
  note: string;
}

function readRules(recipe: Recipe): RulesReading {
  const none = { rules: null, lengths: RANGES[recipe.mode === "pin" ? "pinLength" : "length"], note: "" };
  if (!followsRules(recipe)) return none;
  return unlessImpossible<RulesReading>(
    () => {
      const rules = parseSiteRules(recipe.rules);
      const lengths = siteLengths(rules);
      const range = [...new Set(lengths)].join(" to ");
      const ignored = rules.ignored && ` Not used: ${[...rules.ignored].join(" ")}`;
      return { rules, lengths, note: `Following the site's rules, with ${range} characters.${ignored}` };
    },
    (note) => ({ ...none, note }),
  );
}

/** One length control serves passwords and PINs, and each keeps its own value. */
function keyOf({ name, type }: HTMLInputElement, { mode }: Recipe): keyof Recipe {
  if (type === "radio") return "mode";
  return name === "length" && mode === "pin" ? "pinLength" : (name as keyof Recipe);
}

function valueIn(control: HTMLInputElement, key: keyof Recipe): unknown {
  if (control.type === "checkbox") return control.checked;
  return typeof DEFAULT_RECIPE[key] === "number" ? Number(control.value) : control.value;
}

function drawControl(control: HTMLInputElement, recipe: Recipe): void {
  const value = recipe[keyOf(control, recipe)];
  if (control.type === "radio") control.checked = control.value === value;
  else if (control.type === "checkbox") control.checked = value === true;
  else control.value = String(value);
}

function drawControls(root: HTMLElement, recipe: Recipe, reading: RulesReading, typingIn?: Element): void {
  const [least, most] = reading.lengths;
  for (const group of all("[data-mode]", root)) {
    const isReplaced = reading.rules !== null && "unlessRules" in group.dataset;
    group.hidden = isReplaced || !group.dataset.mode?.split(" ").includes(recipe.mode);
  }
  for (const control of all<HTMLInputElement>("[name=length]", root)) {
    control.min = String(least);
    control.max = String(most);
  }
  // The recipe keeps the length that the user wished for, as rules that are half typed would spoil it.
  const length = reading.rules ? Math.min(Math.max(recipe.length, least), most) : recipe.length;
  for (const control of all<HTMLInputElement>("[name]", root)) {
    if (control !== typingIn) drawControl(control, { ...recipe, length });
  }
  const note = partOf(root, "rules-note");
  if (note.textContent !== reading.note) note.textContent = reading.note;
  note.classList.toggle("refused", reading.rules === null);
}

/** Brings the controls at `root` to life. `onChange` gets each recipe that the user makes with them. */
export function recipeForm(root: HTMLElement, onChange: (recipe: Recipe) => void): RecipeForm {
  let recipe = DEFAULT_RECIPE;

  function draw(typingIn?: Element): void {
    const complete = completeRecipe(recipe);
    const reading = readRules(complete);
    drawControls(root, complete, reading, typingIn);
    drawSymbolKeys(root, complete, reading.rules, change);
    drawWordLists(root, complete);
  }

  function change(changes: Partial<Recipe>, typingIn?: Element): void {
    recipe = { ...completeRecipe(recipe), ...changes };
    draw(typingIn);
    onChange(recipe);
  }

  // Programs that fill in a control may send only `change`.
  root.oninput = root.onchange = ({ target, type }) => {
    const control = target as HTMLInputElement;
    if (!control.name) return;
    const key = keyOf(control, recipe);
    const value = valueIn(control, key);
    if (recipe[key] !== value) change({ [key]: value }, type === "input" ? control : undefined);
    else if (type === "change" && key === "length") draw();
  };

  mountWordLists(root, change);
  draw();
  return {
    get: () => recipe,
    set(next) {
      recipe = next;
      draw();
    },
  };
}

let copies = 0;

/** Fills `host` with a copy of the generator's controls, which shares nothing with the others. */
export function mountRecipeForm(host: HTMLElement, onChange: (recipe: Recipe) => void): RecipeForm {
  const controls = byId("recipe").cloneNode(true) as HTMLElement;
  for (const element of [controls, ...all("[id]", controls)]) element.removeAttribute("id");
  copies++;
  for (const radio of all<HTMLInputElement>("[type=radio]", controls)) radio.name = `mode-${copies}`;
  host.replaceChildren(controls);
  return recipeForm(controls, onChange);
}
