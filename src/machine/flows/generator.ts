// The secret on screen. Only the user replaces it, until it has become a secret of the vault.
import { type Generated, tryRecipe } from "../../generator/generate.ts";
import { completeRecipe, DEFAULT_RECIPE, type Recipe } from "../../generator/recipe.ts";
import type { Dependencies, News } from "./dependencies.ts";

export interface GeneratorState {
  recipe: Recipe;
  /** The user has set the recipe, so unlocking leaves it alone. */
  isChosen: boolean;
  made: Generated;
  /** It went to the editor, so a lock takes it away. One that was only copied stays, to be saved later. */
  isHandedOver: boolean;
}

export type GeneratorEvent =
  { type: "NEW" } | { type: "RECIPE"; recipe: Recipe } | { type: "IN_VAULT" | "HANDED_OVER"; secret: string };

/** Holds the recipe and the secret on screen, and calls `onChange` whenever an event changes either. */
export function createGenerator({ services, vault }: Dependencies, onChange: () => void) {
  const make = (recipe: Recipe) => ({
    recipe,
    made: tryRecipe(recipe, services.wordLists),
    isHandedOver: false,
  });
  const made = services.takeFirstSecret?.() ?? make(DEFAULT_RECIPE).made;
  let state: GeneratorState = { recipe: DEFAULT_RECIPE, isChosen: false, made, isHandedOver: false };

  function changesFor(event: GeneratorEvent | News): Partial<GeneratorState> | false {
    const isOnScreen = "secret" in event && event.secret.trim() === state.made.secret;
    switch (event.type) {
      case "NEW":
        return make(state.recipe);
      case "RECIPE":
        return { ...make(event.recipe), isChosen: true };
      case "IN_VAULT":
        return isOnScreen && make(state.recipe);
      case "HANDED_OVER":
        return isOnScreen && { isHandedOver: true };
      case "LOCKED":
        return state.isHandedOver && make(state.recipe);
      case "OPENED":
        return !state.isChosen && { recipe: completeRecipe(vault()?.data.settings.recipe) };
      default:
        return false;
    }
  }

  return {
    current: (): GeneratorState => state,
    /** Events that are not the generator's are ignored. */
    send(event: { type: string }): void {
      const changes = changesFor(event as GeneratorEvent | News);
      if (!changes) return;
      state = { ...state, ...changes };
      onChange();
    },
  };
}
