import { Problem } from "../base/problem.ts";

export interface Aside {
  id: string;
  name: string;
  at: number;
}

export interface Link {
  vaultId: string;
  folder: FileSystemDirectoryHandle;
  fileName: string;
  seals: string[];
}

export interface Notes {
  downloaded?: { vaultId: string; revision: number; at: number };
  link?: Link | null;
}

export interface Stored extends Notes {
  /** Unchecked, and undefined only if there is none. The same object for as long as it is unchanged. */
  record: unknown;
  /** Differs after every write of the record, and is "" for none. */
  stamp: string;
  asides: Aside[];
  legacy: string | null;
  spare?: unknown;
  readOnly: boolean;
}

export interface Update extends Notes {
  record?: unknown;
  setAside?: Aside & { record: unknown };
  discardAside?: string;
  replacesLegacy?: boolean;
}

export interface Store {
  /** A save skips the link, which the browser is slow to hand over. */
  read(skipsLink?: boolean): Promise<Stored>;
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
