import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { scratch } from "./browser.mjs";
import { backupOf, fixture, vaultOf } from "./vault.mjs";

/** A tab with an unlocked vault of these entries, restored from a backup whose KDF costs nothing. */
export async function vaultPage(visit, items = [], options = {}) {
  const tab = await visit(options);
  await tab.preview(await backupOf(await vaultOf(...items)));
  await tab.confirmImport();
  await tab.reload();
  return tab.unlock();
}

/** Runs in the page. `skip(ms)` then moves its wall clock, as a sleep would, without firing any timer. */
export function movableClock() {
  const realNow = Date.now;
  let skipped = 0;
  Date.now = () => realNow() + skipped;
  window.skip = (ms) => (skipped += ms);
}

/** Runs in the page. Every write to IndexedDB fails while `isFull` is set. */
export function fillableStorage() {
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (value, key) {
    // The header is let through, so that a write that is not all-or-nothing would show.
    if (window.isFull && key[1] !== 0) throw new DOMException("full", "QuotaExceededError");
    return put.call(this, value, key);
  };
}

/** The page of format version 2, as the frozen portable vault has it, with its data taken out. */
export function version2Page() {
  const path = join(scratch(), "version2.html");
  writeFileSync(path, fixture("v2/portable.html").replace(/(id="portable-vault">)[^<]+/, "$1"));
  return pathToFileURL(path).href;
}
