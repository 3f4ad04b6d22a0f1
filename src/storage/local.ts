import { asObject, parseJson } from "../base/json.ts";
import { type Aside, EARLIER_COPY, type Store, type Stored, type Update } from "./store.ts";

export const LOCAL_KEY = "securepass:vault:default";
const DOWNLOADED_KEY = "securepass:downloaded";
const ASIDE_PREFIX = "securepass:aside:";

const asideKey = (id: string): string => (id === EARLIER_COPY.id ? "securepass:earlier" : ASIDE_PREFIX + id);

const readItem = (key: string): unknown => parseJson(localStorage.getItem(key));

/** Text that is not JSON is still a record, if a damaged one. */
export const recordFromText = (text: string | null): unknown =>
  text === null ? undefined : (parseJson(text) ?? text);

export function localAsides(): Aside[] {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(ASIDE_PREFIX));
  const asides = keys.map((key) => {
    const { name, at } = asObject(readItem(key)) as unknown as Aside;
    return { id: key.slice(ASIDE_PREFIX.length), name, at };
  });
  return localStorage.getItem(asideKey(EARLIER_COPY.id)) === null ? asides : [...asides, EARLIER_COPY];
}

export const readLocalAside = (id: string): unknown => asObject(readItem(asideKey(id))).record;

export const discardLocalAside = (id: string): void => localStorage.removeItem(asideKey(id));

export function clearLocalStore(): void {
  for (const key of [LOCAL_KEY, DOWNLOADED_KEY, "securepass:backed-up"]) localStorage.removeItem(key);
}

export function localStore(): Store {
  let known: Pick<Stored, "record" | "stamp"> = { record: undefined, stamp: "" };

  async function write(
    expected: Stored,
    { record, setAside, discardAside, downloaded }: Update,
  ): Promise<boolean> {
    if ((localStorage.getItem(LOCAL_KEY) ?? "") !== expected.stamp) return false;
    if (downloaded) localStorage.setItem(DOWNLOADED_KEY, JSON.stringify(downloaded));
    if (discardAside) discardLocalAside(discardAside);
    if (record === undefined) return true;
    try {
      if (setAside) localStorage.setItem(asideKey(setAside.id), JSON.stringify(setAside));
      const stamp = JSON.stringify(record);
      localStorage.setItem(LOCAL_KEY, stamp);
      known = { record, stamp };
      return true;
    } catch (error) {
      // There is no transaction to abort, so take out what went before the record.
      if (setAside) discardLocalAside(setAside.id);
      throw error;
    }
  }

  return {
    async read() {
      const text = localStorage.getItem(LOCAL_KEY);
      if (text !== known.stamp || !text) known = { record: recordFromText(text), stamp: text ?? "" };
      const downloaded = readItem(DOWNLOADED_KEY) as Stored["downloaded"];
      return { ...known, downloaded, asides: localAsides(), legacy: null, readOnly: false };
    },
    readAside: async (id) => readLocalAside(id),
    write,
  };
}
