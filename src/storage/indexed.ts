import { asObject } from "../base/json.ts";
import { markSealed } from "../base/sealed.ts";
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
  joinRows,
  type Known,
  readRecord,
  readRows,
  readStamp,
  splitRecord,
  stampOf,
  writeRows,
} from "./pages.ts";
import { readSpare, updateSpare } from "./spare.ts";
import { type Aside, EARLIER_COPY, type Store, type Stored, type Update } from "./store.ts";

async function writeBeside(
  table: Table,
  { setAside, discardAside, downloaded, link }: Update,
): Promise<void> {
  if (downloaded) await table.put("downloaded", downloaded);
  if (link !== undefined) await table.put("link", link);
  if (setAside) {
    const { record, ...label } = setAside;
    await table.put(["aside", label.id], label);
    await writeRows(table, label.id, splitRecord(markSealed(record)));
  }
  if (discardAside) {
    table.delete(discardAside === EARLIER_COPY.id ? "earlierIvs" : ["aside", discardAside]);
    await writeRows(table, discardAside, new Map());
  }
}

export function indexedStore(): Store {
  let known: Known = { stamp: "" };

  async function readTable(table: Table, skipsLink?: boolean): Promise<Omit<Stored, "legacy" | "readOnly">> {
    const [stamp, downloaded, link, asides, earlier] = await Promise.all([
      readStamp(table),
      table.get<Stored["downloaded"]>("downloaded"),
      skipsLink ? null : table.get<Stored["link"]>("link"),
      table.getAll<Aside>({ from: ["aside"], to: ["aside", []] }),
      table.has("earlierIvs"),
    ]);
    if (stamp !== known.stamp) {
      const rows = await readRows(table, "vault");
      known = { stamp, record: joinRows(rows), rows };
    }
    return {
      stamp,
      record: known.record,
      downloaded,
      link,
      asides: earlier ? [...asides, EARLIER_COPY] : asides,
    };
  }

  async function read(skipsLink?: boolean): Promise<Stored> {
    const before = known;
    const found = await transact("readonly", (table) => readTable(table, skipsLink));
    // A crash may have come between the two writes. A header that is damaged must not spread.
    if (known !== before && asObject(known.record).seal) await updateSpare(known);
    let legacy: string | null = null;
    const asides = found?.asides ?? [];
    try {
      legacy = readLocal(LOCAL_KEY);
      asides.push(...localAsides());
    } catch (error) {
      // With no record here either, we cannot know that there is no vault.
      if (!found?.stamp) throw error;
    }
    const record = found?.stamp ? found.record : recordFromText(legacy);
    const stored = { stamp: "", ...found, record, asides, legacy, readOnly: false };
    const spare = stored.stamp ? undefined : await readSpare();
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
    const rows = record === undefined ? null : splitRecord(markSealed(record));
    const written = await transact("readwrite", async (table) => {
      if ((await readStamp(table)) !== expected.stamp) return false;
      if (rows)
        await writeRows(table, "vault", rows, known.stamp === expected.stamp ? known.rows : undefined);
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
    known = { stamp: stampOf(rows.get(0)), record, rows };
    await updateSpare(known, before);
    if (expected.legacy !== null && (replacesLegacy || !expected.stamp)) {
      // The write stands whatever happens here. An old record that stays is found at the next unlock.
      await removeLegacy(expected.legacy, joinRows(rows)).catch(() => {});
    }
    return true;
  }

  async function readAside(id: string): Promise<unknown> {
    const record = await transact("readonly", async (table) => joinRows(await readRows(table, id)));
    return record ?? readLocalAside(id);
  }

  return { read, readAside, write };
}
