import { asObject } from "../base/json.ts";
import { answer, transact, wiped } from "./database.ts";
import { clearLocalStore, LOCAL_KEY, recordFromText } from "./local.ts";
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
import type { Store, Stored, Update } from "./store.ts";

/** The usual store: IndexedDB, with a look at the localStorage key where the original app kept its vault. */
export function indexedStore(): Store {
  let known: Known = { stamp: "" };

  async function read(): Promise<Stored> {
    const before = known;
    const found = await transact(indexedDB, "readonly", async (table) => {
      const [stamp, backedUp = 0, earlier] = await Promise.all([
        readStamp(table),
        answer(table.get("backedUp")),
        answer(table.count("earlierIvs")),
      ]);
      if (stamp !== known.stamp) {
        const rows = await readRows(table, "vault");
        known = { stamp, record: joinRows(rows), rows };
      }
      return { stamp, record: known.record, backedUp, hasEarlier: earlier > 0 };
    });
    // A crash may have come between the two writes. A header that is damaged must not spread.
    if (known !== before && asObject(known.record).seal) await updateSpare(known);
    let legacy: string | null = null;
    try {
      legacy = localStorage.getItem(LOCAL_KEY);
    } catch (error) {
      // With no record here either, we cannot know that there is no vault.
      if (!found?.stamp) throw error;
    }
    const record = found?.stamp ? found.record : recordFromText(legacy);
    const stored = { stamp: "", backedUp: 0, hasEarlier: false, ...found, record, legacy, readOnly: false };
    const spare = stored.stamp ? undefined : await readSpare();
    // What was deleted on purpose is only offered back. What the browser lost is put back.
    if (spare === undefined || !wiped.delete(indexedDB)) return { ...stored, spare };
    await write({ ...stored, legacy: null }, { record: spare });
    return read();
  }

  /** The old record goes only once the new one has been read back from the database, whole. */
  async function removeLegacy(legacy: string, record: unknown): Promise<void> {
    const readBack = await transact(indexedDB, "readonly", readRecord);
    const isWhole = JSON.stringify(readBack) === JSON.stringify(record);
    if (isWhole && localStorage.getItem(LOCAL_KEY) === legacy) clearLocalStore();
  }

  async function write(
    expected: Stored,
    { record, earlier, backedUp, replacesLegacy }: Update,
  ): Promise<boolean> {
    const rows = record === undefined ? null : splitRecord(record);
    const written = await transact(indexedDB, "readwrite", async (table) => {
      if ((await readStamp(table)) !== expected.stamp) return false;
      if (rows)
        await writeRows(table, "vault", rows, known.stamp === expected.stamp ? known.rows : undefined);
      if (backedUp !== undefined) table.put(backedUp, "backedUp");
      if (earlier !== undefined)
        await writeRows(table, "earlier", earlier ? splitRecord(earlier.record) : new Map());
      if (earlier) table.put(earlier.ivs, "earlierIvs");
      if (earlier === null) table.delete("earlierIvs");
      return true;
    });
    if (!written || !rows) return Boolean(written);
    const before = known;
    known = { stamp: stampOf(rows.get(0)), record, rows };
    await updateSpare(known, before);
    if (expected.legacy !== null && (replacesLegacy || !expected.stamp)) {
      // The write stands whatever happens here. An old record that stays is found at the next unlock.
      await removeLegacy(expected.legacy, record).catch(() => {});
    }
    return true;
  }

  async function readEarlier(): ReturnType<Store["readEarlier"]> {
    const earlier = await transact(indexedDB, "readonly", async (table) => {
      const ivs: string[] | undefined = await answer(table.get("earlierIvs"));
      return ivs && { ivs, record: joinRows(await readRows(table, "earlier")) };
    });
    return earlier ?? undefined;
  }

  return { read, readEarlier, write };
}
