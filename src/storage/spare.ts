// Chromium may delete a whole database after a kill. A storage bucket has files of its own.
import type { Sealed } from "../base/sealed.ts";
import { deleteSpare, hasSpare, transactOnSpare } from "../doors/database.ts";
import { type Known, readEtag, readRecord, writeRows } from "./pages.ts";

export async function readSpare(): Promise<Sealed | undefined> {
  return ((await hasSpare()) && (await transactOnSpare("readonly", readRecord))) || undefined;
}

/** Never fails: the record itself is stored already. */
export async function updateSpare({ etag, rows }: Known, before?: Known): Promise<void> {
  if (!rows) return;
  try {
    await transactOnSpare("readwrite", async (table) => {
      const held = await readEtag(table);
      if (held !== etag)
        await writeRows(table, "vault", rows, held === before?.etag ? before.rows : undefined);
    });
  } catch {
    // A stale copy might open with an old passphrase.
    await deleteSpare().catch(() => {});
  }
}
