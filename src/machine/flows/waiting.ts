// "Do this once the vault is open." What waits rides in the event, as it was at the click.
import { assign, setup } from "xstate";
import type { Recent } from "../../vault/entries/contents.ts";
import type { News, Surroundings } from "./surroundings.ts";

export type Errand = { secret?: Recent; files?: Blob[] };

export type WaitingEvent = { type: "ONCE_OPEN"; errand: Errand };

export function createWaiting({ canWrite }: Surroundings, run: (errands: Errand[]) => void) {
  return setup({
    types: { context: {} as { errands: Errand[] }, events: {} as WaitingEvent | News },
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
      idle: { entry: assign({ errands: [] }) },
      waiting: {
        always: { guard: canWrite, target: "idle", actions: ({ context }) => run(context.errands) },
      },
    },
  });
}
