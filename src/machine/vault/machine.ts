import { type AnyActorRef, assign, fromPromise, setup } from "xstate";
import { dropDraft } from "../../vault/entries/drafts.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { itemsOf, without, withUnsaved } from "./holding.ts";
import { passphraseIn, runNextJob } from "./jobs.ts";
import { NOTHING_KNOWN } from "./opening.ts";
import type { Context, Event, Job, Outcome, Services } from "./types.ts";

/** The page loses the vault as soon as a lock is asked for, even while a save finishes. */
export const visibleVault = ({ vault, queue }: Context): OpenVault | null =>
  queue.some((job) => job.kind === "lock") ? null : vault;

export const canWrite = (context: Context): boolean =>
  visibleVault(context) !== null && !context.status.readOnly;

function withFlush(context: Context): Context {
  const { queue, unsaved } = context;
  const isWaiting = queue.slice(1).some(({ kind }) => kind === "flush");
  return canWrite(context) && itemsOf(unsaved).length > 0 && !isWaiting
    ? withJob(context, { kind: "flush" })
    : context;
}

const withJob = (context: Context, job: Job): Context => ({ ...context, queue: [...context.queue, job] });

function hold(context: Context, { draft, recent, atOnce }: Extract<Event, { type: "HOLD" }>): Context {
  const handed = { drafts: draft && context.vault ? [draft] : [], recent: recent ? [recent] : [] };
  const holding = { ...context, unsaved: withUnsaved(context.unsaved, handed) };
  return atOnce ? withFlush(holding) : holding;
}

function finishJob(context: Context, outcome: Outcome): Partial<Context> {
  const { problem, result, released, unparked = [], ...changes } = outcome;
  const [job, ...queue] = context.queue as [Job, ...Job[]];
  job.reply?.(problem, result);
  if (problem?.cause === "stale") queue.unshift({ kind: "lock", notice: problem.message });
  const passphrase = problem ? "" : passphraseIn(job);
  return {
    ...changes,
    queue,
    unsaved: without(unparked.reduce(withUnsaved, context.unsaved), released, [passphrase]),
  };
}

export function createVaultMachine(services: Services) {
  const { now } = services;
  const runJob = {
    src: "runNextJob",
    input: ({ self }: { self: AnyActorRef }) => self,
    onDone: { target: "settling", actions: "finishJob" },
  } as const;
  const when = (target: string, ...kinds: Job["kind"][]) =>
    ({ guard: { type: "nextIs", params: kinds }, target }) as const;
  const lockIfIdle = { guard: "isIdle", actions: "queueIdleLock" } as const;

  return setup({
    types: { context: {} as Context, events: {} as Event },
    actors: {
      runNextJob: fromPromise<Outcome, AnyActorRef>(async ({ input }) => {
        // So that a lock takes along what the flows hand over as they hear of it.
        await null;
        return runNextJob(services, input.getSnapshot().context);
      }),
    },
    guards: {
      nextIs: ({ context }, kinds: Job["kind"][]) => kinds.includes(context.queue[0]?.kind as Job["kind"]),
      hasJob: ({ context }) => context.queue.length > 0,
      hasKey: ({ context }) => context.vault !== null,
      // By the wall clock, so that sleep counts. So does a clock that was set back.
      isIdle: ({ context }) =>
        Math.abs(now() - context.activeAt) >=
        (visibleVault(context)?.data.settings.lockMinutes ?? NaN) * 60_000,
    },
    actions: {
      queueIdleLock: assign(({ context }) =>
        withJob(context, { kind: "lock", notice: "The vault locked itself while you were away." }),
      ),
      noteActivity: assign({ activeAt: () => now() }),
      finishJob: assign(({ context, event }) =>
        finishJob(context, (event as unknown as { output: Outcome }).output),
      ),
    },
  }).createMachine({
    context: {
      status: NOTHING_KNOWN,
      vault: null,
      queue: [{ kind: "refresh" }],
      unsaved: { drafts: [], recent: [] },
      parked: [],
      activeAt: 0,
      notice: "",
    },
    on: {
      REQUEST: { actions: assign(({ context, event }) => withJob(context, event.job)) },
      HOLD: { actions: assign(({ context, event }) => hold(context, event)) },
      RELEASE: {
        actions: assign(({ context: { unsaved }, event: { draft, secrets } }) => ({
          unsaved: draft ? dropDraft(unsaved, draft) : without(unsaved, [], secrets),
        })),
      },
      // To the second, so that typing does not redraw the page with each key.
      ACTIVITY: [
        lockIfIdle,
        { guard: ({ context }) => Math.abs(now() - context.activeAt) >= 1000, actions: "noteActivity" },
      ],
      TICK: [lockIfIdle, { actions: assign(({ context }) => withFlush(context)) }],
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
      unlocking: { invoke: runJob, exit: "noteActivity" },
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
