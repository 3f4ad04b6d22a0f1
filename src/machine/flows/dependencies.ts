import type { OpenVault } from "../../vault/format/open-vault.ts";
import type { PrintedKey } from "../vault/key-changes.ts";
import type { VaultEvent } from "../vault/machine.ts";
import type { Ask } from "../vault/requests.ts";
import type { Services, StorageStatus } from "../vault/types.ts";

/** How a flow reaches the vault's machine and the page. */
export interface Dependencies {
  services: Services;
  request: Ask;
  send(event: VaultEvent): void;
  /** Gives the open vault, or null from the moment that a lock is asked for. */
  vault(): OpenVault | null;
  canWrite(): boolean;
  status(): StorageStatus;
  /** Whether this device knows of a later key than its own, so that files under its own may be a thief's. */
  isBehind(): boolean;
  /** Hands a vault's file to the import, with the secret that opens it. */
  review(file: File, secret?: string): void;
  /** Shows a short message, which must never hold a secret. */
  tell(message: string): void;
  progress(fraction: number): void;
  showRecoveryKey(printed: PrintedKey): void;
}

/** The events that every flow hears. */
export type News = { type: "OPENED" } | { type: "LOCKED" } | { type: "TICK" } | { type: "ACTIVITY" };
