import { Problem } from "../base/problem.ts";
import type { Sealed } from "../base/sealed.ts";

/** The label of a vault that another took the place of. It stays in this browser until it is discarded. */
export interface Aside {
  id: string;
  name: string;
  at: number;
}

/** The linked folder, and this device's file in it. */
export interface Link {
  vaultId: string;
  folder: FileSystemDirectoryHandle;
  fileName: string;
  /** The IVs of the seals that we last wrote to our file. With any other, someone else has written it. */
  seals: string[];
  /** The id of the device whose record is known to hold all that our file does. */
  deviceId?: string;
  /** What the owner has chosen to leave alone there: other vaults by id, and unreadable files by name and date. */
  ignored?: string[];
}

/** What is stored beside the record, unencrypted. In an update, null removes a note. */
export interface Notes {
  downloaded?: { vaultId: string; revision: number; at: number } | null;
  link?: Link | null;
}

/** All that a store holds. */
export interface Stored extends Notes {
  /** Unchecked, and undefined only if there is none. The same object for as long as it is unchanged. */
  record: Sealed | undefined;
  /** Differs after every write of the record, and is "" for none. */
  etag: string;
  asides: Aside[];
  /** A record in localStorage, where earlier releases and browsers without IndexedDB keep it. */
  legacy: string | null;
  spare?: Sealed;
  readOnly: boolean;
}

/** What one write changes. */
export interface Update extends Notes {
  record?: Sealed;
  setAside?: Aside & { record: Sealed };
  discardAside?: string;
  replacesLegacy?: boolean;
}

export interface ReadOptions {
  /** Leaves out the link, which the browser is slow to hand over and a save does not need. */
  withoutLink?: boolean;
}

/** Where the record lives. It takes and gives sealed records only. */
export interface Store {
  read(options?: ReadOptions): Promise<Stored>;
  readAside(id: string): Promise<Sealed | undefined>;
  /** All or nothing, and durable once it resolves. It gives false, and writes nothing, if the etag has moved. */
  write(expected: Stored, update: Update): Promise<boolean>;
}

/** Version 2 kept one record from before the last import or fresh start. */
export const EARLIER_COPY: Aside = {
  id: "earlier",
  name: "Your vault before an import or a fresh start",
  at: 0,
};

/** Stores the notes, unless another vault has meanwhile taken the place of the one that they are about. */
export async function writeNotes(store: Store, vaultId: string, notes: Notes): Promise<void> {
  for (;;) {
    const stored = await store.read();
    if (stored.readOnly || !stored.etag || (stored.record as { id?: string })?.id !== vaultId) return;
    if (await store.write(stored, notes)) return;
  }
}

/** Turns an error of the browser's storage into a message for the user. */
export function storageProblem(error: unknown): Problem {
  const message =
    (error as Error | null)?.name === "QuotaExceededError"
      ? "The browser's storage is full, so nothing was saved. Free some disk space and try again."
      : "The browser's storage is blocked or did not answer. Nothing was changed. Allow site data for this page, then try again.";
  return new Problem("storage", message);
}
