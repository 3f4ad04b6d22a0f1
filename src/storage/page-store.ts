import { Problem } from "../base/problem.ts";
import { askToPersist, hasDatabase } from "../doors/database.ts";
import { joinOtherTabs, withLock } from "../doors/tabs.ts";
import { indexedStore } from "./indexed.ts";
import { localStore, recordFromText } from "./local.ts";
import { type Store, storageProblem } from "./store.ts";

export interface PageStore extends Store {
  leavePortable(): void;
}

/** One tab at a time: localStorage has no transactions, and the spare copy is outside IndexedDB's. */
async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await withLock("securepass", { signal: AbortSignal.timeout(60_000) }, work);
  } catch (error) {
    if ((error as Error | null)?.name !== "TimeoutError") throw storageProblem(error);
    throw new Problem(
      "storage",
      "Another SecurePass tab is stuck. Nothing was changed. Close it, then try again.",
    );
  }
}

/** A page frozen for the Back button would keep its turn, and its key. One that holds a lock is not frozen. */
function refuseFreezing(): void {
  withLock("securepass-open", { mode: "shared" }, () => new Promise(() => {})).catch(() => {});
}

/** While a `portable` vault shows, no storage is touched. */
export function pageStore(portable: string, onWriteElsewhere: () => void): PageStore {
  let carried = recordFromText(portable || null);
  const store = hasDatabase() ? indexedStore() : localStore();
  const tellOtherTabs = joinOtherTabs(onWriteElsewhere);
  refuseFreezing();
  return {
    async read(options) {
      if (carried === undefined) return inTurn(() => store.read(options));
      return { record: carried, etag: "", asides: [], legacy: null, readOnly: true };
    },
    readAside: (id) => inTurn(() => store.readAside(id)),
    async write(expected, update) {
      if (expected.readOnly) {
        throw new Problem(
          "refused",
          "A portable vault is read-only. Choose “Keep in this browser” to make changes.",
        );
      }
      const written = await inTurn(() => store.write(expected, update));
      if (written) tellOtherTabs();
      if (written && !expected.etag) askToPersist();
      return written;
    },
    leavePortable() {
      carried = undefined;
    },
  };
}
