// The vault's machine. Requests join one queue in any state, and run one at a time. `locked` and `unlocked`
// each list the requests that they serve, and refuse the rest.
import { type AnyActorRef, assign, type DoneActorEvent, fromPromise, type StateValue, setup } from "xstate";
import { Problem } from "../../base/problem.ts";
import { dropDraft } from "../../vault/entries/drafts.ts";
import type { Draft } from "../../vault/entries/vault-data.ts";
import {
  afterJob,
  type Context,
  type Handover,
  type Job,
  visibleVault,
  withFlush,
  withHandover,
  withJob,
  withoutVault,
} from "./queue.ts";
import {
  type Kind,
  type LockedKind,
  type Outcome,
  perform,
  type UnlockedKind,
  WHILE_LOCKED,
  WHILE_UNLOCKED,
} from "./requests.ts";
import { UNKNOWN_STATUS } from "./status.ts";
import type { Effects, OpenSession, Services } from "./types.ts";
import { NOTHING_UNSAVED, without } from "./unsaved.ts";

export type VaultEvent =
  | { type: "REQUEST"; job: Job }
  | ({ type: "HOLD" } & Handover)
  | { type: "RELEASE"; draft?: Draft; secrets?: string[] }
  | { type: "ACTIVITY" }
  | { type: "TICK" };

type Operation = (session: OpenSession, input: never) => Promise<Effects>;

type Some<K> = [K, ...K[]];

const IDLE_LOCK: Job = { kind: "lock", isIdle: true, notice: "The vault locked itself while you were away." };

/** Makes one actor of each operation, under its name. An actor runs the first job of the machine that it is given. */
function actorsOf(services: Services) {
  const actorOf = (operation: Operation) =>
    fromPromise<Outcome, AnyActorRef>(async ({ input: machine }) => {
      // The context is read a moment late, so that a lock takes along what the flows hand over as they hear of it.
      await null;
      const context: Context = machine.getSnapshot().context;
      const session = { ...context, services } as OpenSession;
      const job = context.queue[0] as Job;
      return perform(session, job, () => operation(session, job as never));
    });
  const operations = Object.entries({ ...WHILE_LOCKED, ...WHILE_UNLOCKED });
  return Object.fromEntries(operations.map(([kind, operation]) => [kind, actorOf(operation)]));
}

const outcomeOf = ({ event }: { event: DoneActorEvent<Outcome> }): Outcome => event.output;
const hasOpened = { type: "hasOpened", params: outcomeOf } as const;
const answerAndFinish = [
  { type: "answer", params: outcomeOf },
  { type: "finishJob", params: outcomeOf },
] as const;

/** A state that runs the actor of this name, answers the request, and goes on to `next`. */
const running = (kind: Kind, next: string, nextIfOpened?: string) =>
  ({
    invoke: {
      src: kind,
      input: ({ self }: { self: AnyActorRef }) => self,
      onDone: [
        ...(nextIfOpened ? [{ guard: hasOpened, target: nextIfOpened, actions: answerAndFinish }] : []),
        { target: next, actions: answerAndFinish },
      ],
    },
  }) as const;

/** A state that holds one running state for each of these requests. */
const serving = (kinds: Some<Kind>, next: string, nextIfOpened?: string) => ({
  initial: kinds[0],
  states: Object.fromEntries(kinds.map((kind) => [kind, running(kind, next, nextIfOpened)])),
});

/** The transitions from `idle` into those states, for whichever request is next. */
const entering = (state: string, kinds: Kind[]) =>
  kinds.map((kind) => ({ guard: { type: "isNext", params: kind }, target: `${state}.${kind}` }) as const);

const refusing = (message: string) =>
  ({ guard: "hasJob", actions: [{ type: "refuse", params: message }, "dropJob"] }) as const;

const LOCKED: Record<"loading" | "unlocking", Some<LockedKind>> = {
  loading: ["refresh", "readBackup", "readWhole", "noteDownload", "noteSent", "leavePortable"],
  unlocking: ["unlock", "unlockWithKey", "create", "restore"],
};

const UNLOCKED: Record<"loading" | "saving" | "importing", Some<UnlockedKind>> = {
  loading: [
    "refresh",
    "readBackup",
    "readWhole",
    "noteDownload",
    "noteSent",
    "checkPassphrase",
    "absorb",
    "share",
  ],
  saving: [
    "edit",
    "save",
    "flush",
    "discardAside",
    "noteLocal",
    "rekey",
    "addRecoveryKey",
    "addDeviceSlot",
    "removeDeviceSlot",
    "changeKdf",
  ],
  importing: ["import", "undoImport", "takeKey"],
};

/** Gives the state as `<body data-state>` shows it: what the machine is doing or, when idle, whether it is locked. */
export function pageStateOf(value: StateValue): string {
  const [[outer, inner]] = Object.entries(value) as [[string, StateValue]];
  const activity = typeof inner === "string" ? inner : (Object.keys(inner)[0] as string);
  return activity === "idle" ? outer : activity;
}

/** Builds the chart that owns the key and makes every write to the record. */
export function createVaultMachine(services: Services) {
  const { now } = services;
  const noteActivity = { type: "noteActivity", params: () => now() } as const;
  const lockIfIdle = { guard: "isIdle", actions: "queueIdleLock" } as const;

  return setup({
    types: { context: {} as Context, events: {} as VaultEvent },
    actors: actorsOf(services),
    guards: {
      isNext: ({ context }, kind: Kind) => context.queue[0]?.kind === kind,
      hasJob: ({ context }) => context.queue.length > 0,
      hasOpened: (_, outcome: Outcome) => outcome.vault !== undefined,
      // Idleness goes by the wall clock, so that sleep counts. So does a clock that was set back.
      isIdle: ({ context }) => {
        const minutes = visibleVault(context)?.data.settings.lockMinutes;
        return minutes !== undefined && Math.abs(now() - context.activeAt) >= minutes * 60_000;
      },
      // Activity is noted to the second, so that typing does not redraw the page with each key.
      isNewSecond: ({ context }) => Math.abs(now() - context.activeAt) >= 1000,
    },
    actions: {
      answer: ({ context }, { problem, result }: Outcome) => context.queue[0]?.reply?.(problem, result),
      answerAtOnce: ({ context }) => context.queue[0]?.reply?.(),
      refuse: ({ context }, message: string) => context.queue[0]?.reply?.(new Problem("refused", message)),
      finishJob: assign(({ context }, outcome: Outcome) => afterJob(context, outcome)),
      dropJob: assign({ queue: ({ context }) => context.queue.slice(1) }),
      dropVault: assign(({ context }) => withoutVault(context)),
      queueIdleLock: assign(({ context }) => withJob(context, IDLE_LOCK)),
      queueFlush: assign(({ context }) => withFlush(context)),
      noteActivity: assign((_, activeAt: number) => ({ activeAt })),
    },
  }).createMachine({
    context: {
      status: UNKNOWN_STATUS,
      vault: null,
      isQuickUnlock: false,
      queue: [{ kind: "refresh" }],
      unsaved: NOTHING_UNSAVED,
      parked: [],
      activeAt: 0,
      notice: "",
    },
    on: {
      REQUEST: { actions: assign(({ context, event }) => withJob(context, event.job)) },
      HOLD: { actions: assign(({ context, event }) => withHandover(context, event)) },
      RELEASE: {
        actions: assign({
          unsaved: ({ context: { unsaved }, event: { draft, secrets } }) =>
            draft ? dropDraft(unsaved, draft) : without(unsaved, [], secrets),
        }),
      },
    },
    initial: "locked",
    states: {
      // This state also covers having no vault.
      locked: {
        id: "locked",
        initial: "idle",
        states: {
          idle: {
            always: [
              ...entering("loading", LOCKED.loading),
              ...entering("unlocking", LOCKED.unlocking),
              { guard: { type: "isNext", params: "lock" }, actions: ["answerAtOnce", "dropJob"] },
              refusing("The vault is locked, so that was not done. Unlock it and try again."),
            ],
          },
          loading: serving(LOCKED.loading, "#locked.idle"),
          unlocking: serving(LOCKED.unlocking, "#locked.idle", "#unlocked"),
        },
      },
      unlocked: {
        id: "unlocked",
        entry: noteActivity,
        // There is no way out of this state that keeps the key.
        exit: "dropVault",
        on: {
          ACTIVITY: [lockIfIdle, { guard: "isNewSecond", actions: noteActivity }],
          TICK: [lockIfIdle, { actions: "queueFlush" }],
        },
        initial: "idle",
        states: {
          idle: {
            always: [
              { guard: { type: "isNext", params: "lock" }, target: "locking" },
              ...entering("loading", UNLOCKED.loading),
              ...entering("saving", UNLOCKED.saving),
              ...entering("importing", UNLOCKED.importing),
              refusing("A vault is already open. Lock it first."),
            ],
          },
          loading: serving(UNLOCKED.loading, "#unlocked.idle"),
          saving: serving(UNLOCKED.saving, "#unlocked.idle"),
          importing: serving(UNLOCKED.importing, "#unlocked.idle"),
          locking: running("lock", "#locked"),
        },
      },
    },
  });
}
