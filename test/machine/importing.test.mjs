// Files coming in, taking them back, and vaults that another takes the place of.

import { deleteForGood } from "../../src/vault/entries/tidying.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import {
  failWrites,
  leaksOf,
  memoryStore,
  openedWith,
  startApp,
  storedTitles,
  unlockedTab,
} from "../support/machine.mjs";
import { assert, backupOf, PASSPHRASE, refuses, suite, vaultOf } from "../support/vault.mjs";

const test = suite("importing");
const CSV = new File(
  ["name,url,username,password\nSite,https://example.org,me,from-the-file\n"],
  "logins.csv",
);
const fileOf = async ({ record }) => new Blob([await backupOf({ record })]);
const deviceLike = ({ store }) => unlockedTab(memoryStore(store.record));
const previewOf = (tab) => tab.context("importing").preview;

test("undoing a merge or a replacement keeps what was done since, and can itself be undone", async () => {
  for (const [replace, imported] of [
    [false, ["added", "b", "mine", "theirs"]],
    [true, ["added", "b", "theirs"]],
  ]) {
    const tab = await openedWith("a", "b");
    const device = await deviceLike(tab);
    await device.save("theirs", "id0");
    await device.save("added");
    await tab.save("mine");
    await tab.bringIn([await fileOf(device.store)], { replace });
    assert.equal(await storedTitles(tab.store), imported);
    assert.is(tab.told.at(-1), `Imported 1 entry, and changed ${replace ? 2 : 1}.`);
    await tab.save("since");
    const reloaded = await unlockedTab(tab.store);
    await reloaded.ask({ kind: "undoImport" });
    assert.equal(await storedTitles(tab.store), ["a", "b", "mine", "since"]);
    assert.equal([entriesOf(reloaded.data()).length, reloaded.data().undo.isRedo], [5, true]);
    await tab.ask({ kind: "undoImport" });
    assert.equal(await storedTitles(tab.store), [...imported, "since"].sort());
  }
});

test("an undo that is damaged or missing changes nothing", async () => {
  const tab = await openedWith("a");
  await refuses(tab.ask({ kind: "undoImport" }), "refused");
  await tab.bringIn([CSV]);
  const { record } = tab.store;
  const reloaded = await unlockedTab(
    memoryStore({ ...record, undo: { ...record.undo, data: record.seal.data } }),
  );
  await refuses(reloaded.ask({ kind: "undoImport" }), "refused");
  assert.equal(await storedTitles(reloaded.store), ["Site", "a"]);
});

test("what was deleted for good is offered, and comes back only if asked for", async () => {
  const tab = await openedWith("a");
  const file = await fileOf(tab.store);
  await tab.ask({ kind: "edit", change: deleteForGood(entriesOf(tab.data())) });
  await tab.preview([file]);
  assert.is(previewOf(tab).erasedHere.length, 1);
  await tab.bringIn([file]);
  assert.equal(await storedTitles(tab.store), []);
  await tab.bringIn([file], { bringBack: true });
  assert.equal(await storedTitles(tab.store), ["a"]);
});

test("files under our key need no passphrase and come in together; another waits its turn", async () => {
  const tab = await openedWith("a");
  const files = [];
  for (const title of ["b", "c"]) {
    const device = await deviceLike(tab);
    await device.save(title);
    files.push(await fileOf(device.store), CSV);
  }
  await tab.bringIn(files.slice(0, 3));
  assert.equal([await storedTitles(tab.store), previewOf(tab).kind], [["a", "b", "c"], "foreign"]);
  tab.send("CONFIRM");
  tab.send("CONFIRM");
  await tab.settle();
  assert.equal([await storedTitles(tab.store), tab.state("importing")], [["Site", "a", "b", "c"], "closed"]);
  assert.match(tab.told.at(-1), /^Imported 1 entry. Now delete .*: logins.csv$/);
});

test("a locked vault opens by its own file's passphrase, and is merged, not replaced", async () => {
  const first = await openedWith("a");
  const file = await fileOf(first.store);
  await first.save("newer");
  const tab = startApp(first.store);
  await tab.preview([file], { password: PASSPHRASE });
  assert.equal([tab.state(), previewOf(tab).kind], ["unlocked", "merge"]);
});

test("a later key is taken by hand and said so, even across a lock; an earlier one is not", async () => {
  const tab = await openedWith("a");
  const earlier = await fileOf(tab.store);
  const device = await deviceLike(tab);
  await device.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "next" });
  await tab.save("mine");
  await tab.preview([await fileOf(device.store)]);
  assert.is(previewOf(tab).kind, "secret");
  await tab.preview([await fileOf(device.store)], { password: "next" });
  assert.is(previewOf(tab).relation, "later");
  tab.send("CONFIRM");
  await tab.app.lock();
  await tab.settle();
  assert.match(tab.told.at(-1), "unlock with the passphrase that you have just typed");
  await refuses(tab.unlock(), "passphrase");
  await tab.unlock("next");
  await tab.bringIn([earlier]);
  assert.is(tab.told.at(-1), "No entry changed.");
  assert.equal(await storedTitles(tab.store, "next"), ["a", "mine"]);
});

test("a change of KDF stays on its device, and a recovery key arrives with the second of two files", async () => {
  const tab = await openedWith("a");
  const device = await deviceLike(tab);
  await device.ask({ kind: "changeKdf", secret: PASSPHRASE, kdf: "PBKDF2-SHA-256" });
  const { text, name } = await device.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  await tab.bringIn([await fileOf(tab.store), await fileOf(device.store)]);
  assert.equal([tab.context().status.kdf, tab.state("importing")], ["Argon2id", "closed"]);
  assert.match(tab.context().notice, name);
  assert.equal(await storedTitles(tab.store, text), ["a"]);
});

test("a failed import says so, also once its dialog has closed", async () => {
  const tab = await openedWith();
  tab.store.before = failWrites("QuotaExceededError");
  await tab.bringIn([CSV]);
  assert.equal([tab.state("importing"), tab.told], ["previewing", []]);
  assert.match(tab.context("importing").error, "full");
  tab.send("CONFIRM");
  tab.send("CANCEL");
  await tab.settle();
  assert.match(tab.told.join(), /^The import failed.*full/);
});

test("an opened file closes at a lock, and when idle with no vault", async () => {
  const file = await fileOf(await vaultOf({ password: "in-the-file" }));
  const idle = (tab) => {
    tab.clock.time += 300_000;
    tab.send("ACTIVITY");
  };
  for (const tab of [startApp(), await openedWith()]) {
    for (const leave of [idle, () => tab.app.lock()]) {
      await tab.preview([file], { password: PASSPHRASE });
      assert.ok(leaksOf(tab, /in-the-file/).includes("importing"));
      await leave(tab);
      await tab.settle();
      assert.equal(leaksOf(tab, /in-the-file|gravel-/), []);
    }
  }
});

test("a file waits for a vault, and a preview follows a vault that opens behind it", async () => {
  for (const events of [["LATER"], []]) {
    const tab = startApp();
    await tab.preview([CSV]);
    assert.is(previewOf(tab).kind, "needsVault");
    for (const type of events) tab.send(type);
    await tab.ask({ kind: "create", passphrase: PASSPHRASE });
    await tab.settle();
    assert.is(previewOf(tab).kind, "foreign");
  }
});

test("an import keeps what this tab or another saved after its preview", async () => {
  for (const isOtherTab of [false, true]) {
    const tab = await openedWith("a");
    await tab.preview([CSV]);
    await (isOtherTab ? await unlockedTab(tab.store) : tab).save("since");
    tab.send("CONFIRM");
    await tab.settle();
    assert.equal(await storedTitles(tab.store), ["Site", "a", "since"]);
  }
});

test("a restore does not replace a vault that another tab made after the preview", async () => {
  const tab = startApp();
  await tab.preview([await fileOf(await vaultOf({ title: "a" }))], { password: PASSPHRASE });
  await startApp(tab.store).ask({ kind: "create", passphrase: "other" });
  tab.send("CONFIRM");
  await tab.settle();
  assert.equal([await storedTitles(tab.store, "other"), tab.told], [[], []]);
});

test("a vault that was set aside outlasts imports, undo and further fresh starts, until it is discarded", async () => {
  const tab = startApp(memoryStore((await vaultOf({ title: "forgotten" })).record));
  await tab.ask({ kind: "create", passphrase: "fresh", overwrite: true });
  await tab.save("new");
  await refuses(tab.ask({ kind: "undoImport" }), "refused");
  await tab.bringIn([CSV]);
  await tab.ask({ kind: "undoImport" });
  await tab.app.lock();
  await tab.bringIn([await fileOf(await vaultOf({ title: "restored" }))], { password: PASSPHRASE });
  const [first, second] = tab.store.asides.values();
  assert.equal(
    [await storedTitles(first), await storedTitles(second, "fresh"), await storedTitles(tab.store)],
    [["forgotten"], ["new"], ["restored"]],
  );
  await tab.app.lock();
  await refuses(tab.ask({ kind: "discardAside", id: first.id }), "refused");
  await tab.unlock();
  await tab.ask({ kind: "discardAside", id: first.id });
  assert.equal(tab.context().status.asides, [{ id: second.id, name: second.name, at: tab.clock.time }]);
  await refuses(tab.ask({ kind: "readBackup", source: first.id }), "refused");
});

test("a spare copy can be restored, and is set aside if a new vault takes its place", async () => {
  const { record: spare } = await vaultOf({ title: "spare" });
  const [restoring, creating] = [0, 1].map(() => startApp(Object.assign(memoryStore(), { spare })));
  const { text } = await restoring.ask({ kind: "readBackup", source: "spare" });
  assert.ok(restoring.context().status.hasSpare);
  await restoring.bringIn([new Blob(text)], { password: PASSPHRASE });
  assert.equal([await storedTitles(restoring.store), restoring.store.asides.size], [["spare"], 0]);
  await creating.ask({ kind: "create", passphrase: "fresh" });
  assert.equal(await storedTitles([...creating.store.asides.values()][0]), ["spare"]);
});

test.run();
