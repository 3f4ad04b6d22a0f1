// The secret on screen. Only the user replaces it, until it has become a secret of the vault.
import { assign, setup } from "xstate";
import { type Generated, tryRecipe } from "../../generator/generate.ts";
import { DEFAULT_RECIPE, type Recipe } from "../../generator/recipe.ts";
import type { News, Surroundings } from "./surroundings.ts";

interface Context {
  recipe: Recipe;
  isChosen: boolean;
  made: Generated;
}

export type GeneratingEvent =
  { type: "NEW" } | { type: "RECIPE"; recipe: Recipe } | { type: "IN_VAULT"; secret: string };

export function createGenerating({ services, vault }: Surroundings) {
  const make = (recipe: Recipe): Generated => tryRecipe(recipe, services.wordLists);
  const renew = assign<Context, GeneratingEvent | News, undefined, GeneratingEvent | News, never>({
    made: ({ context }) => make(context.recipe),
  });
  return setup({ types: { context: {} as Context, events: {} as GeneratingEvent | News } }).createMachine({
    context: () => ({ recipe: DEFAULT_RECIPE, isChosen: false, made: make(DEFAULT_RECIPE) }),
    on: {
      NEW: { actions: renew },
      RECIPE: {
        actions: assign(({ event: { recipe } }) => ({ recipe, isChosen: true, made: make(recipe) })),
      },
      IN_VAULT: {
        guard: ({ context, event }) => event.secret.trim() === context.made.secret,
        actions: renew,
      },
      OPENED: {
        guard: ({ context }) => !context.isChosen,
        actions: assign({ recipe: () => ({ ...DEFAULT_RECIPE, ...vault()?.contents.settings.recipe }) }),
      },
    },
  });
}
