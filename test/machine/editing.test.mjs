// From the generator to a saved entry: the secret that was used is the secret that is kept.
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import {
  failWrites,
  holdUp,
  leaksOf,
  memoryStore,
  openedWith,
  startApp,
  storedIn,
  unlockedTab,
} from "../support/machine.mjs";
import { assert, backupOf, dataOf, PASSPHRASE, quickCrypto, suite, vaultOf } from "../support/vault.mjs";

const test = suite("editing");
const PIN = { ...DEFAULT_RECIPE, mode: "pin" };
const WORDS = { ...DEFAULT_RECIPE, mode: "passphrase" };
const passwordsOf = (items) => items.map(({ content }) => content.password);
const secretsOf = ({ recent }) => recent.map(({ secret }) => secret);
const exactly = (text) => ({ test: (other) => other.includes(text) });
const storedDrafts = async (store) => passwordsOf((await storedIn(store)).drafts).sort();
const type = (tab, changes) => tab.send("TYPED", { changes });

function copy(tab) {
  const recent = tab.onScreen();
  tab.app.remember(recent);
  return recent.secret;
}

function handOver(tab) {
  const recent = tab.onScreen();
  tab.app.saveSecret(recent);
  return recent.secret;
}

async function sendAndSettle(tab, ...types) {
  for (const type of types) {
    tab.send(type);
    await tab.settle();
  }
}

test("what is saved is the secret as it was at the click, not the passphrase made after it", async () => {
  const tab = startApp();
  const secret = handOver(tab);
  tab.send("RECIPE", { recipe: WORDS });
  const passphrase = copy(tab);
  await tab.ask({ kind: "create", passphrase });
  assert.is(tab.draft().content.password, secret);
  await sendAndSettle(tab, "SAVE");
  const stored = await storedIn(tab.store, passphrase);
  assert.equal([passwordsOf(entriesOf(stored)), stored.drafts, secretsOf(stored)], [[secret], [], [secret]]);
  assert.equal([tab.told.at(-1), tab.state("editing")], ["Saved.", "closed"]);
  assert.equal(tab.guarded, [passphrase, secret]);
});

test("a secret leaves the screen once it is the passphrase, is saved, or is locked in", async () => {
  const tab = startApp();
  const { secret: passphrase } = tab.onScreen();
  await tab.ask({ kind: "create", passphrase });
  assert.is.not(tab.onScreen().secret, passphrase);
  const ways = [() => sendAndSettle(tab, "SAVE"), () => {}, () => tab.send("GENERATE", { recipe: PIN })];
  for (const [index, finish] of ways.entries()) {
    await sendAndSettle(tab, "LEAVE", "DISCARD");
    const secret = handOver(tab);
    await finish();
    await tab.app.lock();
    assert.equal(leaksOf(tab, exactly(secret)), [], `way ${index}`);
    if (index < 2) assert.ok(tab.guarded.includes(secret));
    await tab.unlock(passphrase);
  }
});

test("a secret that was only copied is still the one that is saved after a lock", async () => {
  const tab = startApp();
  await tab.ask({ kind: "create", passphrase: "any" });
  const { secret } = tab.onScreen();
  tab.app.remember(tab.onScreen());
  await tab.app.lock();
  assert.is(handOver(tab), secret);
  await tab.unlock("any");
  assert.is(tab.draft().content.password, secret);
});

test("only typing and Generate change the editor's password, and Generate can be undone", async () => {
  const tab = await openedWith();
  tab.app.edit();
  type(tab, { password: "typed" });
  tab.send("RECIPE", { recipe: PIN });
  await sendAndSettle(tab, "NEW", "TICK", "UNDO_GENERATE");
  assert.is(tab.draft().content.password, "typed");
  tab.send("GENERATE", { recipe: PIN });
  const pin = tab.draft().content.password;
  assert.match(pin, /^\d{6}$/);
  tab.send("GENERATE", { recipe: { ...DEFAULT_RECIPE, length: 1 } });
  assert.equal([tab.draft().content.password, tab.context("editing").error !== ""], [pin, true]);
  await sendAndSettle(tab, "UNDO_GENERATE");
  assert.equal([tab.draft().content.password, tab.draft().content.recipe], ["typed", null]);
  assert.equal(secretsOf(await storedIn(tab.store)), [pin]);
});

test("unlocking leaves the secret on screen, and the usual recipe makes the next one", async () => {
  const first = await openedWith();
  await first.ask({
    kind: "edit",
    change: (all) => ({ ...all, settings: { ...all.settings, recipe: PIN } }),
  });
  const tab = startApp(first.store);
  const { secret } = tab.onScreen();
  await tab.unlock();
  await tab.app.lock();
  assert.is(tab.onScreen().secret, secret);
  tab.send("NEW");
  assert.match(tab.onScreen().secret, /^\d{6}$/);
});

test("a secret that is handed over is a stored draft without a tick, and a reload offers it", async () => {
  const tab = await openedWith();
  const secret = handOver(tab);
  await tab.settle();
  const reloaded = await unlockedTab(tab.store);
  assert.is(reloaded.draft().content.password, secret);
  await sendAndSettle(reloaded, "SAVE");
  assert.equal(await storedDrafts(tab.store), []);
});

test("a second click makes no second draft, and a second secret does not displace the first", async () => {
  const tab = startApp(memoryStore((await vaultOf()).record));
  const [first] = [handOver(tab), handOver(tab)];
  await tab.unlock();
  handOver(tab);
  await tab.settle();
  assert.equal([tab.state("editing"), await storedDrafts(tab.store)], ["open", [first]]);
  tab.send("NEW");
  const second = handOver(tab);
  assert.is(tab.state("editing"), "asking");
  await sendAndSettle(tab, "STAY");
  assert.equal(await storedDrafts(tab.store), [first, second].sort());
  await sendAndSettle(tab, "LEAVE", "DISCARD");
  assert.equal(await storedDrafts(tab.store), [second]);
});

test("a failed save says so and keeps the editor, and typing during a save is not lost", async () => {
  const tab = await openedWith();
  tab.app.edit();
  type(tab, { password: "one" });
  tab.store.before = failWrites("QuotaExceededError");
  await sendAndSettle(tab, "SAVE");
  assert.equal([tab.state("editing"), tab.told], ["open", []]);
  assert.match(tab.context("editing").error, "full");
  const release = holdUp(tab.store);
  tab.send("SAVE");
  type(tab, { password: "two" });
  release();
  await tab.settle();
  assert.equal([tab.state("editing"), passwordsOf(entriesOf(tab.data()))], ["open", ["one"]]);
  await sendAndSettle(tab, "SAVE");
  assert.equal(
    entriesOf(tab.data()).map(({ content, conflicts }) => [content.password, conflicts]),
    [["two", []]],
  );
});

test("Edit during the entry's own save does not open it as it was before", async () => {
  const tab = await openedWith("a");
  tab.app.edit("id0");
  type(tab, { password: "new" });
  tab.send("SAVE");
  tab.app.edit("id0");
  await tab.settle();
  assert.is(tab.draft(), null);
});

test("two tabs' drafts of one entry both last, and their saves merge by field", async () => {
  const one = await openedWith("a");
  const two = await unlockedTab(one.store);
  for (const [tab, changes] of [
    [one, { password: "one", notes: "note" }],
    [two, { password: "two", favourite: true }],
  ]) {
    tab.app.edit("id0");
    type(tab, changes);
    await sendAndSettle(tab, "TICK");
  }
  assert.equal(await storedDrafts(one.store), ["one", "two"]);
  await sendAndSettle(two, "SAVE");
  assert.equal(await storedDrafts(one.store), ["one"]);
  await sendAndSettle(one, "SAVE");
  const [{ content, conflicts }] = entriesOf(await storedIn(one.store));
  assert.equal([content.notes, content.favourite, conflicts], ["note", true, ["password"]]);
  assert.match(one.told.at(-1), "also changed elsewhere");
});

test("a draft that another tab took over and changed is stored again by the tab that still shows it", async () => {
  const notice = (tab) => tab.ask({ kind: "refresh" }).then(() => sendAndSettle(tab, "TICK", "TICK"));
  for (const finish of [notice, (tab) => tab.app.lock()]) {
    const one = await openedWith();
    one.app.edit();
    type(one, { password: "mine" });
    await sendAndSettle(one, "TICK");
    const two = await unlockedTab(one.store);
    type(two, { password: "theirs" });
    await sendAndSettle(two, "SAVE");
    assert.equal(await storedDrafts(one.store), []);
    await finish(one);
    assert.equal(await storedDrafts(one.store), ["mine"]);
  }
});

test("the last 20 secrets leave no trace without a vault, then move into it, and can be cleared", async () => {
  const tab = startApp();
  const copied = Array.from({ length: 22 }, () => {
    tab.send("NEW");
    copy(tab);
    return copy(tab);
  });
  const kept = copied.toReversed().slice(0, 20);
  await sendAndSettle(tab, "TICK");
  assert.equal([secretsOf(tab.app.unfinished()), tab.store.writes], [kept, 0]);
  await tab.ask({ kind: "create", passphrase: PASSPHRASE });
  await tab.settle();
  assert.equal(secretsOf(await storedIn(tab.store)), kept);
  await tab.app.clearRecent(tab.app.unfinished().recent.slice(-1));
  // The one on screen stays there until the user replaces it.
  tab.send("NEW");
  await tab.app.lock();
  assert.equal(
    kept.flatMap((secret) => leaksOf(tab, exactly(secret))),
    [],
  );
  assert.equal(secretsOf(await storedIn(tab.store)), kept.slice(0, -1));
});

test("the vault's passphrase is never a recent secret, however the vault came by it", async () => {
  const fileOf = async (...given) => [new Blob([await backupOf(await quickCrypto.create(...given))])];
  const ways = {
    create: [startApp(), (tab, passphrase) => tab.ask({ kind: "create", passphrase })],
    rekey: [
      await openedWith(),
      (tab, passphrase) => tab.ask({ kind: "rekey", secret: PASSPHRASE, passphrase }),
    ],
    restore: [
      startApp(),
      async (tab, password) => tab.bringIn(await fileOf({ passphrase: password }, dataOf()), { password }),
    ],
    "a later key": [
      await openedWith(),
      async (tab, password) =>
        tab.bringIn(
          [new Blob([await backupOf(await quickCrypto.rekey(tab.app.vault(), PASSPHRASE, password))])],
          { password },
        ),
    ],
    "a file that unlocks": [
      startApp(),
      async (tab, password) => {
        const vault = await quickCrypto.create({ passphrase: password }, dataOf());
        tab.store.record = vault.record;
        await tab.ask({ kind: "refresh" });
        await tab.bringIn([new Blob([await backupOf(vault)])], { password });
      },
    ],
  };
  for (const [way, [tab, take]] of Object.entries(ways)) {
    const other = copy(tab);
    tab.send("NEW");
    const passphrase = copy(tab);
    await tab.settle();
    await take(tab, passphrase);
    await sendAndSettle(tab, "TICK");
    assert.equal(secretsOf(await storedIn(tab.store, passphrase)), [other], way);
    await tab.app.lock();
    assert.equal([leaksOf(tab, exactly(passphrase)), tab.guarded.includes(passphrase)], [[], true], way);
  }
});

test("another vault's passphrase stays a recent secret when its file is merged", async () => {
  const tab = await openedWith();
  const password = copy(tab);
  const theirs = await quickCrypto.create({ passphrase: password }, dataOf({ title: "theirs" }));
  await tab.bringIn([new Blob([await backupOf(theirs)])], { password });
  assert.equal([entriesOf(tab.data()).length, secretsOf(tab.data())], [1, [password]]);
});

test.run();
