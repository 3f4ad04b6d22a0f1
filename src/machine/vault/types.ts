// What the vault's operations are given, and what they give back.
import type { Box } from "../../crypto/cipher.ts";
import type { Kdf } from "../../crypto/keys.ts";
import type { Passkeys } from "../../doors/passkeys.ts";
import type { Generated } from "../../generator/generate.ts";
import type { WordLists } from "../../generator/recipe.ts";
import type { Folder } from "../../storage/folder.ts";
import type { PageStore } from "../../storage/page-store.ts";
import type { Aside, Link } from "../../storage/store.ts";
import type { Draft, Recent } from "../../vault/entries/vault-data.ts";
import type { Header } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import type { LocalPart } from "../../vault/format/record.ts";
import type { VaultCrypto } from "../../vault/format/vault-crypto.ts";
import type { RecoveryLabel } from "../../vault/keys/recovery.ts";

/** All that the charts need from outside. Tests hand in their own. */
export interface Services {
  store: PageStore;
  crypto: VaultCrypto;
  now(): number;
  wordLists: WordLists;
  canLink: boolean;
  hasFastArgon2: boolean;
  takeFirstSecret?(): Generated | undefined;
  pickFolder(): Promise<Folder | null>;
  /** It is absent where the browser has no passkeys. */
  passkeys?: Passkeys;
  /** The browser and the system, such as "Chrome on Windows". It names this device until its owner does. */
  device: string;
  language: string;
}

/** What can be told of the browser's storage without a key. It is read again after every request. */
export interface StorageStatus {
  kind: "unknown" | "none" | "vault" | "unreadable" | "unavailable";
  /** Why the vault is unreadable, or storage unavailable. */
  message: string;
  readOnly?: boolean;
  header?: Header;
  kdf?: Kdf;
  recoveryKeys: RecoveryLabel[];
  local: LocalPart;
  /** When a backup was last downloaded, and how many changes it lacks. */
  downloaded?: { at: number; changes: number };
  link?: Link;
  asides: Aside[];
  /** A record of an older release is in localStorage, beside the vault. */
  hasLeftover?: boolean;
  hasSpare?: boolean;
}

/** Drafts and recent secrets that the machine has been handed, and has not stored yet. */
export interface Unsaved {
  drafts: Draft[];
  recent: Recent[];
}

/** The part of the machine's context that an operation may read. */
export interface VaultState {
  status: StorageStatus;
  vault: OpenVault | null;
  unsaved: Unsaved;
  /** What was unsaved at a lock and could not be stored, encrypted. */
  parked: Box[];
  /** The vault was opened without the passphrase or a recovery key. */
  isQuickUnlock: boolean;
}

/** What an operation works with. */
export interface Session extends VaultState {
  services: Services;
}

/** What an operation of the `unlocked` state works with. */
export interface OpenSession extends Session {
  vault: OpenVault;
}

/** How an operation changes the machine's context. What it leaves out stays as it is. */
export interface Effects {
  vault?: OpenVault;
  /** A message that stays in view until the next lock or unlock. */
  notice?: string;
  isQuickUnlock?: boolean;
  parked?: Box[];
  /** The unsaved items that have now been stored or parked. */
  released?: (Draft | Recent)[];
  /** Parked work that is to be held again. */
  unparked?: Unsaved[];
}

/** The effects of an operation that leaves a vault open. */
export type WithVault = Effects & { vault: OpenVault };

/** The effects of an operation, and the answer for whoever asked. */
export type WithResult<Result> = Effects & { result: Result };
