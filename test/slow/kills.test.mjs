// Kills a real Chromium in the middle of its writes, starts it again, and looks at what is left.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../support/browser.mjs";
import { killDuring, start } from "../support/kills.mjs";
import { version2Page } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, until } from "../support/tab.mjs";
import { assert, backupOf, fixture, put, quickCrypto, seeded, suite } from "../support/vault.mjs";

const test = suite("kills");
const BATCH = 300;
const random = seeded(11);

async function unlockWithEither(tab) {
  await tab.tryUnlock(PASSPHRASE);
  const outcome = await until(tab.visibleText, async () =>
    /Wrong passphrase|\d+ entr|vault is empty/.exec(await tab.visibleText()),
  );
  if (outcome[0] !== "Wrong passphrase") return PASSPHRASE;
  await tab.unlock(OTHER_PASSPHRASE);
  return OTHER_PASSPHRASE;
}

const otherThan = (passphrase) => (passphrase === PASSPHRASE ? OTHER_PASSPHRASE : PASSPHRASE);

async function makeRecoveryKey(tab, passphrase) {
  await tab.click("#open-settings");
  await tab.fill("#current-passphrase", passphrase);
  await tab.click("#make-recovery");
  await tab.shows("#recovery-key");
  const recoveryKey = await tab.text("#recovery-key");
  await tab.choose("I have kept it");
  return recoveryKey;
}

/** What a kill may have changed. The vault is opened with the recovery key, so that is checked each time too. */
async function stateOf({ tab, passphrase, recoveryKey }) {
  const vault = await quickCrypto.open(JSON.parse(await tab.download("#export-backup")), recoveryKey);
  const { record, data } = vault;
  const counts = { entries: data.all.length, slots: record.slots.length, generation: record.key.generation };
  return { vault, state: { passphrase, ...counts } };
}

/**
 * Each prepares one change, and gives its last step as `finish`, and as `changes` the state once it is
 * stored. `before` is the state until then.
 */
const CHANGES = {
  import({ tab, round }, before) {
    const rows = Array.from({ length: BATCH }, (_, number) => `batch-${round}-${number},x`);
    const finish = () => tab.run((text) => work.importFile(text), `title,password\n${rows.join("\n")}`);
    return { finish, changes: { entries: before.entries + BATCH } };
  },

  async passphrase({ tab, passphrase }, before) {
    await tab.click("#open-settings");
    await tab.fill("#current-passphrase", passphrase);
    for (const id of ["#next-passphrase", "#next-confirm"]) await tab.fill(id, otherThan(passphrase));
    const finish = () => tab.click("#change-passphrase").then(() => tab.says(/Passphrase changed/));
    return { finish, changes: { passphrase: otherThan(passphrase), generation: before.generation + 1 } };
  },

  addition: ({ tab, passphrase }, before) => ({
    finish: () => makeRecoveryKey(tab, passphrase),
    changes: { slots: before.slots + 1 },
  }),

  async removal({ tab, passphrase }, before) {
    await makeRecoveryKey(tab, passphrase);
    before.slots++;
    await tab.click("#recovery-keys li:last-child button");
    await tab.fill("#current-passphrase", passphrase);
    const finish = () => tab.click("#remove-recovery").then(() => tab.says(/Removed\./));
    return { finish, changes: { slots: before.slots - 1, generation: before.generation + 1 } };
  },

  async following({ tab, passphrase, recoveryKey, round }, before, vault) {
    const next = otherThan(passphrase);
    const later = await quickCrypto.rekey(vault, recoveryKey, next);
    const edited = await quickCrypto.seal(later, put(later.data, `afar-${round}`, { title: "From afar" }));
    await tab.preview(await backupOf(edited), next);
    const changes = { passphrase: next, entries: before.entries + 1, generation: before.generation + 1 };
    return { finish: () => tab.confirmImport(), changes };
  },
};

async function restart(run) {
  run.session = await start(run.profile);
  run.tab = run.session.tab;
  run.passphrase = await unlockWithEither(run.tab);
  assert.is(await run.tab.text("#notice"), "", `round ${run.round}: nothing is damaged`);
}

async function killDuringSaves(run) {
  async function save() {
    for (let number = 0; ; number++) {
      await run.tab.run((title) => work.add(title), `save-${run.round}-${number}.`);
      run.confirmed.push(`save-${run.round}-${number}.`);
    }
  }
  await killDuring(run.session, save, { skipped: 1 + Math.floor(random() * 8), within: 30 });
  await restart(run);
  if (await run.tab.isShown("#editor")) await run.tab.run(() => work.saveEditor());
}

/** Gives whether the change was stored. */
async function killDuringChange(run, kind) {
  const { vault, state: before } = await stateOf(run);
  const { finish, changes } = await CHANGES[kind](run, before, vault);
  let isConfirmed = false;
  await killDuring(run.session, () => finish().then(() => (isConfirmed = true)), { within: 200 });
  await restart(run);
  const { state } = await stateOf(run);
  const isStored = isConfirmed || JSON.stringify(state) !== JSON.stringify(before);
  assert.equal(
    state,
    isStored ? { ...before, ...changes } : before,
    `round ${run.round}: ${kind} is all or nothing`,
  );
  return isStored;
}

test("35 kills during saves, imports and changes of keys lose no confirmed save and no way in", async () => {
  const run = { profile: scratch(), confirmed: [], passphrase: PASSPHRASE };
  const kinds = ["save", "import", "passphrase", "save", "addition", "removal", "following"];
  const left = Object.fromEntries(Object.keys(CHANGES).map((kind) => [kind, [0, 0]]));
  run.session = await start(run.profile);
  run.tab = await run.session.tab.create();
  run.recoveryKey = await makeRecoveryKey(run.tab, PASSPHRASE);
  for (run.round = 0; run.round < 35; run.round++) {
    const kind = kinds[run.round % kinds.length];
    if (kind === "save") await killDuringSaves(run);
    else left[kind][Number(await killDuringChange(run, kind))]++;
    assert.equal(
      await run.tab.run((titles) => titles.map(work.count), run.confirmed),
      run.confirmed.map(() => 1),
      `round ${run.round}: every confirmed save is there`,
    );
  }
  await run.session.browser.close();
  console.log(`\n  ${run.confirmed.length} confirmed saves. Left [old, new] vault: ${JSON.stringify(left)}`);
});

test("8 kills during an upgrade from version 1 leave the old vault or the new one, whole", async () => {
  const { passphrase, entries } = JSON.parse(fixture("v1/plain.expected.json"));
  let upgraded = 0;
  for (let round = 0; round < 8; round++) {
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
  console.log(`\n  ${upgraded} of 8 kills left the new vault.`);
});

test("8 kills during an upgrade from version 2 leave its entries, draft and earlier copy, whole", async () => {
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
  for (let round = 0; round < 8; round++) {
    const profile = scratch();
    cpSync(original, profile, { recursive: true });
    const killed = await start(profile);
    await killDuring(killed, () => killed.tab.tryUnlock(), { within: 120 });
    const { browser, tab } = await start(profile);
    upgraded += Number(JSON.stringify((await tab.storage()).databases.securepass).includes('"version":4'));
    await tab.unlock();
    await tab.says(new RegExp(`${BATCH + 1} entries`));
    assert.is(await tab.value("#entry-password"), "half-written");
    await tab.choose("Bring it in");
    await tab.says(/No entry will change/);
    await tab.click("#import-mode summary");
    await tab.click("#import-replace");
    await tab.says(new RegExp(`Moved to the trash: ${BATCH}`));
    await browser.close();
  }
  console.log(`\n  ${upgraded} of 8 kills left the new vault.`);
});

/** Runs in the page. */
const storeRows = (rows) =>
  new Promise((resolve) => {
    const request = indexedDB.open("securepass", 1);
    request.onupgradeneeded = () => {
      const table = request.result.createObjectStore("vault");
      for (const [key, row] of rows) if (key !== "link") table.put(row, key);
    };
    request.onsuccess = () => resolve(request.result.close());
  });

test("8 kills during an upgrade from version 3 leave its entries, draft and recovery key, whole", async () => {
  const { recoveryKey, entries, drafts } = JSON.parse(fixture("v3-released/expected.json")).page;
  const original = scratch();
  const old = await start(original);
  await old.tab.run(storeRows, JSON.parse(fixture("v3-released/page/rows.json")));
  await old.browser.close();
  let upgraded = 0;
  for (let round = 0; round < 8; round++) {
    const profile = scratch();
    cpSync(original, profile, { recursive: true });
    const killed = await start(profile);
    await killDuring(killed, () => killed.tab.tryUnlock(recoveryKey), { within: 60 });
    const { browser, tab } = await start(profile);
    upgraded += Number(JSON.stringify((await tab.storage()).databases.securepass).includes('"version":4'));
    await tab.unlock(recoveryKey);
    await tab.lists(...entries.map(({ content }) => content.title).sort());
    assert.is(await tab.value("#entry-password"), drafts[0].content.password);
    await browser.close();
  }
  console.log(`\n  ${upgraded} of 8 kills left the new vault.`);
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
