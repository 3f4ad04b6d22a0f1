import { assign, enqueueActions, fromPromise, setup } from "xstate";
import { keepDraft } from "../vault/entries/contents.ts";
import type { OpenVault } from "../vault/format/sealing.ts";
import { runNextJob } from "./jobs.ts";
import { NOTHING_KNOWN } from "./opening.ts";
import type { Context, Event, Job, Outcome, Services } from "./types.ts";

/** The vault that the page may show. It goes as soon as a lock is asked for, even while a save finishes. */
export const visibleVault = ({ vault, queue }: Context): OpenVault | null =>
  queue.some((job) => job.kind === "lock") ? null : vault;

/** Requests wait in one queue and run one at a time, so a busy state drops none and cuts none short. */
export function createVaultMachine(services: Services) {
  const { now } = services;
  const runJob = {
    src: "runNextJob",
    input: ({ context }: { context: Context }) => context,
    onDone: { target: "settling", actions: "finishJob" },
  } as const;
  const when = (target: string, ...kinds: Job["kind"][]) =>
    ({ guard: { type: "nextIs", params: kinds }, target }) as const;

  return setup({
    types: { context: {} as Context, events: {} as Event },
    actors: { runNextJob: fromPromise<Outcome, Context>(({ input }) => runNextJob(services, input)) },
    guards: {
      nextIs: ({ context }, kinds: Job["kind"][]) => kinds.includes(context.queue[0]?.kind as Job["kind"]),
      hasJob: ({ context }) => context.queue.length > 0,
      hasKey: ({ context }) => context.vault !== null,
      // By the wall clock, not a timer, so that sleep counts. A clock that was set back counts too.
      isIdle: ({ context }) =>
        Math.abs(now() - context.activeAt) >=
        (visibleVault(context)?.contents.settings.lockMinutes ?? NaN) * 60_000,
      hasNewTyping: ({ context }) => Boolean(visibleVault(context) && context.draft) && !context.draftQueued,
    },
    actions: {
      queueRequest: assign(({ context, event }) =>
        event.type === "REQUEST" ? { queue: [...context.queue, event.job] } : {},
      ),
      queueIdleLock: assign({
        queue: ({ context }) => [
          ...context.queue,
          { kind: "lock", notice: "The vault locked itself while you were away." },
        ],
      }),
      queueDraft: assign(({ context: { queue, draft } }) => ({
        queue: [
          ...queue,
          { kind: "edit", change: (contents) => (draft ? keepDraft(contents, draft) : contents) },
        ],
        draftQueued: true,
      })),
      noteDraft: assign(({ context, event }) =>
        event.type === "TYPED" && visibleVault(context) ? { draft: event.draft, draftQueued: false } : {},
      ),
      noteActivity: assign({ activeAt: () => now() }),
      finishJob: enqueueActions(({ context, event, enqueue }) => {
        const { problem, ...changes } = (event as unknown as { output: Outcome }).output;
        const [job, ...queue] = context.queue;
        enqueue.assign({ ...changes, queue });
        enqueue(() => job?.reply?.(problem));
      }),
      dropDraft: assign({ draft: null }),
    },
  }).createMachine({
    context: {
      found: NOTHING_KNOWN,
      vault: null,
      queue: [{ kind: "refresh" }],
      draft: null,
      draftQueued: false,
      parked: null,
      activeAt: 0,
      notice: "",
    },
    on: {
      REQUEST: { actions: "queueRequest" },
      TYPED: { actions: "noteDraft" },
      ACTIVITY: [{ guard: "isIdle", actions: "queueIdleLock" }, { actions: "noteActivity" }],
      TICK: [
        { guard: "isIdle", actions: "queueIdleLock" },
        { guard: "hasNewTyping", actions: "queueDraft" },
      ],
    },
    initial: "loading",
    states: {
      loading: { invoke: runJob },
      locked: {
        entry: "dropDraft",
        always: [when("unlocking", "unlock", "create", "restore"), { guard: "hasJob", target: "loading" }],
      },
      unlocking: { entry: "noteActivity", invoke: runJob },
      unlocked: {
        always: [
          when("locking", "lock"),
          when("importing", "import", "undoImport"),
          when("loading", "refresh", "noteBackup"),
          { guard: "hasJob", target: "saving" },
        ],
      },
      saving: { invoke: runJob },
      importing: { invoke: runJob },
      locking: { invoke: runJob },
      settling: { always: [{ guard: "hasKey", target: "unlocked" }, { target: "locked" }] },
    },
  });
}
