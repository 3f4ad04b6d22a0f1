import type { Work } from "../../base/batches.ts";
import type { Problem } from "../../base/problem.ts";
import type { Box } from "../../crypto/cipher.ts";
import type { Kdf } from "../../crypto/keys.ts";
import type { WordLists } from "../../generator/recipe.ts";
import type { Folder, Header } from "../../storage/folder.ts";
import type { PageStore } from "../../storage/page-store.ts";
import type { Aside, Link } from "../../storage/store.ts";
import type { Draft, Recent } from "../../vault/entries/contents.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import type { KeyedRecord } from "../../vault/format/record.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import type { VaultCrypto } from "../../vault/format/vault-crypto.ts";

export interface Services {
  store: PageStore;
  crypto: VaultCrypto;
  /** The wall clock. */
  now(): number;
  wordLists: WordLists;
  canLink: boolean;
  pickFolder(): Promise<Folder | null>;
  /** Such as "chrome-windows", for the name of this device's file. */
  device: string;
  language: string;
}

/** "vault", "spare", "legacy", or the id of a vault that was set aside. */
export type Source = string;

/** A record as the text of a backup. */
export interface Backup {
  text: string[];
  vaultId: string;
  revision: number;
}

export type Request = Work &
  (
    | { kind: "refresh" | "flush" | "leavePortable" | "undoImport" }
    | { kind: "read"; source: Source }
    | { kind: "noteDownload"; vaultId: string; revision: number }
    | { kind: "create"; passphrase: string; overwrite?: boolean }
    | { kind: "restore"; vault: OpenVault; overwrite?: boolean }
    | { kind: "unlock"; secret: string; rescue?: boolean }
    | { kind: "unlockWithKey"; key: CryptoKey }
    | { kind: "edit"; change: Change }
    | { kind: "save"; draft: Draft }
    | { kind: "rekey"; secret: string; passphrase?: string; withRecovery?: boolean }
    | { kind: "rewrap"; secret: string; kdf: Kdf }
    | { kind: "checkPassphrase"; secret: string }
    | { kind: "import"; change: Change; from?: OpenVault }
    | { kind: "absorb"; record: KeyedRecord; merged: ReadonlySet<string> }
    | { kind: "join"; record: KeyedRecord; secret: string; link: Link }
    | { kind: "discardAside"; id: string }
    | { kind: "lock"; notice?: string }
  );

export type RequestOf<Kind extends Request["kind"]> = Extract<Request, { kind: Kind }>;

/** `reply` is called exactly once, with the problem if the request failed. */
export type Job = Request & { reply?(problem?: Problem, result?: unknown): void };

/** What is in storage, as far as can be told without a key. */
export interface Found {
  kind: "unknown" | "none" | "vault" | "unreadable" | "unavailable";
  message: string;
  readOnly?: boolean;
  header?: Header;
  kdf?: Kdf;
  /** The last backup of this vault that was handed to the browser, and the changes since. */
  downloaded?: { at: number; changes: number };
  link?: Link;
  asides: Aside[];
  hasRecovery?: boolean;
  hasLeftover?: boolean;
  hasSpare?: boolean;
}

/** Handed over, and not stored yet. With no vault open, recent secrets stay here and nowhere else. */
export interface Held {
  drafts: Draft[];
  recent: Recent[];
}

export interface Context {
  found: Found;
  vault: OpenVault | null;
  /** The first job is the one being run. */
  queue: Job[];
  held: Held;
  /** What was held at a lock and could not be stored, encrypted. */
  parked: Box[];
  activeAt: number;
  /** Why the vault locked, or what happened as it opened. */
  notice: string;
}

export type Event =
  | { type: "REQUEST"; job: Job }
  | { type: "HOLD"; draft?: Draft; recent?: Recent; atOnce?: boolean }
  | { type: "RELEASE"; draft?: Draft; recent?: Recent[] }
  | { type: "ACTIVITY" }
  | { type: "TICK" };

/** What a job leaves behind: changes to the context, its result, and the problem if it failed. */
export interface Outcome extends Partial<Omit<Context, "held" | "queue">> {
  problem?: Problem;
  result?: unknown;
  /** What need be held no longer, and what is held again after it was parked. */
  released?: (Draft | Recent)[];
  unparked?: Held[];
}
