// The linked folder: choosing it, joining a vault in it, and a round each second. It never holds up a save.
import { assign, fromPromise, setup } from "xstate";
import type { Work } from "../../base/batches.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import {
  askPermission,
  type Folder,
  type FolderFile,
  folderProblem,
  headerOf,
  inTurnAt,
  listFiles,
  readRecordFile,
} from "../../storage/folder.ts";
import { type Link, writeNotes } from "../../storage/store.ts";
import { damagedRecord, newerRecord } from "../../vault/format/record.ts";
import type { Dependencies, News } from "./dependencies.ts";
import { filesOf, newFileName, type Round, type Seen, syncRound } from "./sync-round.ts";

/** A folder, and the vaults in it that could be joined: for each, its files, the best first. */
export interface Offer {
  folder: Folder;
  vaults: FolderFile[][];
}

interface Context {
  seen: Seen;
  round: Round | null;
  problem: Problem | null;
  /** When the round began, and at which mark. */
  began?: { at: number; mark?: string } | null;
  offer: Offer | null;
  error: string;
}

export type SyncingEvent =
  | { type: "LINK" | "UNLINK" | "ALLOW" | "NEW_KEY" | "KEEP_APART" | "GIVE_UP" }
  | { type: "PICK_VAULT"; files: FolderFile[] }
  | { type: "JOIN"; secret: string; work?: Work }
  | { type: "REMOVE"; file: FolderFile };

type Joining = Offer & { secret: string; work?: Work };

const unseen = (): Seen => ({ files: [], merged: new Set() });

export function createSyncing(deps: Dependencies) {
  const { services, request, vault, status, tell } = deps;

  /** This device keeps its file if the folder is the one that it had. */
  async function linkTo(folder: Folder, vaultId: string): Promise<Link> {
    const { link } = await services.store.read();
    const isSame = link?.vaultId === vaultId && (await folder.isSameEntry(link.folder).catch(() => false));
    return isSame ? { ...link, folder } : { vaultId, folder, fileName: newFileName(services), seals: [] };
  }

  async function setLink(folder: Folder | null): Promise<void> {
    const vaultId = status().header?.vaultId ?? "";
    const link = folder && (await linkTo(folder, vaultId));
    await inTurnAt("link", () => writeNotes(services.store, vaultId, { link }));
    await request({ kind: "refresh" });
  }

  async function pick(chosen?: Folder): Promise<Offer | null> {
    const folder = chosen ?? (await services.pickFolder());
    if (!folder) return null;
    const files = await listFiles(folder);
    const ids = new Set(files.flatMap(({ header }) => header?.vaultId ?? []));
    const ownId = vault()?.record.id;
    if (ownId && (chosen || ids.has(ownId) || ids.size === 0)) return setLink(folder).then(() => null);
    if (ids.size > 0) return { folder, vaults: [...ids].map((id) => filesOf(files, id)) };
    if (files.some(({ fault }) => fault === "newer")) throw newerRecord();
    throw new Problem("foreign", "That folder holds no whole vault. Choose another, or let it sync.");
  }

  /** A file that is damaged makes way for the next. */
  async function join({ folder, vaults: [files = []], secret, work }: Joining): Promise<void> {
    for (const file of files) {
      try {
        const record = await readRecordFile(folder, file.name);
        if (!record) throw damagedRecord();
        await request({ kind: "join", record, secret, link: await linkTo(folder, record.id), ...work });
        return tell("The folder's vault is open. From now on, unlock with its passphrase.");
      } catch (error) {
        if (file === files.at(-1) || !["seal", "damaged"].includes(toProblem(error).cause)) throw error;
      }
    }
  }

  /** Only as the user saw it. */
  async function remove({ name, header }: FolderFile): Promise<void> {
    const { link } = status();
    const now = link && (await readRecordFile(link.folder, name));
    if (!now || headerOf(now).sealIv !== header?.sealIv)
      return tell("It has changed, so it was not deleted.");
    await link.folder.removeEntry(name);
    tell("The file is deleted.");
  }

  const report = (error: unknown): void => tell(folderProblem(error).message);

  return setup({
    types: { context: {} as Context, events: {} as SyncingEvent | News },
    actors: {
      pick: fromPromise<Offer | null, Folder | undefined>(({ input }) => pick(input)),
      round: fromPromise<Round | null, Seen>(({ input }) =>
        inTurnAt(`in ${status().link?.folder.name}`, () => syncRound(deps, input)),
      ),
      join: fromPromise<void, Joining>(({ input }) => join(input)),
    },
    guards: {
      // While locked, a round only writes what the last one had not.
      isDue: ({ context }) =>
        Boolean(status().link) && (vault() !== null || context.round?.mark !== status().header?.mark),
      isBehind: ({ context }) => Boolean(status().link) && context.began?.mark !== status().header?.mark,
      isPlain: ({ context }) => status().kind !== "vault" && context.offer?.vaults.length === 1,
    },
    actions: { forget: assign({ seen: unseen, round: null, problem: null, began: null }) },
  }).createMachine({
    context: { seen: unseen(), round: null, problem: null, offer: null, error: "" },
    on: {
      LINK: ".picking",
      ALLOW: {
        actions: () => {
          const { link } = status();
          if (link) askPermission(link.folder);
        },
      },
      UNLINK: { target: ".resting", actions: () => void setLink(null).catch(report) },
      REMOVE: { actions: ({ event }) => void remove(event.file).catch(report) },
      NEW_KEY: {
        guard: () => Boolean(status().link),
        target: ".asking",
        actions: assign(({ context }) => {
          const { folder, vaultId } = status().link as Link;
          return { offer: { folder, vaults: [filesOf(context.seen.files, vaultId)] } };
        }),
      },
      GIVE_UP: ".resting",
      OPENED: { target: ".resting", actions: "forget" },
      LOCKED: { target: ".resting", actions: "forget" },
    },
    initial: "resting",
    states: {
      resting: {
        entry: assign({ offer: null, error: "" }),
        always: { guard: "isBehind", target: "working" },
        on: { TICK: { guard: "isDue", target: "working" } },
      },
      working: {
        entry: assign({ began: () => ({ at: services.now(), mark: status().header?.mark }) }),
        invoke: {
          src: "round",
          input: ({ context }) => context.seen,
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
            guard: ({ context }) => services.now() - Number(context.began?.at) > 10_000,
            actions: assign({
              problem: () => new Problem("storage", "The folder is slow to answer. Check its disk."),
            }),
          },
        },
      },
      picking: {
        invoke: {
          src: "pick",
          input: ({ context, event }) => (event.type === "KEEP_APART" ? context.offer?.folder : undefined),
          onDone: { target: "choosing", actions: ["forget", assign({ offer: ({ event }) => event.output })] },
          onError: { target: "resting", actions: ({ event }) => report(event.error) },
        },
      },
      choosing: {
        always: [
          { guard: "isPlain", target: "asking" },
          { guard: ({ context }) => !context.offer, target: "resting" },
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
        on: { OPENED: {} },
        invoke: {
          src: "join",
          input: ({ context, event }) => ({ ...context.offer, ...event }) as Joining,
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
