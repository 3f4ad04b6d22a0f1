import { asObject, parseJson } from "../base/json.ts";
import { markSealed } from "../base/sealed.ts";
import { localKeys, readLocal, removeLocal, writeLocal } from "../doors/local-storage.ts";
import { type Aside, EARLIER_COPY, type Store, type Stored, type Update } from "./store.ts";

export const LOCAL_KEY = "securepass:vault:default";
const DOWNLOADED_KEY = "securepass:downloaded";
const ASIDE_PREFIX = "securepass:aside:";

const asideKey = (id: string): string => (id === EARLIER_COPY.id ? "securepass:earlier" : ASIDE_PREFIX + id);

const readItem = (key: string): unknown => parseJson(readLocal(key));

/** Text that is not JSON is still a record, if a damaged one. */
export const recordFromText = (text: string | null): unknown =>
  text === null ? undefined : (parseJson(text) ?? text);

export function localAsides(): Aside[] {
  const keys = localKeys().filter((key) => key.startsWith(ASIDE_PREFIX));
  const asides = keys.map((key) => {
    const { name, at } = asObject(readItem(key)) as unknown as Aside;
    return { id: key.slice(ASIDE_PREFIX.length), name, at };
  });
  return readLocal(asideKey(EARLIER_COPY.id)) === null ? asides : [...asides, EARLIER_COPY];
}

export const readLocalAside = (id: string): unknown => asObject(readItem(asideKey(id))).record;

export const discardLocalAside = (id: string): void => removeLocal(asideKey(id));

export function clearLocalStore(): void {
  for (const key of [LOCAL_KEY, DOWNLOADED_KEY, "securepass:backed-up"]) removeLocal(key);
}

export function localStore(): Store {
  let known: Pick<Stored, "record" | "stamp"> = { record: undefined, stamp: "" };

  async function write(
    expected: Stored,
    { record, setAside, discardAside, downloaded }: Update,
  ): Promise<boolean> {
    if ((readLocal(LOCAL_KEY) ?? "") !== expected.stamp) return false;
    if (downloaded) writeLocal(DOWNLOADED_KEY, downloaded);
    if (discardAside) discardLocalAside(discardAside);
    if (record === undefined) return true;
    try {
      if (setAside) writeLocal(asideKey(setAside.id), { ...setAside, record: markSealed(setAside.record) });
      known = { record, stamp: writeLocal(LOCAL_KEY, markSealed(record)) };
      return true;
    } catch (error) {
      // There is no transaction to abort, so take out what went before the record.
      if (setAside) discardLocalAside(setAside.id);
      throw error;
    }
  }

  return {
    async read() {
      const text = readLocal(LOCAL_KEY);
      if (text !== known.stamp || !text) known = { record: recordFromText(text), stamp: text ?? "" };
      const downloaded = readItem(DOWNLOADED_KEY) as Stored["downloaded"];
      return { ...known, downloaded, asides: localAsides(), legacy: null, readOnly: false };
    },
    readAside: async (id) => readLocalAside(id),
    write,
  };
}
