import * as assert from "uvu/assert";
import { browserSuite, serve } from "../support/browser.mjs";
import { fillableStorage, vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE } from "../support/tab.mjs";
import { backupOf, fixture, flip, vaultOf } from "../support/vault.mjs";

const test = browserSuite("mishaps");
const THREE = [{ title: "A" }, { title: "B" }, { title: "C" }];

test("bad files each get their own message, and change nothing", async (visit) => {
  const tab = await vaultPage(visit, THREE);
  const [before, backup] = [await tab.storage(), await backupOf(await vaultOf())];
  const files = [
    [backup.slice(0, -9), /This copy of the vault is damaged/],
    ["%PDF-1.7", /not a SecurePass backup/],
    [backup.replace('"version":4', '"version":5'), /newer version/],
  ];
  for (const [file, message] of files) {
    await tab.pick(file);
    await tab.says(message);
    assert.not(await tab.isShown("#import-confirm"));
    await tab.choose("Cancel");
  }
  await tab.pick(backup);
  await tab.fill("#import-secret", "wrong");
  await tab.press("Enter");
  await tab.says(/Wrong passphrase/);
  assert.equal(await tab.storage(), before);
});

test("blocked storage and a host without Web Crypto are named, and the generator works", async (visit) => {
  const blockStorage = () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  };
  for (const [before, message] of [
    [blockStorage, /storage is blocked/],
    [() => delete Crypto.prototype.subtle, /Web Crypto/],
  ]) {
    const tab = await visit({ before });
    await tab.says(message);
    assert.not(await tab.isShown("#create-vault"));
    await tab.click("#generate");
    await tab.click("#copy-generated");
    await tab.says(/Password copied/);
  }
});

test("a write to full storage says so, changes nothing and keeps what was typed", async (visit) => {
  const tab = await vaultPage(visit, THREE, { before: fillableStorage });
  await tab.click("#new-entry");
  await tab.run(() => (window.isFull = true));
  await tab.fill("#entry-title", "Typed");
  await tab.click("#save-entry");
  await tab.says(/storage is full/);
  assert.is(await tab.value("#entry-title"), "Typed");
  await (await (await visit({ beside: tab })).unlock()).lists("A", "B", "C");
  await tab.page.bringToFront();
  await tab.run(() => (window.isFull = false));
  await tab.save({});
  await tab.lists("A", "B", "C", "Typed");
});

test("an old record stays if its upgrade cannot be written, or does not read back whole", async (visit) => {
  const tab = await visit({ before: fillableStorage });
  const local = { "securepass:vault:default": fixture("v1/plain.localstorage.json") };
  await tab.run((items) => void Object.assign(localStorage, items), local);
  await tab.reload();
  await tab.run(() => (window.isFull = true));
  await tab.tryUnlock("orbit-lantern-pebble-42");
  await tab.says(/storage is full/);
  assert.equal((await tab.storage()).local, local);
  await tab.run(() => {
    window.isFull = false;
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      return put.call(this, Array.isArray(value) ? value.slice(1) : value, key);
    };
  });
  await tab.unlock("orbit-lantern-pebble-42");
  assert.equal((await tab.storage()).local, local);
});

test("without IndexedDB the vault lives in localStorage, and moves once there is", async (visit) => {
  const tab = await vaultPage(visit, THREE, {
    before: () => Object.defineProperty(window, "indexedDB", { value: undefined }),
  });
  await tab.pick("title,password\nD,x");
  await tab.confirmImport();
  await tab.add({ title: "E" });
  await tab.click("#undo-import");
  await tab.click("#ask-confirm");
  await tab.lists("A", "B", "C", "E");
  // This tab would write its vault back as soon as the other had moved it.
  await tab.lock();
  const later = await (await visit({ beside: tab })).unlock();
  await later.lists("A", "B", "C", "E");
  assert.equal((await later.storage()).local, {});
});

test("two tabs show each other's changes, keep both edits, and lock on a new passphrase", async (visit) => {
  const one = await vaultPage(visit, THREE, { url: (await serve()).url });
  await one.openEntry("A");
  await one.choose("Edit");
  const two = await (await visit({ beside: one, url: one.page.url() })).unlock();
  await two.openEntry("A");
  await two.choose("Edit");
  await two.save({ title: "A two" });
  await one.lists("A two", "B", "C");
  await one.page.bringToFront();
  await one.save({ title: "A one" });
  await one.says(/also changed elsewhere/);
  await one.says(/Title was changed in two places[\s\S]*A one[\s\S]*A two/);
  await one.click("#open-settings");
  await one.fill("#current-passphrase", PASSPHRASE);
  for (const id of ["#next-passphrase", "#next-confirm"]) await one.fill(id, OTHER_PASSPHRASE);
  await one.click("#change-passphrase");
  await two.says(/outside this tab, so it locked/);
  await two.lists();
});

test("an entry that another tab has put back is not deleted for good", async (visit) => {
  const one = await vaultPage(visit, THREE, { url: (await serve()).url });
  await one.openEntry("A");
  await one.choose("Delete");
  await one.lists("B", "C");
  await one.choose("Trash");
  await one.openEntry("A");
  await one.choose("Delete for good");
  const two = await (await visit({ beside: one, url: one.page.url() })).unlock();
  await two.choose("Trash");
  await two.openEntry("A");
  await two.choose("Put back");
  await two.lists();
  await one.page.bringToFront();
  await one.click("#ask-confirm");
  await one.says(/nothing was deleted/);
});

test("a tab that never hears of the other still cannot overwrite it", async (visit) => {
  // Lets a test hold a tab's save between its read of the store and its write.
  function holdableAndDeaf() {
    BroadcastChannel.prototype.postMessage = () => {};
    const { encrypt } = SubtleCrypto.prototype;
    SubtleCrypto.prototype.encrypt = async function (...given) {
      await window.hold;
      return encrypt.apply(this, given);
    };
  }
  for (const fallback of ["", 'Object.defineProperty(window, "indexedDB", { value: undefined })']) {
    const options = { before: `(${holdableAndDeaf})(); ${fallback}`, url: (await serve()).url };
    const one = await vaultPage(visit, [], options);
    await one.click("#new-entry");
    await one.run(() => {
      window.hold = new Promise((release) => (window.release = release));
    });
    await one.fill("#entry-title", "One");
    await one.click("#save-entry");
    const two = await (await visit({ ...options, beside: one })).unlock();
    await two.add({ title: "Two" });
    await one.page.bringToFront();
    await one.run(() => window.release());
    await one.lists("One", "Two");
  }
});

test("a new vault asks for persistent storage, and writes are strict", async (visit) => {
  const tab = await visit({
    before: () => {
      window.asked = [];
      if (navigator.storage) navigator.storage.persist = async () => window.asked.push("persist");
      const { transaction } = IDBDatabase.prototype;
      IDBDatabase.prototype.transaction = function (table, mode, options) {
        const started = transaction.call(this, table, mode, options);
        if (mode === "readwrite")
          started.addEventListener("complete", () => window.asked.push(started.durability));
        return started;
      };
    },
  });
  await tab.create();
  assert.equal([...new Set(await tab.run(() => window.asked))], ["strict", "persist"]);
});

test("damage: one entry, then the seal, then the whole record", async (visit) => {
  const tab = await vaultPage(visit, THREE);
  async function damage(row, change) {
    await tab.lock();
    await tab.tamper(row, change);
    await tab.reload();
  }
  let broken;
  await damage(1, ([first, ...rest]) => {
    broken = flip(first.data);
    return [{ ...first, data: broken }, ...rest];
  });
  await tab.unlock();
  await tab.says(/1 entry did not open/);
  await tab.add({ title: "D" });
  assert.match(JSON.stringify(await tab.storage()), broken);

  await damage(1, (entries) => entries.slice(1));
  await tab.tryUnlock();
  await tab.says(/by damage or by tampering/);
  await tab.choose("Rescue what decrypts");
  await tab.lists("C", "D");

  await damage(0, () => "not a record");
  await tab.says(/damaged and cannot be read/);
  assert.not(await tab.isShown("#create-vault"));
  assert.match(String(await tab.download(() => tab.choose("Download it as it is"))), /not a record.*"iv"/);
});

test.run();
