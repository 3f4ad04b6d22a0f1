// The linked folder: choosing it, joining a vault in it, and a round each second. It never holds up a save.
import { assertEvent, assign, fromPromise, setup } from "xstate";
import { Problem } from "../../base/problem.ts";
import { askPermission, folderProblem, inTurnAt } from "../../storage/folder.ts";
import type { Dependencies, News } from "../flows/dependencies.ts";
import type { VaultFile } from "./keys.ts";
import {
  type Answer,
  ignoreFile,
  join,
  linkApart,
  type Offer,
  offerOfKey,
  pickFolder,
  removeListedFile,
  unlink,
} from "./linking.ts";
import { emptyMemory, type FolderMemory, type ListedFile } from "./roles.ts";
import { type Round, syncRound } from "./sync-round.ts";

interface Context {
  memory: FolderMemory;
  round: Round | null;
  problem: Problem | null;
  /** When the last round began, and for which state of the record. */
  began: { at: number; sealIv?: string } | null;
  offer: Offer | null;
  /** Why the last answer to the offer failed. */
  error: string;
}

export type SyncingEvent =
  | { type: "LINK" | "UNLINK" | "ALLOW" | "KEEP_APART" | "GIVE_UP" }
  | { type: "NEW_KEY"; file?: ListedFile }
  | { type: "PICK_VAULT"; files: VaultFile[] }
  | ({ type: "JOIN" } & Answer)
  | { type: "REMOVE" | "IGNORE"; file: ListedFile };

const SLOW_MS = 10_000;

/** Runs a round, in one tab at a time. */
export const runRound = (deps: Dependencies, memory: FolderMemory): Promise<Round | null> =>
  inTurnAt(`in ${deps.status().link?.folder.name}`, () => syncRound(deps, memory));

/** Builds the chart. */
export function createSyncing(deps: Dependencies) {
  const { services, status, tell } = deps;
  const report = (error: unknown): void => tell(folderProblem(error).message);

  function keyOffer({ round }: Context, event: SyncingEvent | News): Offer | null {
    assertEvent(event, "NEW_KEY");
    const { link, header } = status();
    return link && header && round && deps.vault() ? offerOfKey(link, header, round.files, event.file) : null;
  }

  return setup({
    types: { context: {} as Context, events: {} as SyncingEvent | News },
    actors: {
      pickFolder: fromPromise<Offer | null, Offer | null>(({ input: keptApart }) =>
        keptApart ? linkApart(deps, keptApart) : pickFolder(deps),
      ),
      runRound: fromPromise<Round | null, FolderMemory>(({ input }) => runRound(deps, input)),
      join: fromPromise<void, { offer: Offer; answer: Answer }>(({ input }) =>
        join(deps, input.offer, input.answer),
      ),
    },
    guards: {
      isLinked: () => Boolean(status().link),
      hasChanged: ({ context }) =>
        Boolean(status().link) && context.began?.sealIv !== status().header?.sealIv,
      isSlow: ({ context }) => services.now() - Number(context.began?.at) > SLOW_MS,
      hasOtherKey: ({ context, event }) => keyOffer(context, event) !== null,
      hasNothingToChoose: ({ context }) => status().kind !== "vault" && context.offer?.vaults.length === 1,
      hasNoOffer: ({ context }) => context.offer === null,
    },
    actions: {
      forget: assign({ memory: emptyMemory, round: null, problem: null, began: null }),
      noteStart: assign((_, began: Context["began"]) => ({ began })),
      putOnOffer: assign((_, offer: Offer | null) => ({ offer, error: "" })),
      askPermission: () => {
        const { link } = status();
        if (link) askPermission(link.folder);
      },
    },
  }).createMachine({
    context: { memory: emptyMemory(), round: null, problem: null, began: null, offer: null, error: "" },
    on: {
      LINK: ".picking",
      ALLOW: { actions: "askPermission" },
      UNLINK: { target: ".resting", actions: () => void unlink(deps).catch(report) },
      REMOVE: { actions: ({ event }) => void removeListedFile(deps, event.file).catch(report) },
      IGNORE: { actions: ({ event }) => void ignoreFile(deps, event.file).catch(report) },
      NEW_KEY: {
        guard: "hasOtherKey",
        target: ".asking",
        actions: { type: "putOnOffer", params: ({ context, event }) => keyOffer(context, event) },
      },
      GIVE_UP: ".resting",
      OPENED: { target: ".resting", actions: "forget" },
      LOCKED: { target: ".resting", actions: "forget" },
    },
    initial: "resting",
    states: {
      resting: {
        entry: { type: "putOnOffer", params: null },
        always: { guard: "hasChanged", target: "working" },
        on: { TICK: { guard: "isLinked", target: "working" } },
      },
      working: {
        entry: { type: "noteStart", params: () => ({ at: services.now(), sealIv: status().header?.sealIv }) },
        invoke: {
          src: "runRound",
          input: ({ context }) => context.memory,
          onDone: {
            target: "resting",
            actions: assign({ round: ({ event }) => event.output, problem: null }),
          },
          onError: {
            target: "resting",
            actions: assign({ problem: ({ event }) => folderProblem(event.error) }),
          },
        },
        on: {
          TICK: {
            guard: "isSlow",
            actions: assign({
              problem: () => new Problem("storage", "The folder is slow to answer. Check its disk."),
            }),
          },
        },
      },
      picking: {
        invoke: {
          src: "pickFolder",
          input: ({ context, event }) => (event.type === "KEEP_APART" ? context.offer : null),
          onDone: {
            target: "choosing",
            actions: ["forget", { type: "putOnOffer", params: ({ event }) => event.output }],
          },
          onError: { target: "resting", actions: ({ event }) => report(event.error) },
        },
      },
      choosing: {
        always: [
          { guard: "hasNothingToChoose", target: "asking" },
          { guard: "hasNoOffer", target: "resting" },
        ],
        on: {
          PICK_VAULT: {
            target: "asking",
            actions: assign({
              offer: ({ context: { offer }, event }) => offer && { ...offer, vaults: [event.files] },
            }),
          },
          KEEP_APART: "picking",
        },
      },
      asking: { on: { JOIN: "joining" } },
      joining: {
        // Joining opens the vault itself, which must not end it.
        on: { OPENED: {} },
        invoke: {
          src: "join",
          input: ({ context, event }) => {
            assertEvent(event, "JOIN");
            return { offer: context.offer as Offer, answer: event };
          },
          onDone: { target: "resting", actions: "forget" },
          onError: {
            target: "asking",
            actions: assign({ error: ({ event }) => folderProblem(event.error).message }),
          },
        },
      },
    },
  });
}
