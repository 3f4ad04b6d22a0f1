// Chromium may delete a whole database after a kill. A storage bucket has files of its own.
import { deleteSpare, hasSpare, transactOnSpare } from "../doors/database.ts";
import { type Known, readRecord, readStamp, writeRows } from "./pages.ts";

export async function readSpare(): Promise<unknown> {
  return ((await hasSpare()) && (await transactOnSpare("readonly", readRecord))) || undefined;
}

/** Never fails: the record itself is stored already. */
export async function updateSpare({ stamp, rows }: Known, before?: Known): Promise<void> {
  if (!rows) return;
  try {
    await transactOnSpare("readwrite", async (table) => {
      const held = await readStamp(table);
      if (held !== stamp)
        await writeRows(table, "vault", rows, held === before?.stamp ? before.rows : undefined);
    });
  } catch {
    // A stale copy might open with an old passphrase.
    await deleteSpare().catch(() => {});
  }
}
