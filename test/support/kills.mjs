// Starts a real Chromium, and kills it in the middle of a write.
import { once } from "node:events";
import { downloads, FILE_URL, launch } from "./browser.mjs";
import { inPageHelpers } from "./in-page.mjs";
import { sleep, Tab } from "./tab.mjs";
import { assert, fixture, seeded } from "./vault.mjs";

const random = seeded(11);

/** The PBKDF2 counts of the frozen records, which were made with the real thing. */
const REAL_COUNTS = [310_000, JSON.parse(fixture("v3-released/page/backup.json")).slots[1].iterations];

/** Runs in the page. Announces each write, and makes PBKDF2 cheap and the only KDF, so that the time goes to writing. */
function announceWrites(realCounts) {
  delete window.WebAssembly;
  const { transaction } = IDBDatabase.prototype;
  IDBDatabase.prototype.transaction = function (table, mode, options) {
    if (mode === "readwrite") console.log("writing");
    return transaction.call(this, table, mode, options);
  };
  const { deriveBits } = SubtleCrypto.prototype;
  SubtleCrypto.prototype.deriveBits = function (kdf, ...rest) {
    return deriveBits.call(
      this,
      realCounts.includes(kdf.iterations) ? kdf : { ...kdf, iterations: 1 },
      ...rest,
    );
  };
}

export async function start(userDataDir, url = FILE_URL) {
  const browser = await launch({ userDataDir });
  const tab = await Tab.open(browser, {
    url,
    downloads,
    before: `(${announceWrites})([${REAL_COUNTS}]); (${inPageHelpers})()`,
  });
  return { browser, tab };
}

/** Kills the browser's process group at a random moment, up to `within` ms after a write of `work` begins. */
export async function killDuring({ browser, tab }, work, { skipped = 0, within }) {
  let writes = 0;
  const began = new Promise((resolve) =>
    tab.page.on("console", (message) => message.text() === "writing" && writes++ === skipped && resolve()),
  );
  const working = work().catch(() => {});
  await Promise.race([
    began,
    sleep(30_000).then(() => (writes > skipped ? null : assert.unreachable("no write began"))),
  ]);
  await sleep(random() ** 2 * within);
  process.kill(-browser.process().pid, "SIGKILL");
  await Promise.all([once(browser.process(), "exit"), working]);
}
