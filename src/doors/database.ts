// Door: IndexedDB. Sealed records leave here, and the notes beside them: ids, dates and the linked folder.
import { within } from "../base/deadline.ts";
import type { Sealed } from "../base/sealed.ts";

/** All that is stored unencrypted: the last backup, the linked folder, and the label of a vault set aside. */
export type Note =
  | { vaultId: string; revision: number; at: number }
  | {
      vaultId: string;
      folder: FileSystemDirectoryHandle;
      fileName: string;
      seals: string[];
      deviceId?: string;
      ignored?: string[];
    }
  | { id: string; name: string; at: number };

/** The keys from one to another, both included. */
export interface KeyRange {
  from: IDBValidKey;
  to: IDBValidKey;
}

/** The one table, inside a transaction. */
export interface Table {
  /** The value at a key, or the first in a range. */
  get<T = Sealed>(key: IDBValidKey | KeyRange): Promise<T | undefined>;
  getAll<T>(range: KeyRange): Promise<T[]>;
  keys(range: KeyRange): Promise<IDBValidKey[]>;
  has(key: IDBValidKey): Promise<boolean>;
  put(key: IDBValidKey, value: Sealed | Note | null): Promise<unknown>;
  delete(key: IDBValidKey | KeyRange): void;
}

interface Buckets {
  keys(): Promise<string[]>;
  open(name: string, options: { persisted: boolean }): Promise<{ indexedDB: IDBFactory }>;
  delete(name: string): Promise<void>;
}

const DATABASE = "securepass";
const TABLE = "vault";
const SPARE_BUCKET = "securepass-spare";
const BUCKET_TIMEOUT = 10_000;
const OPEN_TIMEOUT = 15_000;
const WORK_TIMEOUT = 60_000;

const wiped = new WeakSet<IDBFactory>();

/** True once, after Chromium has said that it deleted the database because its files were damaged. */
export const wasWiped = (): boolean => wiped.delete(indexedDB);

/** False only if the browser has no IndexedDB. One that is blocked counts, as the vault may be in it. */
export function hasDatabase(): boolean {
  try {
    return Boolean(globalThis.indexedDB);
  } catch {
    return true;
  }
}

/** Asks the browser not to evict our storage. Firefox asks the user, so nothing waits for the answer. */
export function askToPersist(): void {
  navigator.storage?.persist?.().catch(() => {});
}

const answer = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

const toQuery = (key: IDBValidKey | KeyRange): IDBValidKey | IDBKeyRange =>
  typeof key === "object" && "from" in key ? IDBKeyRange.bound(key.from, key.to) : key;

const tableOf = (store: IDBObjectStore): Table => ({
  get: (key) => answer(store.get(toQuery(key))),
  getAll: (range) => answer(store.getAll(toQuery(range))),
  keys: (range) => answer(store.getAllKeys(toQuery(range))),
  has: async (key) => (await answer(store.count(key))) > 0,
  put: (key, value) => answer(store.put(value, key)),
  delete: (key) => void store.delete(toQuery(key)),
});

/** Null if there is no database and `create` is false. Aborting the upgrade leaves none behind. */
function openDatabase(factory: IDBFactory, create: boolean): Promise<IDBDatabase | null> {
  return new Promise((resolve, reject) => {
    const request = factory.open(DATABASE, 1);
    request.onupgradeneeded = (event) => {
      if ("dataLoss" in event && event.dataLoss === "total") wiped.add(factory);
      if (create) return request.result.createObjectStore(TABLE);
      request.transaction?.abort();
      resolve(null);
    };
    within(OPEN_TIMEOUT, answer(request)).then(resolve, reject);
  });
}

/** Resolves once the transaction has reached the disk. Null if it only reads and there is no database. */
export async function transact<T>(
  mode: IDBTransactionMode,
  work: (table: Table) => Promise<T>,
  factory: IDBFactory = indexedDB,
): Promise<T | null> {
  const database = await openDatabase(factory, mode === "readwrite");
  if (!database) return null;
  try {
    const transaction = database.transaction(TABLE, mode, { durability: "strict" });
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    // The commit has no deadline: it cannot be called off, so we could not say that nothing was changed.
    const worked = within(WORK_TIMEOUT, work(tableOf(transaction.objectStore(TABLE))));
    // Left alone, a transaction commits whatever was put before the error.
    worked.catch(() => transaction.abort()).catch(() => {});
    const [result] = await Promise.all([worked, committed]);
    return result;
  } finally {
    database.close();
  }
}

const buckets = (): Buckets | undefined => (navigator as { storageBuckets?: Buckets }).storageBuckets;

/** Whether the spare copy's storage bucket exists. Opening it to look would create it. */
export async function hasSpare(): Promise<boolean> {
  const names = await within(BUCKET_TIMEOUT, buckets()?.keys()).catch(() => undefined);
  return names?.includes(SPARE_BUCKET) === true;
}

/** Like `transact`, in the spare copy's bucket. Null where the browser has no buckets. */
export async function transactOnSpare<T>(
  mode: IDBTransactionMode,
  work: (table: Table) => Promise<T>,
): Promise<T | null> {
  const opening = buckets()?.open(SPARE_BUCKET, { persisted: mode === "readwrite" });
  const bucket = await within(BUCKET_TIMEOUT, opening);
  return bucket ? transact(mode, work, bucket.indexedDB) : null;
}

export const deleteSpare = (): Promise<void> => within(BUCKET_TIMEOUT, buckets()?.delete(SPARE_BUCKET));
