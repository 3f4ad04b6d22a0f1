import { parseJson } from "../base/json.ts";
import type { Earlier, Store, Stored, Update } from "./store.ts";

export const LOCAL_KEY = "securepass:vault:default";
const EARLIER_KEY = "securepass:earlier";
const BACKED_UP_KEY = "securepass:backed-up";

/** Text that is not JSON is still a record, if a damaged one. */
export const recordFromText = (text: string | null): unknown =>
  text === null ? undefined : (parseJson(text) ?? text);

function setItem(key: string, text: string | null): void {
  if (text === null) localStorage.removeItem(key);
  else localStorage.setItem(key, text);
}

export function clearLocalStore(): void {
  for (const key of [LOCAL_KEY, EARLIER_KEY, BACKED_UP_KEY]) setItem(key, null);
}

/** For a browser that has no IndexedDB. */
export function localStore(): Store {
  let known: Pick<Stored, "record" | "stamp"> = { record: undefined, stamp: "" };

  async function write(expected: Stored, { record, earlier, backedUp }: Update): Promise<boolean> {
    if ((localStorage.getItem(LOCAL_KEY) ?? "") !== expected.stamp) return false;
    const before = [EARLIER_KEY, BACKED_UP_KEY].map((key) => [key, localStorage.getItem(key)] as const);
    try {
      if (earlier !== undefined) setItem(EARLIER_KEY, earlier && JSON.stringify(earlier));
      if (backedUp !== undefined) setItem(BACKED_UP_KEY, String(backedUp));
      if (record === undefined) return true;
      const stamp = JSON.stringify(record);
      setItem(LOCAL_KEY, stamp);
      known = { record, stamp };
      return true;
    } catch (error) {
      // There is no transaction to abort, so put back what went before the record.
      for (const [key, text] of before) setItem(key, text);
      throw error;
    }
  }

  return {
    async read() {
      const text = localStorage.getItem(LOCAL_KEY);
      if (text !== known.stamp || !text) known = { record: recordFromText(text), stamp: text ?? "" };
      const hasEarlier = localStorage.getItem(EARLIER_KEY) !== null;
      const backedUp = Number(localStorage.getItem(BACKED_UP_KEY));
      return { ...known, backedUp, hasEarlier, legacy: null, readOnly: false };
    },
    readEarlier: async () => parseJson(localStorage.getItem(EARLIER_KEY)) as Earlier | undefined,
    write,
  };
}
