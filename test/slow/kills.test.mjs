// Kills a real Chromium in the middle of its writes, starts it again, and looks at what is left.
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { downloads, FILE_URL, launch, scratch } from "../support/browser.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { version2Page } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, sleep, Tab, until } from "../support/tab.mjs";
import { assert, fixture, seeded, suite } from "../support/vault.mjs";

const test = suite("kills");
const BATCH = 300;
const random = seeded(11);

/** Runs in the page. Announces each write, and makes PBKDF2 cheap and the only KDF, so that the time goes to writing. */
function announceWrites() {
  delete window.WebAssembly;
  const { transaction } = IDBDatabase.prototype;
  IDBDatabase.prototype.transaction = function (table, mode, options) {
    if (mode === "readwrite") console.log("writing");
    return transaction.call(this, table, mode, options);
  };
  const { deriveBits } = SubtleCrypto.prototype;
  SubtleCrypto.prototype.deriveBits = function (kdf, ...rest) {
    return deriveBits.call(this, kdf.iterations === 310_000 ? kdf : { ...kdf, iterations: 1 }, ...rest);
  };
}

async function start(userDataDir, url = FILE_URL) {
  const browser = await launch({ userDataDir });
  const tab = await Tab.open(browser, {
    url,
    downloads,
    before: `(${announceWrites})(); (${inPageHelpers})()`,
  });
  return { browser, tab };
}

/** Kills the browser's process group at a random moment, up to `within` ms after a write of `work` begins. */
async function killDuring({ browser, tab }, work, { skipped = 0, within }) {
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

async function unlockWithEither(tab) {
  await tab.tryUnlock(PASSPHRASE);
  const outcome = await until(tab.visibleText, async () =>
    /Wrong passphrase|\d+ entr|vault is empty/.exec(await tab.visibleText()),
  );
  if (outcome[0] !== "Wrong passphrase") return PASSPHRASE;
  await tab.unlock(OTHER_PASSPHRASE);
  return OTHER_PASSPHRASE;
}

test("40 kills during saves, imports and passphrase changes lose no confirmed save", async () => {
  const profile = scratch();
  const confirmed = [];
  const landed = { import: [0, 0], rekey: [0, 0] };
  let session = await start(profile);
  await session.tab.create();
  let passphrase = PASSPHRASE;
  for (let round = 0; round < 40; round++) {
    const kind = ["save", "import", "save", "rekey"][round % 4];
    const next = passphrase === PASSPHRASE ? OTHER_PASSPHRASE : PASSPHRASE;
    const { tab } = session;
    let finished = false;
    const works = {
      async save() {
        for (let number = 0; ; number++) {
          await tab.run((title) => work.add(title), `save-${round}-${number}.`);
          confirmed.push(`save-${round}-${number}.`);
        }
      },
      async import() {
        const rows = Array.from({ length: BATCH }, (_, number) => `batch-${round}-${number},x`);
        await tab.run((text) => work.importFile(text), `title,password\n${rows.join("\n")}`);
        finished = true;
      },
      async rekey() {
        await tab.click("#open-settings");
        await tab.fill("#current-passphrase", passphrase);
        for (const id of ["#next-passphrase", "#next-confirm"]) await tab.fill(id, next);
        await tab.click("#change-passphrase");
        await tab.says(/Passphrase changed/);
        finished = true;
      },
    };
    await killDuring(
      session,
      works[kind],
      kind === "save" ? { skipped: 1 + Math.floor(random() * 8), within: 30 } : { within: 200 },
    );

    session = await start(profile);
    const before = passphrase;
    passphrase = await unlockWithEither(session.tab);
    const counts = await session.tab.run(
      (queries) => queries.map(work.count),
      [`batch-${round}-`, ...confirmed],
    );
    assert.equal(
      counts.slice(1),
      confirmed.map(() => 1),
      `round ${round}: every confirmed save is there`,
    );
    assert.is(await session.tab.text("#notice"), "", `round ${round}: nothing is damaged`);
    assert.ok(counts[0] === 0 || counts[0] === BATCH, `round ${round}: an import is all or nothing`);
    const isNew = kind === "import" ? counts[0] === BATCH : passphrase !== before;
    assert.ok(isNew || !finished, `round ${round}: what was confirmed is there`);
    if (kind !== "save") landed[kind][Number(isNew)]++;
  }
  await session.browser.close();
  console.log(`\n  ${confirmed.length} confirmed saves. Left [old, new] vault: ${JSON.stringify(landed)}`);
});

test("10 kills during an upgrade from version 1 leave the old vault or the new one, whole", async () => {
  const { passphrase, entries } = JSON.parse(fixture("v1/plain.expected.json"));
  let upgraded = 0;
  for (let round = 0; round < 10; round++) {
    const profile = scratch();
    const first = await start(profile);
    await first.tab.run(
      (text) => localStorage.setItem("securepass:vault:default", text),
      fixture("v1/plain.localstorage.json"),
    );
    await first.browser.close();
    const second = await start(profile);
    await killDuring(second, () => second.tab.tryUnlock(passphrase), { within: 40 });
    const { browser, tab } = await start(profile);
    upgraded += Number(JSON.stringify(await tab.storage()).includes("PBKDF2"));
    await tab.unlock(passphrase);
    await tab.says(/\d entries/);
    assert.equal([(await tab.titles()).length, (await tab.storage()).local], [entries.length, {}]);
    await browser.close();
  }
  console.log(`\n  ${upgraded} of 10 kills left the new vault.`);
});

test("10 kills during an upgrade from version 2 leave its entries, draft and earlier copy, whole", async () => {
  const original = scratch();
  const old = await start(original, version2Page());
  await old.tab.create();
  await old.tab.add({ title: "Before the import" });
  await old.tab.pick(
    `title,password\n${Array.from({ length: BATCH }, (_, number) => `batch ${number},x`).join("\n")}`,
  );
  await old.tab.confirmImport();
  await old.tab.click("#new-entry");
  await old.tab.fill("#entry-password", "half-written");
  await old.tab.lock();
  await old.browser.close();
  let upgraded = 0;
  for (let round = 0; round < 10; round++) {
    const profile = scratch();
    cpSync(original, profile, { recursive: true });
    const killed = await start(profile);
    await killDuring(killed, () => killed.tab.tryUnlock(), { within: 120 });
    const { browser, tab } = await start(profile);
    upgraded += Number(JSON.stringify((await tab.storage()).databases.securepass).includes('"version":3'));
    await tab.unlock();
    await tab.says(new RegExp(`${BATCH + 1} entries`));
    assert.is(await tab.value("#entry-password"), "half-written");
    await tab.choose("Bring it in");
    await tab.says(/Added: 0\s+Changed: 0/);
    await tab.click("#import-replace");
    await tab.says(new RegExp(`Moved to the trash: ${BATCH}`));
    await browser.close();
  }
  console.log(`\n  ${upgraded} of 10 kills left the new vault.`);
});

test("a database that Chromium finds damaged, and deletes, comes back from the spare copy", async () => {
  const profile = scratch();
  const first = await start(profile);
  await first.tab.create();
  await first.tab.add({ title: "Kept" });
  await first.browser.close();
  const folder = join(profile, "Default/IndexedDB");
  const logs = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".log"));
  assert.is(logs.length, 1, "Chromium keeps IndexedDB in LevelDB");
  writeFileSync(join(folder, logs[0]), readFileSync(join(folder, logs[0])).fill(1, 600, 640));

  const { browser, tab } = await start(profile);
  await (await tab.unlock()).lists("Kept");
  await tab.lock();
  await tab.run(
    () =>
      new Promise((resolve) =>
        indexedDB.deleteDatabase("securepass").addEventListener("success", () => resolve()),
      ),
  );
  await tab.reload();
  await tab.click("#restore-spare");
  await tab.fill("#import-secret", PASSPHRASE);
  await tab.press("Enter");
  await tab.hides("#import-secret");
  await tab.confirmImport();
  await tab.lists("Kept");
  await tab.says(/No backup has been downloaded/);
  await browser.close();
});

test.run();
