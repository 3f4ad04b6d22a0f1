// "Do this once the vault is open." What waits rides in the event, as it was at the click.
import { assign, setup } from "xstate";
import type { Recent } from "../../vault/entries/vault-data.ts";
import type { Dependencies, News } from "./dependencies.ts";

export type DeferredAction = { secret?: Recent; files?: Blob[] };

export type WaitingEvent = { type: "ONCE_OPEN"; action: DeferredAction };

export function createWaiting({ canWrite }: Dependencies, run: (deferred: DeferredAction[]) => void) {
  return setup({
    types: { context: {} as { deferred: DeferredAction[] }, events: {} as WaitingEvent | News },
  }).createMachine({
    context: { deferred: [] },
    on: {
      ONCE_OPEN: {
        target: ".waiting",
        actions: assign({ deferred: ({ context, event }) => [...context.deferred, event.action] }),
      },
    },
    initial: "idle",
    states: {
      idle: { entry: assign({ deferred: [] }) },
      waiting: {
        always: { guard: canWrite, target: "idle", actions: ({ context }) => run(context.deferred) },
      },
    },
  });
}
