import { asObject, parseJson } from "../base/json.ts";
import { markSealed, type Sealed } from "../base/sealed.ts";
import { localKeys, readLocal, removeLocal, writeLocal } from "../doors/local-storage.ts";
import { type Aside, EARLIER_COPY, type Store, type Stored, type Update } from "./store.ts";

export const LOCAL_KEY = "securepass:vault:default";
const DOWNLOADED_KEY = "securepass:downloaded";
const ASIDE_PREFIX = "securepass:aside:";

const asideKey = (id: string): string => (id === EARLIER_COPY.id ? "securepass:earlier" : ASIDE_PREFIX + id);

const readItem = (key: string): unknown => parseJson(readLocal(key));

/** Text that is not JSON is still a record, if a damaged one. */
export const recordFromText = (text: string | null): Sealed | undefined =>
  text === null ? undefined : markSealed(parseJson(text) ?? text);

export function localAsides(): Aside[] {
  const keys = localKeys().filter((key) => key.startsWith(ASIDE_PREFIX));
  const asides = keys.map((key) => {
    const { name, at } = asObject(readItem(key)) as unknown as Aside;
    return { id: key.slice(ASIDE_PREFIX.length), name, at };
  });
  return readLocal(asideKey(EARLIER_COPY.id)) === null ? asides : [...asides, EARLIER_COPY];
}

export const readLocalAside = (id: string): Sealed | undefined =>
  asObject(readItem(asideKey(id))).record as Sealed | undefined;

export const discardLocalAside = (id: string): void => removeLocal(asideKey(id));

export function clearLocalStore(): void {
  for (const key of [LOCAL_KEY, DOWNLOADED_KEY, "securepass:backed-up"]) removeLocal(key);
}

/** There is no transaction to abort, so a vault that was set aside is taken out again if the record does not fit. */
function writeRecord(record: Sealed, setAside: Update["setAside"]): string {
  try {
    if (setAside) writeLocal(asideKey(setAside.id), setAside);
    return writeLocal(LOCAL_KEY, record);
  } catch (error) {
    if (setAside) discardLocalAside(setAside.id);
    throw error;
  }
}

/** Gives the store in localStorage, for browsers without IndexedDB. It cannot keep a link to a folder. */
export function localStore(): Store {
  let known: Pick<Stored, "record" | "etag"> = { record: undefined, etag: "" };

  async function write(
    expected: Stored,
    { record, setAside, discardAside, downloaded }: Update,
  ): Promise<boolean> {
    if ((readLocal(LOCAL_KEY) ?? "") !== expected.etag) return false;
    if (downloaded) writeLocal(DOWNLOADED_KEY, downloaded);
    if (discardAside) discardLocalAside(discardAside);
    if (record !== undefined) known = { record, etag: writeRecord(record, setAside) };
    if (downloaded === null) removeLocal(DOWNLOADED_KEY);
    return true;
  }

  return {
    async read() {
      const text = readLocal(LOCAL_KEY);
      if (text !== known.etag || !text) known = { record: recordFromText(text), etag: text ?? "" };
      const downloaded = readItem(DOWNLOADED_KEY) as Stored["downloaded"];
      return { ...known, downloaded, asides: localAsides(), legacy: null, readOnly: false };
    },
    readAside: async (id) => readLocalAside(id),
    write,
  };
}
