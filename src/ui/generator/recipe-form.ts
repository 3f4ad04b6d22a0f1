import { DEFAULT_RECIPE, RANGES, type Recipe } from "../../generator/recipe.ts";
import { all } from "../page/dom.ts";

export interface RecipeForm {
  get(): Recipe;
  set(recipe: Recipe): void;
}

export function recipeForm(root: HTMLElement, onChange: (recipe: Recipe) => void): RecipeForm {
  let recipe = DEFAULT_RECIPE;
  // One length control serves passwords and PINs, and each keeps its own value.
  const keyOf = ({ name }: HTMLInputElement): keyof Recipe =>
    name === "length" && recipe.mode === "pin" ? "pinLength" : (name as keyof Recipe);

  function draw(typingIn?: HTMLInputElement): void {
    for (const group of all("[data-mode]", root))
      group.hidden = !group.dataset.mode?.split(" ").includes(recipe.mode);
    for (const control of all<HTMLInputElement>("[name]", root)) {
      const key = keyOf(control);
      if (key === "length" || key === "pinLength")
        [control.min, control.max] = [`${RANGES[key][0]}`, `${RANGES[key][1]}`];
      if (control.type === "radio") control.checked = control.value === recipe.mode;
      else if (control.type === "checkbox") control.checked = recipe[key] === true;
      else if (control !== typingIn) control.value = String(recipe[key]);
    }
  }

  // Programs that fill in a control may send only `change`.
  root.oninput = root.onchange = ({ target }) => {
    const control = target as HTMLInputElement;
    const key = keyOf(control);
    const text = typeof DEFAULT_RECIPE[key] === "number" ? Number(control.value) : control.value;
    const value = control.type === "checkbox" ? control.checked : text;
    if (recipe[key] === value) return;
    recipe = { ...recipe, [key]: value };
    draw(control);
    onChange(recipe);
  };

  draw();
  return {
    get: () => recipe,
    set(next) {
      recipe = next;
      draw();
    },
  };
}
