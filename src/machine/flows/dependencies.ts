import type { OpenVault } from "../../vault/format/sealing.ts";
import type { Event, Request, Services, StorageStatus } from "../vault/types.ts";

export interface Dependencies {
  services: Services;
  /** Resolves once the request is done and durable; rejects with a Problem. */
  request(request: Request): Promise<unknown>;
  send(event: Event): void;
  vault(): OpenVault | null;
  canWrite(): boolean;
  status(): StorageStatus;
  tell(message: string): void;
  progress(fraction: number): void;
}

export type News = { type: "OPENED" } | { type: "LOCKED" } | { type: "TICK" } | { type: "ACTIVITY" };
