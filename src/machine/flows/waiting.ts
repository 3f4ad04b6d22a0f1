// "Do this once the vault is open." What waits rides in the event, as it was at the click.
import { assign, setup } from "xstate";
import type { Recent } from "../../vault/entries/contents.ts";
import type { News, Surroundings } from "./surroundings.ts";

export type Errand = { secret: Recent } | { files: Blob[] };

export type WaitingEvent = { type: "ONCE_OPEN"; errand: Errand };

export function createWaiting({ vault, found }: Surroundings, run: (errands: Errand[]) => void) {
  return setup({
    types: { context: {} as { errands: Errand[] }, events: {} as WaitingEvent | News },
    guards: { isOpen: () => vault() !== null && !found().readOnly },
    actions: {
      run: ({ context }) => run(context.errands),
      forget: assign({ errands: [] }),
    },
  }).createMachine({
    context: { errands: [] },
    on: {
      ONCE_OPEN: {
        target: ".waiting",
        actions: assign({ errands: ({ context, event }) => [...context.errands, event.errand] }),
      },
    },
    initial: "idle",
    states: {
      idle: {},
      waiting: {
        always: { guard: "isOpen", target: "idle", actions: ["run", "forget"] },
        on: { OPENED: { guard: "isOpen", target: "idle", actions: ["run", "forget"] } },
      },
    },
  });
}
