import type { OpenVault } from "../../vault/format/sealing.ts";
import type { Event, Found, Request, Services } from "../vault/types.ts";

/** What each flow is given of the vault's machine and of the page. */
export interface Surroundings {
  services: Services;
  /** Resolves once the request is done and durable; rejects with a Problem. */
  request(request: Request): Promise<unknown>;
  send(event: Event): void;
  /** Null from the moment that a lock is asked for. */
  vault(): OpenVault | null;
  found(): Found;
  /** A message for the user. It never holds a secret. */
  tell(message: string): void;
  progress(fraction: number): void;
}

/** What every flow hears. */
export type News = { type: "OPENED" } | { type: "LOCKED" } | { type: "TICK" } | { type: "ACTIVITY" };
