// Files coming in, one after another. Nothing changes before a file's preview is confirmed.
import { assign, fromPromise, setup } from "xstate";
import { toProblem } from "../../base/problem.ts";
import { mergeWhatNeedsNoDecision } from "../devices/by-hand.ts";
import type { Dependencies, News } from "./dependencies.ts";
import { applyPreview, type Choices, type Preview, readAndPreview, type Source } from "./import-steps.ts";

interface Context extends Source {
  preview?: Preview;
  error: string;
  activeAt: number;
}

export type ImportingEvent =
  | { type: "IMPORT"; files: Blob[]; isByHand?: boolean; choices?: Choices }
  | { type: "CHOOSE"; choices: Choices }
  | { type: "CONFIRM"; choices?: Choices }
  | { type: "LATER" | "SKIP" | "CANCEL" };

// An opened file is as good as an unlocked vault, and there may be no vault to lock with it.
const IDLE_TIME = 300_000;

const starting = (files: Blob[]): Partial<Context> => ({
  files,
  choices: {},
  opened: undefined,
  reading: undefined,
  preview: undefined,
  error: "",
});

/** Builds the chart. `later` is handed the files that must wait for a vault to open. */
export function createImporting(deps: Dependencies, later: (files: Blob[]) => void) {
  const { services, vault, tell } = deps;
  const noteActivity = { type: "noteActivity", params: () => services.now() } as const;

  function failed(error: unknown): Preview {
    const problem = toProblem(error);
    if (problem.cause === "kdbxKey" && !vault()) return { kind: "needsVault" };
    return { kind: ["passphrase", "kdbxKey"].includes(problem.cause) ? "secret" : "refused", problem };
  }

  return setup({
    types: { context: {} as Context, events: {} as ImportingEvent | News },
    actors: {
      sortOut: fromPromise<Blob[], Context>(({ input }) =>
        mergeWhatNeedsNoDecision(deps, input.files, input.isByHand),
      ),
      read: fromPromise<Source, Context>(({ input, signal }) => readAndPreview(deps, input, signal)),
      apply: fromPromise<void, Context>(({ input, signal }) =>
        applyPreview(deps, input, input.preview as Preview).then(tell, (error) => {
          // The dialog that would have shown it has closed.
          if (signal.aborted) tell(`The import failed. ${toProblem(error).message}`);
          throw error;
        }),
      ),
    },
    guards: {
      isIdle: ({ context }) => !vault() && Math.abs(services.now() - context.activeAt) >= IDLE_TIME,
      canApply: ({ context }) => ["foreign", "restore", "merge"].includes(context.preview?.kind ?? ""),
      hasMoreFiles: ({ context }) => context.files.length > 1,
    },
    actions: {
      noteActivity: assign((_, activeAt: number) => ({ activeAt })),
      choose: assign(({ context, event }) =>
        "choices" in event ? { choices: { ...context.choices, ...event.choices }, error: "" } : {},
      ),
    },
  }).createMachine({
    context: { files: [], choices: {}, error: "", activeAt: 0 },
    on: {
      IMPORT: {
        target: ".sorting",
        actions: assign(({ event }) => ({
          ...starting(event.files),
          isByHand: event.isByHand,
          choices: event.choices ?? {},
        })),
      },
      CANCEL: ".closed",
      LOCKED: ".closed",
    },
    initial: "closed",
    states: {
      closed: { entry: assign(starting([])) },
      sorting: {
        invoke: {
          src: "sortOut",
          input: ({ context }) => context,
          onDone: [
            { guard: ({ event }) => event.output.length === 0, target: "closed" },
            { target: "reading", actions: assign({ files: ({ event }) => event.output }) },
          ],
          onError: { target: "closed", actions: ({ event }) => tell(toProblem(event.error).message) },
        },
      },
      reading: {
        invoke: {
          src: "read",
          input: ({ context }) => context,
          onDone: { target: "previewing", actions: assign(({ event }) => event.output) },
          onError: { target: "previewing", actions: assign({ preview: ({ event }) => failed(event.error) }) },
        },
        on: { CHOOSE: { target: "reading", reenter: true, actions: "choose" } },
      },
      previewing: {
        entry: noteActivity,
        on: {
          CHOOSE: { target: "reading", actions: "choose" },
          CONFIRM: { guard: "canApply", target: "applying", actions: "choose" },
          LATER: { target: "closed", actions: ({ context }) => later(context.files) },
          SKIP: "finished",
          OPENED: "reading",
          TICK: { guard: "isIdle", target: "closed" },
          ACTIVITY: [{ guard: "isIdle", target: "closed" }, { actions: noteActivity }],
        },
      },
      applying: {
        invoke: {
          src: "apply",
          input: ({ context }) => context,
          onDone: "finished",
          onError: {
            target: "previewing",
            actions: assign({ error: ({ event }) => toProblem(event.error).message }),
          },
        },
      },
      finished: {
        always: [
          {
            guard: "hasMoreFiles",
            target: "sorting",
            actions: assign(({ context }) => starting(context.files.slice(1))),
          },
          { target: "closed" },
        ],
      },
    },
  });
}
