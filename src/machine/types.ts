import type { Progress } from "../base/batches.ts";
import type { Problem } from "../base/problem.ts";
import type { Box } from "../crypto/cipher.ts";
import type { Store } from "../storage/store.ts";
import type { Contents, Draft } from "../vault/entries/contents.ts";
import type { OpenVault } from "../vault/format/sealing.ts";
import type { VaultCrypto } from "../vault/format/vault-crypto.ts";

export interface Services {
  store: Store;
  crypto: VaultCrypto;
  /** The wall clock. */
  now(): number;
}

/** A change is a function, so that it can be applied again to what another tab has just written. */
export type Change = (contents: Contents, now: number) => Contents | Promise<Contents>;

export type Request =
  | { kind: "refresh" }
  | { kind: "noteBackup"; vaultId: string; revision: number }
  | { kind: "create"; passphrase: string; overwrite: boolean }
  | { kind: "restore"; vault: OpenVault; overwrite: boolean }
  | { kind: "unlock"; secret: string; rescue: boolean }
  | { kind: "edit"; change: Change }
  /** Without `passphrase`, `secret` must be the passphrase, and stays so. */
  | { kind: "rekey"; secret: string; passphrase?: string; recoveryKey?: string }
  | { kind: "import"; change: Change; progress?: Progress }
  | { kind: "undoImport" }
  | { kind: "discardEarlier" }
  | { kind: "lock"; notice?: string };

export type RequestOf<Kind extends Request["kind"]> = Extract<Request, { kind: Kind }>;

/** `reply` is called exactly once, with the problem if the request failed. */
export type Job = Request & { reply?(problem?: Problem): void };

/** What is in storage, as far as can be told without a key. */
export interface Found {
  kind: "unknown" | "none" | "vault" | "unreadable" | "unavailable";
  message: string;
  readOnly: boolean;
  notBackedUp: number;
  hasEarlier: boolean;
  hasRecovery: boolean;
  hasLeftover: boolean;
  hasSpare: boolean;
}

export interface Context {
  found: Found;
  vault: OpenVault | null;
  /** The first job is the one being run. */
  queue: Job[];
  /** What is in the editor, and whether a write of it has been queued since it last changed. */
  draft: Draft | null;
  draftQueued: boolean;
  /** A draft that could not be stored at the last lock, encrypted. */
  parked: Box | null;
  activeAt: number;
  /** Why the vault locked, or what happened as it opened. */
  notice: string;
}

export type Event =
  | { type: "REQUEST"; job: Job }
  | { type: "TYPED"; draft: Draft | null }
  | { type: "ACTIVITY" }
  | { type: "TICK" };

/** What a job leaves behind: changes to the context, and the problem if it failed. */
export type Outcome = Partial<Context> & { problem?: Problem };
