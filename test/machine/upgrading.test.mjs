// Stored vaults of versions 1 and 2, as they are first unlocked.
import { decrypt, encrypt } from "../../src/crypto/cipher.ts";
import { EARLIER_COPY } from "../../src/storage/store.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { contextOf, padded } from "../../src/vault/format/sealed-entry.ts";
import { failWrites, memoryStore, startApp, storedIn, unlockedTab } from "../support/machine.mjs";
import { assert, fixture, flip, quickCrypto, refuses, suite } from "../support/vault.mjs";

const test = suite("upgrading");
const V1 = JSON.parse(fixture("v1/plain.expected.json"));
const V2 = JSON.parse(fixture("v2/expected.json"));
const version1 = () => JSON.parse(fixture("v1/plain.localstorage.json"));
const version2 = () => JSON.parse(fixture("v2/backup.json"));
const passwordsOf = (data) =>
  entriesOf(data)
    .map(({ content }) => content.password)
    .sort();

// The fixtures' keys cost what real ones do, so each is derived as seldom as can be.
const { key } = await quickCrypto.open(version2(), V2.passphrase);

async function withDraft(record, content) {
  const context = contextOf(record, "seal");
  const seal = {
    ...JSON.parse(await decrypt(key, record.seal, context)),
    drafts: [{ id: "draft", content }],
  };
  return { ...record, seal: await encrypt(key, padded(JSON.stringify(seal), 256), context) };
}

test("an upgrade that cannot be stored changes nothing, and two tabs then upgrade once", async () => {
  for (const [record, unlock, passwords] of [
    [version1(), { kind: "unlock", secret: V1.passphrase }, V1.entries.map(({ password }) => password)],
    [version2(), { kind: "unlockWithKey", key }, V2.entries.map(({ versions }) => versions[0].password)],
  ]) {
    const store = memoryStore(record);
    const tabs = [startApp(store), startApp(store)];
    store.before = failWrites("QuotaExceededError");
    if (record.version === 1) await refuses(tabs[0].ask(unlock), "storage", /full/);
    else {
      await tabs[0].ask(unlock);
      assert.equal(passwordsOf(tabs[0].app.vault().data), passwords.sort());
      assert.match(tabs[0].context().notice, /full/);
      await tabs[0].app.lock();
    }
    assert.is(store.record, record);
    assert.equal([tabs[0].state(), tabs[0].context().notice], ["locked", ""]);
    store.before = () => {};
    await Promise.all(tabs.map((tab) => tab.ask(unlock)));
    assert.equal([store.record.version, store.writes, store.asides.size], [4, 1, 0]);
    assert.is(tabs.filter((tab) => tab.context().notice.includes("upgraded")).length, 1);
    assert.equal(
      passwordsOf((await quickCrypto.unseal(tabs[1].app.vault().key, store.record)).data),
      passwords.sort(),
    );
  }
});

test("a version 2 vault keeps its draft, its settings, its recovery key and its earlier copy", async () => {
  const store = memoryStore(await withDraft(version2(), { ...EMPTY_CONTENT, password: "unfinished" }));
  store.asides.set(EARLIER_COPY.id, { ...EARLIER_COPY, record: version2() });
  const tab = await unlockedTab(store, V2.passphrase);
  assert.is(tab.draft().content.password, "unfinished");
  const { settings, drafts } = await storedIn(store, V2.recoveryKey);
  assert.equal([settings, drafts.length, tab.context().status.asides], [V2.settings, 1, [EARLIER_COPY]]);
  const { text } = await tab.ask({ kind: "readBackup", source: EARLIER_COPY.id });
  await tab.bringIn([new Blob(text)]);
  assert.is(tab.told.at(-1), "No entry changed.");
});

test("a version 1 vault with a damaged entry upgrades, and the original is kept", async () => {
  const record = version1();
  record.entries[0].ciphertext = flip(record.entries[0].ciphertext);
  const tab = await unlockedTab(memoryStore(record), V1.passphrase);
  const [aside] = tab.store.asides.values();
  assert.equal([entriesOf(tab.data()).length, tab.app.countDamaged(), aside.record], [4, 1, record]);
});

test("an old record left beside its upgrade adds no twin, and goes", async () => {
  const { store } = await unlockedTab(memoryStore(version1()), V1.passphrase);
  store.legacy = JSON.stringify(version1());
  const tab = await unlockedTab(store, V1.passphrase);
  assert.equal([entriesOf(tab.data()).length, store.legacy], [5, null]);
});

test.run();
