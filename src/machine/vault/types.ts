import type { Work } from "../../base/batches.ts";
import type { Problem } from "../../base/problem.ts";
import type { Box } from "../../crypto/cipher.ts";
import type { Kdf } from "../../crypto/keys.ts";
import type { Generated } from "../../generator/generate.ts";
import type { WordLists } from "../../generator/recipe.ts";
import type { Folder, Header } from "../../storage/folder.ts";
import type { PageStore } from "../../storage/page-store.ts";
import type { Aside, Link } from "../../storage/store.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import type { Draft, Recent } from "../../vault/entries/vault-data.ts";
import type { KeyedRecord } from "../../vault/format/record.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import type { VaultCrypto } from "../../vault/format/vault-crypto.ts";

export interface Services {
  store: PageStore;
  crypto: VaultCrypto;
  now(): number;
  wordLists: WordLists;
  canLink: boolean;
  hasFastArgon2: boolean;
  takeFirstSecret?(): Generated | undefined;
  pickFolder(): Promise<Folder | null>;
  device: string;
  language: string;
}

/** "vault", "spare", "legacy", or the id of a vault that was set aside. */
export type Source = string;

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
    | { kind: "restore"; vault: OpenVault; overwrite?: boolean; passphrase?: string }
    | { kind: "unlock"; secret: string; rescue?: boolean }
    | { kind: "unlockWithKey"; key: CryptoKey; passphrase?: string }
    | { kind: "edit"; change: Change }
    | { kind: "save"; draft: Draft }
    | { kind: "rekey"; secret: string; passphrase?: string; withRecovery?: boolean }
    | { kind: "rewrap"; secret: string; kdf: Kdf }
    | { kind: "checkPassphrase"; secret: string }
    | { kind: "import"; change: Change; from?: OpenVault; passphrase?: string }
    | { kind: "absorb"; record: KeyedRecord; merged: ReadonlySet<string> }
    | { kind: "join"; record: KeyedRecord; secret: string; link: Link }
    | { kind: "discardAside"; id: string }
    | { kind: "lock"; notice?: string }
  );

export type RequestOf<Kind extends Request["kind"]> = Extract<Request, { kind: Kind }>;

export type Job = Request & { reply?(problem?: Problem, result?: unknown): void };

export interface StorageStatus {
  kind: "unknown" | "none" | "vault" | "unreadable" | "unavailable";
  message: string;
  readOnly?: boolean;
  header?: Header;
  kdf?: Kdf;
  downloaded?: { at: number; changes: number };
  link?: Link;
  asides: Aside[];
  hasRecovery?: boolean;
  hasLeftover?: boolean;
  hasSpare?: boolean;
}

/** Handed over, and not stored yet. */
export interface Unsaved {
  drafts: Draft[];
  recent: Recent[];
}

export interface Context {
  status: StorageStatus;
  vault: OpenVault | null;
  /** The first job is the one being run. */
  queue: Job[];
  unsaved: Unsaved;
  /** What was held at a lock and could not be stored, encrypted. */
  parked: Box[];
  activeAt: number;
  notice: string;
}

export type Event =
  | { type: "REQUEST"; job: Job }
  | { type: "HOLD"; draft?: Draft; recent?: Recent; atOnce?: boolean }
  | { type: "RELEASE"; draft?: Draft; secrets?: string[] }
  | { type: "ACTIVITY" }
  | { type: "TICK" };

export interface Outcome extends Partial<Omit<Context, "unsaved" | "queue">> {
  problem?: Problem;
  result?: unknown;
  released?: (Draft | Recent)[];
  unparked?: Unsaved[];
}
