import { Problem } from "../base/problem.ts";

/** What a store holds at one moment. */
export interface Stored {
  /** Unchecked, and undefined only if there is none. The same object for as long as it is unchanged. */
  record: unknown;
  /** The record's revision and seal, or "" for none. It differs after every write of the record. */
  stamp: string;
  /** The revision that the last backup had. */
  backedUp: number;
  hasEarlier: boolean;
  /** Text under the localStorage key that is not, or not yet, in IndexedDB. */
  legacy: string | null;
  /** The spare copy of a record that is gone. */
  spare?: unknown;
  readOnly: boolean;
}

/** The record from before an import, and the IVs that the entries had just after it. */
export interface Earlier {
  record: unknown;
  ivs: string[];
}

export interface Update {
  record?: unknown;
  /** Null discards the earlier copy. */
  earlier?: Earlier | null;
  backedUp?: number;
  /** The record now holds all that `legacy` did. */
  replacesLegacy?: boolean;
}

export interface Store {
  read(): Promise<Stored>;
  readEarlier(): Promise<Earlier | undefined>;
  /** All or nothing, and durable once it resolves. False, with nothing written, if the stamp has moved. */
  write(expected: Stored, update: Update): Promise<boolean>;
}

export function storageProblem(error: unknown): Problem {
  const message =
    (error as Error | null)?.name === "QuotaExceededError"
      ? "The browser's storage is full, so nothing was saved. Free some disk space and try again."
      : "The browser's storage is blocked or did not answer. Nothing was changed. Allow site data for this page, then try again.";
  return new Problem("storage", message);
}
