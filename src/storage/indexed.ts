import { asObject } from "../base/json.ts";
import type { Sealed } from "../base/sealed.ts";
import { type Table, transact, wasWiped } from "../doors/database.ts";
import { readLocal } from "../doors/local-storage.ts";
import {
  clearLocalStore,
  discardLocalAside,
  LOCAL_KEY,
  localAsides,
  readLocalAside,
  recordFromText,
} from "./local.ts";
import {
  etagOf,
  joinRows,
  type Known,
  readEtag,
  readRecord,
  readRows,
  splitRecord,
  writeRows,
} from "./pages.ts";
import { readSpare, updateSpare } from "./spare.ts";
import { type Aside, EARLIER_COPY, type ReadOptions, type Store, type Stored, type Update } from "./store.ts";

async function writeBeside(
  table: Table,
  { setAside, discardAside, downloaded, link }: Update,
): Promise<void> {
  if (downloaded !== undefined) await table.put("downloaded", downloaded);
  if (link !== undefined) await table.put("link", link);
  if (setAside) {
    const { record, ...label } = setAside;
    await table.put(["aside", label.id], label);
    await writeRows(table, label.id, splitRecord(record));
  }
  if (discardAside) {
    table.delete(discardAside === EARLIER_COPY.id ? "earlierIvs" : ["aside", discardAside]);
    await writeRows(table, discardAside, new Map());
  }
}

/** Reads what is in localStorage. If that is blocked and IndexedDB has no record, there may yet be a vault, so it throws. */
function readLegacy(hasRecord: boolean): Pick<Stored, "legacy" | "asides"> {
  try {
    return { legacy: readLocal(LOCAL_KEY), asides: localAsides() };
  } catch (error) {
    if (!hasRecord) throw error;
    return { legacy: null, asides: [] };
  }
}

/** Gives the store in IndexedDB, which also finds what earlier releases left in localStorage. */
export function indexedStore(): Store {
  let known: Known = { etag: "" };

  async function readTable(
    table: Table,
    { withoutLink }: ReadOptions,
  ): Promise<Omit<Stored, "legacy" | "readOnly">> {
    const [etag, downloaded, link, asides, earlier] = await Promise.all([
      readEtag(table),
      table.get<Stored["downloaded"]>("downloaded"),
      withoutLink ? null : table.get<Stored["link"]>("link"),
      table.getAll<Aside>({ from: ["aside"], to: ["aside", []] }),
      table.has("earlierIvs"),
    ]);
    if (etag !== known.etag) {
      const rows = await readRows(table, "vault");
      known = { etag, record: joinRows(rows), rows };
    }
    return {
      etag,
      record: known.record,
      downloaded,
      link,
      asides: earlier ? [...asides, EARLIER_COPY] : asides,
    };
  }

  async function read(options: ReadOptions = {}): Promise<Stored> {
    const before = known;
    const found = await transact("readonly", (table) => readTable(table, options));
    // A crash may have come between the two writes. A header that is damaged must not spread.
    if (known !== before && asObject(known.record).seal) await updateSpare(known);
    const { legacy, asides: olderAsides } = readLegacy(Boolean(found?.etag));
    const asides = [...(found?.asides ?? []), ...olderAsides];
    const record = found?.etag ? found.record : recordFromText(legacy);
    const stored = { etag: "", ...found, record, asides, legacy, readOnly: false };
    const spare = stored.etag ? undefined : await readSpare();
    if (spare === undefined || !wasWiped()) return { ...stored, spare };
    await write({ ...stored, legacy: null }, { record: spare });
    return read();
  }

  async function removeLegacy(legacy: string, record: unknown): Promise<void> {
    const readBack = await transact("readonly", readRecord);
    const isWhole = JSON.stringify(readBack) === JSON.stringify(record);
    if (isWhole && readLocal(LOCAL_KEY) === legacy) clearLocalStore();
  }

  async function write(expected: Stored, update: Update): Promise<boolean> {
    const { record, discardAside, replacesLegacy } = update;
    const rows = record === undefined ? null : splitRecord(record);
    const written = await transact("readwrite", async (table) => {
      if ((await readEtag(table)) !== expected.etag) return false;
      if (rows) await writeRows(table, "vault", rows, known.etag === expected.etag ? known.rows : undefined);
      await writeBeside(table, update);
      return true;
    });
    try {
      if (written && discardAside) discardLocalAside(discardAside);
    } catch {
      // A blocked localStorage lists none.
    }
    if (!written || !rows) return Boolean(written);
    const before = known;
    known = { etag: etagOf(rows.get(0)), record, rows };
    await updateSpare(known, before);
    if (expected.legacy !== null && (replacesLegacy || !expected.etag)) {
      // The write stands whatever happens here. An old record that stays is found at the next unlock.
      await removeLegacy(expected.legacy, joinRows(rows)).catch(() => {});
    }
    return true;
  }

  async function readAside(id: string): Promise<Sealed | undefined> {
    const record = await transact("readonly", async (table) => joinRows(await readRows(table, id)));
    return record ?? readLocalAside(id);
  }

  return { read, readAside, write };
}
