// Chromium may delete a whole database after a kill. A storage bucket has files of its own.
import { within } from "../base/deadline.ts";
import { transact } from "./database.ts";
import { type Known, readRecord, readStamp, writeRows } from "./pages.ts";

interface Buckets {
  keys(): Promise<string[]>;
  open(name: string, options?: { persisted: boolean }): Promise<{ indexedDB: IDBFactory }>;
  delete(name: string): Promise<void>;
}

const BUCKET = "securepass-spare";
const TIMEOUT = 10_000;

const buckets = (): Buckets | undefined => (navigator as { storageBuckets?: Buckets }).storageBuckets;

export async function readSpare(): Promise<unknown> {
  // Opening a bucket would create it.
  const names = await within(TIMEOUT, buckets()?.keys()).catch(() => undefined);
  const bucket = names?.includes(BUCKET) && (await within(TIMEOUT, buckets()?.open(BUCKET)));
  return (bucket && (await transact(bucket.indexedDB, "readonly", readRecord))) || undefined;
}

/** Never fails: the record itself is stored already. */
export async function updateSpare({ stamp, rows }: Known, before?: Known): Promise<void> {
  try {
    const bucket = await within(TIMEOUT, buckets()?.open(BUCKET, { persisted: true }));
    if (!bucket || !rows) return;
    await transact(bucket.indexedDB, "readwrite", async (table) => {
      const held = await readStamp(table);
      if (held !== stamp)
        await writeRows(table, "vault", rows, held === before?.stamp ? before.rows : undefined);
    });
  } catch {
    // A stale copy might open with an old passphrase.
    await within(TIMEOUT, buckets()?.delete(BUCKET)).catch(() => {});
  }
}
