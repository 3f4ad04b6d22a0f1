// The secret on screen. Only the user replaces it, until it has become a secret of the vault.
import { assign, setup } from "xstate";
import { type Generated, tryRecipe } from "../../generator/generate.ts";
import { completeRecipe, DEFAULT_RECIPE, type Recipe } from "../../generator/recipe.ts";
import type { Dependencies, News } from "./dependencies.ts";

interface Context {
  recipe: Recipe;
  isChosen: boolean;
  made: Generated;
  /** It went to the editor, so a lock takes it away. One that was only copied stays, to be saved later. */
  isHandedOver: boolean;
}

export type GeneratingEvent =
  { type: "NEW" } | { type: "RECIPE"; recipe: Recipe } | { type: "IN_VAULT" | "HANDED_OVER"; secret: string };

/** Builds the chart that holds the recipe and the secret on screen. */
export function createGenerating({ services, vault }: Dependencies) {
  const make = (recipe: Recipe, made = tryRecipe(recipe, services.wordLists)) => ({
    recipe,
    made,
    isHandedOver: false,
  });
  return setup({
    types: { context: {} as Context, events: {} as GeneratingEvent | News },
    guards: {
      isOnScreen: ({ context, event }) => "secret" in event && event.secret.trim() === context.made.secret,
    },
    actions: { renew: assign(({ context }) => make(context.recipe)) },
  }).createMachine({
    context: () => ({ ...make(DEFAULT_RECIPE, services.takeFirstSecret?.()), isChosen: false }),
    on: {
      NEW: { actions: "renew" },
      RECIPE: {
        actions: assign(({ event }) => ({ ...make(event.recipe), isChosen: true })),
      },
      IN_VAULT: { guard: "isOnScreen", actions: "renew" },
      HANDED_OVER: { guard: "isOnScreen", actions: assign({ isHandedOver: true }) },
      LOCKED: { guard: ({ context }) => context.isHandedOver, actions: "renew" },
      OPENED: {
        guard: ({ context }) => !context.isChosen,
        actions: assign({ recipe: () => completeRecipe(vault()?.data.settings.recipe) }),
      },
    },
  });
}
