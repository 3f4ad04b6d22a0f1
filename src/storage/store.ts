import { Problem } from "../base/problem.ts";

/** A vault that another took the place of. It stays until its owner discards it. */
export interface Aside {
  id: string;
  name: string;
  /** 0 for one from before dates were kept. */
  at: number;
}

export interface Link {
  vaultId: string;
  folder: FileSystemDirectoryHandle;
  /** This device's file, and the seals' IVs by which we know that we wrote what is in it. */
  fileName: string;
  seals: string[];
}

/** What is known of this browser's copy alone. */
export interface Notes {
  downloaded?: { vaultId: string; revision: number; at: number };
  link?: Link | null;
}

/** What a store holds at one moment. */
export interface Stored extends Notes {
  /** Unchecked, and undefined only if there is none. The same object for as long as it is unchanged. */
  record: unknown;
  /** The record's revision and seal, or "" for none. It differs after every write of the record. */
  stamp: string;
  asides: Aside[];
  /** Text under the localStorage key that is not, or not yet, in IndexedDB. */
  legacy: string | null;
  /** The spare copy of a record that is gone. */
  spare?: unknown;
  readOnly: boolean;
}

export interface Update extends Notes {
  record?: unknown;
  setAside?: Aside & { record: unknown };
  discardAside?: string;
  /** The record now holds all that `legacy` did. */
  replacesLegacy?: boolean;
}

export interface Store {
  read(): Promise<Stored>;
  readAside(id: string): Promise<unknown>;
  /** All or nothing, and durable once it resolves. False, with nothing written, if the stamp has moved. */
  write(expected: Stored, update: Update): Promise<boolean>;
}

/** Version 2 kept one record from before the last import or fresh start. */
export const EARLIER_COPY: Aside = {
  id: "earlier",
  name: "Your vault before an import or a fresh start",
  at: 0,
};

/** Writes beside the record of this vault, however that changes meanwhile. */
export async function writeNotes(store: Store, vaultId: string, notes: Notes): Promise<void> {
  for (;;) {
    const stored = await store.read();
    if (stored.readOnly || !stored.stamp || (stored.record as { id?: string })?.id !== vaultId) return;
    if (await store.write(stored, notes)) return;
  }
}

export function storageProblem(error: unknown): Problem {
  const message =
    (error as Error | null)?.name === "QuotaExceededError"
      ? "The browser's storage is full, so nothing was saved. Free some disk space and try again."
      : "The browser's storage is blocked or did not answer. Nothing was changed. Allow site data for this page, then try again.";
  return new Problem("storage", message);
}
