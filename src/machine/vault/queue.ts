// The machine's context, and the pure steps by which its queue of requests moves.
import type { Problem } from "../../base/problem.ts";
import type { Draft, Recent } from "../../vault/entries/vault-data.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import { type Outcome, passphraseIn, type Request } from "./requests.ts";
import type { VaultState } from "./types.ts";
import { itemsOf, NOTHING_UNSAVED, without, withUnsaved } from "./unsaved.ts";

/** A request that waits its turn. `reply` is called exactly once, when it has ended. */
export type Job = Request & { reply?(problem?: Problem, result?: unknown): void };

export interface Context extends VaultState {
  /** The first job is the one being run. */
  queue: Job[];
  /** When the user last did anything. */
  activeAt: number;
  notice: string;
}

/** A draft or a recent secret for the machine to keep until it is stored. */
export interface Handover {
  draft?: Draft;
  recent?: Recent;
  /** Stores it now, and not at the next tick. */
  atOnce?: boolean;
}

/** The page loses the vault as soon as a lock is asked for, even while a save finishes. */
export const visibleVault = ({ vault, queue }: Context): OpenVault | null =>
  queue.some((job) => job.kind === "lock") ? null : vault;

export const canWrite = (context: Context): boolean =>
  visibleVault(context) !== null && !context.status.readOnly;

export const withJob = (context: Context, job: Job): Context => ({
  ...context,
  queue: [...context.queue, job],
});

/** Queues a flush if anything is unsaved and none is waiting. One that is running may have missed the newest. */
export function withFlush(context: Context): Context {
  const isWaiting = context.queue.slice(1).some(({ kind }) => kind === "flush");
  const isDue = canWrite(context) && itemsOf(context.unsaved).length > 0 && !isWaiting;
  return isDue ? withJob(context, { kind: "flush" }) : context;
}

/** Keeps what is handed over. A draft is kept only while a vault is open, as it belongs to that vault. */
export function withHandover(context: Context, { draft, recent, atOnce }: Handover): Context {
  const handed = { drafts: draft && context.vault ? [draft] : [], recent: recent ? [recent] : [] };
  const keeping = { ...context, unsaved: withUnsaved(context.unsaved, handed) };
  return atOnce ? withFlush(keeping) : keeping;
}

/** Takes the first job off the queue and applies its effects. If another tab replaced the key, a lock goes first. */
export function afterJob(context: Context, outcome: Outcome): Context {
  const { problem, result: _, released, unparked = [], ...effects } = outcome;
  const [job, ...waiting] = context.queue as [Job, ...Job[]];
  const lock: Job[] = problem?.cause === "stale" ? [{ kind: "lock", notice: problem.message }] : [];
  const passphrase = problem ? "" : passphraseIn(job);
  const isFailedLock = job.kind === "lock" && problem !== undefined;
  const kept = isFailedLock ? NOTHING_UNSAVED : unparked.reduce(withUnsaved, context.unsaved);
  const unsaved = without(kept, released, [passphrase]);
  return { ...context, ...effects, queue: [...lock, ...waiting], unsaved };
}

/** Drops the key and the drafts, whether or not the lock could store them. */
export const withoutVault = ({ unsaved }: Context): Partial<Context> => ({
  vault: null,
  isQuickUnlock: false,
  unsaved: { ...unsaved, drafts: [] },
});
