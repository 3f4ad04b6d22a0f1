import { assign, fromPromise, setup } from "xstate";
import { dropDraft } from "../../vault/entries/drafts.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { itemsOf, withHeld, without } from "./holding.ts";
import { runNextJob } from "./jobs.ts";
import { NOTHING_KNOWN } from "./opening.ts";
import type { Context, Event, Job, Outcome, Services } from "./types.ts";

/** The vault that the page may show. It goes as soon as a lock is asked for, even while a save finishes. */
export const visibleVault = ({ vault, queue }: Context): OpenVault | null =>
  queue.some((job) => job.kind === "lock") ? null : vault;

const outcomeOf = (event: unknown): Outcome => (event as { output: Outcome }).output;

/** Adds a flush, if there is something to store and none is waiting already. */
function withFlush(context: Context): Job[] {
  const { queue, held, found } = context;
  const canStore = visibleVault(context) && !found.readOnly && itemsOf(held).length > 0;
  const isWaiting = queue.slice(1).some(({ kind }) => kind === "flush");
  return canStore && !isWaiting ? [...queue, { kind: "flush" }] : queue;
}

/** Requests wait in one queue and run one at a time, so a busy state drops none and cuts none short. */
export function createVaultMachine(services: Services) {
  const { now } = services;
  const runJob = {
    src: "runNextJob",
    input: ({ context }: { context: Context }) => context,
    onDone: { target: "settling", actions: ["answer", "finishJob"] },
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
      queueFlush: assign({ queue: ({ context }) => withFlush(context) }),
      hold: assign(({ context, event }) => {
        if (event.type !== "HOLD") return {};
        const drafts = event.draft && visibleVault(context) ? [event.draft] : [];
        const held = withHeld(context.held, { drafts, recent: event.recent ? [event.recent] : [] });
        return { held, queue: event.atOnce ? withFlush({ ...context, held }) : context.queue };
      }),
      release: assign(({ context: { held }, event }) =>
        event.type === "RELEASE"
          ? { held: without(event.draft ? dropDraft(held, event.draft) : held, event.recent) }
          : {},
      ),
      noteActivity: assign({ activeAt: () => now() }),
      answer: ({ context, event }) => {
        const { problem, result } = outcomeOf(event);
        context.queue[0]?.reply?.(problem, result);
      },
      finishJob: assign(({ context, event }) => {
        const { problem: _problem, result: _result, released, unparked = [], ...changes } = outcomeOf(event);
        const held = unparked.reduce(withHeld, without(context.held, released));
        // Time that the user spent waiting for the vault to open is not idleness.
        const activeAt = context.vault ? context.activeAt : now();
        return { ...changes, queue: context.queue.slice(1), held, activeAt };
      }),
    },
  }).createMachine({
    context: {
      found: NOTHING_KNOWN,
      vault: null,
      queue: [{ kind: "refresh" }],
      held: { drafts: [], recent: [] },
      parked: [],
      activeAt: 0,
      notice: "",
    },
    on: {
      REQUEST: { actions: "queueRequest" },
      HOLD: { actions: "hold" },
      RELEASE: { actions: "release" },
      ACTIVITY: [{ guard: "isIdle", actions: "queueIdleLock" }, { actions: "noteActivity" }],
      TICK: [{ guard: "isIdle", actions: "queueIdleLock" }, { actions: "queueFlush" }],
    },
    initial: "loading",
    states: {
      loading: { invoke: runJob },
      locked: {
        always: [
          when("unlocking", "unlock", "unlockWithKey", "create", "restore", "join"),
          { guard: "hasJob", target: "loading" },
        ],
      },
      unlocking: { invoke: runJob },
      unlocked: {
        always: [
          when("locking", "lock"),
          when("importing", "import", "undoImport", "join"),
          when("loading", "refresh", "read", "noteDownload", "checkPassphrase", "absorb"),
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
