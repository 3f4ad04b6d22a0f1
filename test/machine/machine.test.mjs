// The vault's machine: its queue, its lock, failing storage, two tabs and new keys.
import { WHILE_LOCKED, WHILE_UNLOCKED } from "../../src/machine/vault/requests.ts";
import { newDraft } from "../../src/vault/entries/drafts.ts";
import {
  failWrites,
  holdUp,
  leaksOf,
  memoryStore,
  openedWith,
  startApp,
  storedIn,
  storedTitles,
  unlockedTab,
} from "../support/machine.mjs";
import {
  assert,
  PASSPHRASE,
  put,
  quickCrypto,
  refuses,
  suite,
  titlesOf,
  vaultOf,
} from "../support/vault.mjs";

const test = suite("machine");

function typeDraft(tab, title = "half-written") {
  tab.send("EDIT", { draft: newDraft() });
  tab.send("TYPED", { changes: { title } });
}

const draftTitles = ({ drafts }) => drafts.map(({ content }) => content.title);

test("a vault's life passes through every state, and a lock leaves nothing in reach", async () => {
  const tab = startApp();
  await tab.ask({ kind: "create", passphrase: PASSPHRASE });
  await tab.save("top secret");
  await tab.ask({ kind: "import", change: (data) => put(data, "x", { title: "imported secret" }) });
  typeDraft(tab);
  const secrets = /top secret|imported secret|gravel-|half-written/;
  assert.equal(leaksOf(tab, secrets), ["machine", "editing"]);
  await tab.app.lock();
  assert.equal(leaksOf(tab, secrets), []);
  assert.equal(tab.app.machine.getSnapshot().children, {});
  await refuses(tab.save("too late"), "refused", /locked/);
  await refuses(tab.unlock("wrong"), "passphrase");
  assert.equal([...tab.seen].sort(), [
    "importing",
    "loading",
    "locked",
    "locking",
    "saving",
    "unlocked",
    "unlocking",
  ]);
});

test("each request has a state in the chart, under the parent that serves it", () => {
  const { locked, unlocked } = startApp().app.machine.logic.states;
  const actorsIn = (state) => [
    ...state.invoke.map(({ src }) => src),
    ...Object.values(state.states).flatMap(actorsIn),
  ];
  assert.equal(actorsIn(locked).sort(), Object.keys(WHILE_LOCKED).sort());
  assert.equal(actorsIn(unlocked).sort(), Object.keys(WHILE_UNLOCKED).sort());
});

test("a request in the wrong state is refused, and the queue goes on", async () => {
  const tab = await openedWith("a");
  const wrong = (served, others) =>
    Object.keys(others).filter((kind) => !(kind in served) && kind !== "lock");
  for (const kind of wrong(WHILE_UNLOCKED, WHILE_LOCKED))
    await refuses(tab.ask({ kind }), "refused", /already open/);
  await tab.app.lock();
  for (const kind of wrong(WHILE_LOCKED, WHILE_UNLOCKED))
    await refuses(tab.ask({ kind }), "refused", /is locked/);
  await Promise.all([tab.app.lock(), tab.unlock(), tab.save("b")]);
  assert.equal(await storedTitles(tab.store), ["a", "b"]);
});

test("a lock during a save hides the vault at once, and every queued save still finishes", async () => {
  const { store, save, app, state } = await openedWith();
  const jobs = [save("a"), save("b"), app.lock()];
  assert.equal([state(), app.vault()], ["saving", null]);
  await Promise.all(jobs);
  assert.equal([state(), await storedTitles(store)], ["locked", ["a", "b"]]);
});

test("idleness is judged by the wall clock, before new activity counts", async () => {
  for (const [type, jump] of [
    ["TICK", 300_000],
    ["ACTIVITY", 300_000],
    ["TICK", -3_600_000],
  ]) {
    const { send, clock, state, settle, context } = await openedWith();
    for (let turn = 0; turn < 2; turn++) {
      clock.time += 299_000;
      send("ACTIVITY");
    }
    assert.is(state(), "unlocked");
    clock.time += jump;
    send(type);
    await settle();
    assert.equal([state(), context().notice], ["locked", "The vault locked itself while you were away."]);
  }
});

test("time spent waiting for the vault to open is not idleness", async () => {
  const tab = startApp(memoryStore((await vaultOf()).record));
  await tab.settle();
  const unlocked = tab.unlock();
  tab.clock.time += 600_000;
  await unlocked;
  tab.send("TICK");
  assert.is(tab.state(), "unlocked");
});

test("a draft is stored at the next tick, and is no change to back up", async () => {
  const tab = await openedWith("a");
  const { vaultId, revision } = await tab.ask({ kind: "readBackup", source: "vault" });
  await tab.ask({ kind: "noteDownload", vaultId, revision });
  typeDraft(tab);
  tab.send("TICK");
  await tab.settle();
  assert.equal(draftTitles(await storedIn(tab.store)), ["half-written"]);
  assert.is(tab.context().status.downloaded.changes, 0);
  await tab.save("b");
  assert.is(tab.context().status.downloaded.changes, 1);
});

test("with full storage a save says so, and a draft waits in memory, encrypted", async () => {
  const tab = await openedWith("a");
  tab.store.before = failWrites("QuotaExceededError");
  await refuses(tab.save("b"), "storage", /full/);
  assert.equal(titlesOf(tab.data()), ["a"]);
  typeDraft(tab);
  await tab.app.lock();
  assert.equal(leaksOf(tab, /half-written/), []);
  assert.match(tab.context().notice, "could not be stored");
  await refuses(tab.unlock("wrong"), "passphrase");
  await tab.unlock();
  assert.is(tab.draft().content.title, "half-written");
});

test("what is typed while a write finds the key changed is out of reach, and comes back", async () => {
  const tab = await openedWith();
  const other = await unlockedTab(tab.store);
  await other.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "next" });
  const release = holdUp(tab.store);
  const saved = tab.save("stale");
  await tab.pause();
  typeDraft(tab);
  release();
  await refuses(saved, "stale");
  await tab.settle();
  assert.equal([tab.state(), leaksOf(tab, /half-written/)], ["locked", []]);
  assert.match(tab.context().notice, /replaced outside this tab.*could not be stored/);
  await tab.unlock("next");
  await tab.settle();
  assert.equal(draftTitles(await storedIn(tab.store, "next")), ["half-written"]);
});

test("work parked for a vault that was set aside goes into no other, until that vault is brought in", async () => {
  const tab = await openedWith("old");
  typeDraft(tab);
  await startApp(tab.store).ask({ kind: "create", passphrase: "fresh", overwrite: true });
  await tab.app.lock();
  await tab.unlock("fresh");
  assert.equal(tab.app.unfinished().drafts, []);
  const aside = await tab.ask({ kind: "readWhole", source: tab.context().status.asides[0].id });
  await tab.bringIn([aside], { password: PASSPHRASE });
  assert.equal(draftTitles(tab.app.unfinished()), ["half-written"]);
});

test("a store that fails, or holds nonsense, is never taken for no vault", async () => {
  const { store, ask, context } = startApp(memoryStore("nonsense"));
  await refuses(ask({ kind: "create", passphrase: PASSPHRASE }), "refused");
  assert.equal([context().status.kind, store.record], ["unreadable", "nonsense"]);
  store.before = () => Promise.reject(new Error("no answer"));
  await ask({ kind: "refresh" });
  assert.is(context().status.kind, "unavailable");
});

test("two tabs lose no save, and cannot both create a vault", async () => {
  const store = memoryStore();
  const tabs = [startApp(store), startApp(store)];
  const results = await Promise.allSettled(
    tabs.map((tab) => tab.ask({ kind: "create", passphrase: PASSPHRASE })),
  );
  assert.equal(results.map(({ status }) => status).sort(), ["fulfilled", "rejected"]);
  await tabs.find((tab) => tab.state() === "locked").unlock();
  await Promise.all([..."abcdef"].map((title, index) => tabs[index % 2].save(title)));
  assert.equal(await storedTitles(store), [..."abcdef"]);
});

test("a new passphrase means a new key; the old one opens nothing, and other tabs lock", async () => {
  const { store, ask, context } = await openedWith("a");
  const { text: paper } = await ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  for (const kind of ["addRecoveryKey", "rekey"]) await refuses(ask({ kind, secret: paper }), "passphrase");
  await ask({ kind: "import", change: (data) => put(data, "b", { title: "b" }) });
  const other = await unlockedTab(store);
  await refuses(ask({ kind: "rekey", secret: "wrong", passphrase: "next" }), "passphrase");
  const before = context().vault;
  await ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "next" });
  await refuses(quickCrypto.unseal(before.key, store.record), "seal");
  await refuses(storedTitles(store, PASSPHRASE), "passphrase");
  await refuses(other.save("stale"), "stale");
  assert.is(other.app.vault(), null);
  await other.settle();
  assert.equal([other.state(), store.asides.size], ["locked", 0]);
  for (const secret of ["next", paper]) assert.equal(await storedTitles(store, secret), ["a", "b"]);
});

test("another KDF keeps the key, so the recovery key and other tabs go on", async () => {
  const { store, ask, context } = await openedWith("a");
  const { text: recoveryKey } = await ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  const other = await unlockedTab(store);
  await refuses(ask({ kind: "changeKdf", secret: "wrong", kdf: "PBKDF2-SHA-256" }), "passphrase");
  await ask({ kind: "changeKdf", secret: PASSPHRASE, kdf: "PBKDF2-SHA-256" });
  assert.is(context().status.kdf, "PBKDF2-SHA-256");
  await other.save("b");
  assert.is(other.context().status.kdf, "PBKDF2-SHA-256");
  for (const secret of [PASSPHRASE, recoveryKey]) assert.equal(await storedTitles(store, secret), ["a", "b"]);
});

test("a failed passphrase change changes nothing", async () => {
  const { store, ask, save } = await openedWith("a");
  store.before = failWrites("UnknownError");
  await refuses(ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "next" }), "storage", /blocked/);
  store.before = () => {};
  await save("b");
  assert.equal(await storedTitles(store), ["a", "b"]);
});

test("an open vault is written back if storage is cleared", async () => {
  const { store, ask } = await openedWith("a");
  store.record = undefined;
  await ask({ kind: "refresh" });
  assert.equal(await storedTitles(store), ["a"]);
});

test("a rescue is asked for, then stored with a new seal", async () => {
  const { record } = await vaultOf({ title: "a" }, { title: "b" });
  const tab = startApp(memoryStore({ ...record, entries: record.entries.slice(1) }));
  await refuses(tab.unlock(), "seal");
  await tab.unlock(PASSPHRASE, true);
  assert.equal(await storedTitles(tab.store), ["b"]);
});

test.run();
