import { Problem } from "../base/problem.ts";
import { indexedStore } from "./indexed.ts";
import { localStore, recordFromText } from "./local.ts";
import { type Store, storageProblem } from "./store.ts";

export interface PageStore extends Store {
  leavePortable(): void;
}

/** One tab at a time: localStorage has no transactions, and the spare copy is outside IndexedDB's. */
async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await (navigator.locks?.request("securepass", { signal: AbortSignal.timeout(60_000) }, work) ??
      work());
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
  navigator.locks
    ?.request("securepass-open", { mode: "shared" }, () => new Promise(() => {}))
    .catch(() => {});
}

/** Where site data is blocked, even this throws. */
function openChannel(onmessage: () => void): BroadcastChannel | null {
  try {
    return Object.assign(new BroadcastChannel("securepass"), { onmessage });
  } catch {
    return null;
  }
}

/** Blocked is not missing: the vault may be in there. */
function hasDatabase(): boolean {
  try {
    return Boolean(globalThis.indexedDB);
  } catch {
    return true;
  }
}

/** While a `portable` vault shows, no storage is touched. */
export function pageStore(portable: string, onWriteElsewhere: () => void): PageStore {
  let carried = recordFromText(portable || null);
  const store = hasDatabase() ? indexedStore() : localStore();
  const otherTabs = openChannel(onWriteElsewhere);
  refuseFreezing();
  return {
    async read(skipsLink) {
      if (carried === undefined) return inTurn(() => store.read(skipsLink));
      return { record: carried, stamp: "", asides: [], legacy: null, readOnly: true };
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
      if (written) otherTabs?.postMessage("changed");
      // Firefox asks the user, so nothing waits for it.
      if (written && !expected.stamp) navigator.storage?.persist?.().catch(() => {});
      return written;
    },
    leavePortable() {
      carried = undefined;
    },
  };
}
