import { within } from "../base/deadline.ts";

const DATABASE = "securepass";
const TABLE = "vault";
const OPEN_TIMEOUT = 15_000;
const WORK_TIMEOUT = 60_000;

/** Chromium deletes a database whose files it finds damaged, and says so once, as it is next opened. */
export const wiped = new WeakSet<IDBFactory>();

export const answer = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Aborting the upgrade leaves no database behind. */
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

/** Resolves once the transaction has reached the disk. Null if there is no database. */
export async function transact<T>(
  factory: IDBFactory,
  mode: IDBTransactionMode,
  work: (table: IDBObjectStore) => Promise<T>,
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
    const worked = within(WORK_TIMEOUT, work(transaction.objectStore(TABLE)));
    // Left alone, a transaction commits whatever was put before the error.
    worked.catch(() => transaction.abort()).catch(() => {});
    const [result] = await Promise.all([worked, committed]);
    return result;
  } finally {
    database.close();
  }
}
