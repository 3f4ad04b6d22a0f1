import { readFileSync } from "node:fs";
import { createVaultMachine, visibleVault } from "../../src/machine/machine.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { merge, replace } from "../../src/vault/entries/merge.ts";
import { newRecoveryKey } from "../../src/vault/format/slots.ts";
import { failWrites, memoryStore, reaches, startMachine } from "../support/machine.mjs";
import {
  assert,
  contentsOf,
  fixture,
  flip,
  PASSPHRASE,
  put,
  quickCrypto,
  refuses,
  suite,
  titlesOf,
  vaultOf,
} from "../support/vault.mjs";

const test = suite("machine");
const DRAFT = { id: "draft", content: { ...EMPTY_CONTENT, title: "half-written" } };
const chart = createVaultMachine({}).root.states;

async function opened(...titles) {
  const store = memoryStore((await vaultOf(...titles.map((title) => ({ title })))).record);
  return { store, ...(await secondTab(store)) };
}

async function secondTab(store) {
  const tab = startMachine(store);
  await tab.unlock(PASSPHRASE);
  return tab;
}

const storedTitles = async (store, secret = PASSPHRASE) =>
  titlesOf((await quickCrypto.open(store.record, secret, false)).contents);

test("a vault's life passes through every state, and a lock leaves nothing in reach", async () => {
  const tab = startMachine(memoryStore());
  await tab.ask({ kind: "create", passphrase: PASSPHRASE });
  await tab.save("top secret");
  await tab.ask({ kind: "import", change: (contents) => put(contents, "x", { title: "imported secret" }) });
  tab.actor.send({ type: "TYPED", draft: DRAFT });
  assert.ok(reaches(tab.context(), /top secret/));
  await tab.ask({ kind: "lock" });
  assert.not(reaches(tab.actor.getSnapshot().context, /secret|gravel|half-written/));
  assert.equal(tab.actor.getSnapshot().children, {});
  await refuses(tab.save("too late"), "refused", /locked/);
  await refuses(tab.unlock("wrong"), "passphrase");
  // `settling` is passed within one step, so no observer sees it.
  assert.equal([...tab.seen, "settling"].sort(), Object.keys(chart).sort());
});

test("the chart in the docs has exactly the machine's transitions", () => {
  const inMachine = Object.values(chart).flatMap((state) =>
    [...[...state.transitions.values()].flat(), ...(state.always ?? [])].flatMap(({ target = [] }) =>
      target.map(({ key }) => `${state.key} --> ${key}`),
    ),
  );
  const inDocs = readFileSync("docs/architecture.md", "utf8").match(/(\w+|\[\*\]) --> \w+/g);
  assert.equal(inDocs.sort(), [`[*] --> ${createVaultMachine({}).config.initial}`, ...inMachine].sort());
});

test("a lock during a save hides the vault at once, and every queued save still finishes", async () => {
  const { store, save, ask, context, state } = await opened();
  const jobs = [save("a"), save("b"), ask({ kind: "lock" })];
  assert.equal([state(), visibleVault(context())], ["saving", null]);
  await Promise.all(jobs);
  assert.equal([state(), await storedTitles(store)], ["locked", ["a", "b"]]);
});

test("idleness is judged by the wall clock, before new activity counts", async () => {
  for (const [type, jump] of [
    ["TICK", 300_000],
    ["ACTIVITY", 300_000],
    ["TICK", -3_600_000],
  ]) {
    const { actor, clock, state, settle, context } = await opened();
    for (let turn = 0; turn < 2; turn++) {
      clock.time += 299_000;
      actor.send({ type: "ACTIVITY" });
    }
    assert.is(state(), "unlocked");
    clock.time += jump;
    actor.send({ type });
    await settle();
    assert.equal([state(), context().notice], ["locked", "The vault locked itself while you were away."]);
  }
});

test("a draft is stored at the next tick, and is no change to back up", async () => {
  const { store, actor, settle, context } = await opened();
  actor.send({ type: "TYPED", draft: DRAFT });
  actor.send({ type: "TICK" });
  await settle();
  assert.equal([(await secondTab(store)).contents().drafts, context().found.notBackedUp], [[DRAFT], 0]);
});

test("with full storage a save says so, and a draft waits in memory, encrypted", async () => {
  const { store, actor, save, ask, unlock, context, contents } = await opened("a");
  store.before = failWrites("QuotaExceededError");
  await refuses(save("b"), "storage", /full/);
  assert.equal(titlesOf(contents()), ["a"]);
  actor.send({ type: "TYPED", draft: DRAFT });
  await ask({ kind: "lock" });
  assert.not(reaches(context(), /half-written/));
  await refuses(unlock("wrong"), "passphrase");
  await unlock(PASSPHRASE);
  assert.equal(context().draft, DRAFT);
});

test("a store that fails, or holds nonsense, is never taken for no vault", async () => {
  const store = memoryStore("nonsense");
  const { ask, settle, context } = startMachine(store);
  await refuses(ask({ kind: "create", passphrase: PASSPHRASE }), "refused");
  assert.equal([context().found.kind, store.record], ["unreadable", "nonsense"]);
  store.before = () => Promise.reject(new Error("no answer"));
  await settle();
  assert.is(context().found.kind, "unavailable");
});

test("two tabs lose no save, and cannot both create a vault", async () => {
  const store = memoryStore();
  const tabs = [startMachine(store), startMachine(store)];
  const results = await Promise.allSettled(
    tabs.map((tab) => tab.ask({ kind: "create", passphrase: PASSPHRASE })),
  );
  assert.equal(results.map(({ status }) => status).sort(), ["fulfilled", "rejected"]);
  await tabs.find((tab) => tab.state() === "locked").unlock(PASSPHRASE);
  await Promise.all([..."abcdef"].map((title, index) => tabs[index % 2].save(title)));
  assert.equal(await storedTitles(store), [..."abcdef"]);
});

test("a new passphrase means a new key; the old one opens nothing, and other tabs lock", async () => {
  const { store, ask, context } = await opened("a");
  const [oldKey, newKey] = [newRecoveryKey(), newRecoveryKey()];
  await ask({ kind: "rekey", secret: PASSPHRASE, recoveryKey: oldKey });
  await refuses(ask({ kind: "rekey", secret: oldKey, recoveryKey: newKey }), "passphrase");
  await ask({ kind: "import", change: (contents) => put(contents, "b", { title: "b" }) });
  const other = await secondTab(store);
  await refuses(ask({ kind: "rekey", secret: "wrong", passphrase: "next" }), "passphrase");
  const before = context().vault;
  await ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "next", recoveryKey: newKey });
  await refuses(quickCrypto.unseal(before.key, store.record), "seal");
  for (const secret of [PASSPHRASE, oldKey]) await refuses(storedTitles(store, secret), "passphrase");
  await refuses(other.save("stale"), "stale");
  assert.equal([other.state(), store.earlier], ["locked", undefined]);
  for (const secret of ["next", newKey]) assert.equal(await storedTitles(store, secret), ["a", "b"]);
});

test("a failed passphrase change changes nothing", async () => {
  const { store, ask, save } = await opened("a");
  store.before = failWrites("UnknownError");
  await refuses(ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "next" }), "storage", /blocked/);
  store.before = () => {};
  await save("b");
  assert.equal(await storedTitles(store), ["a", "b"]);
});

test("undoing a merge or a replacement keeps what was done since", async () => {
  const theirs = put(put(contentsOf({ title: "a" }), "id0", { title: "theirs" }), "new", { title: "added" });
  for (const combine of [merge, replace]) {
    const { store, ask, save } = await opened("a", "b");
    await ask({ kind: "import", change: (contents) => combine(contents, theirs) });
    await save("since");
    const reloaded = await secondTab(store);
    await reloaded.ask({ kind: "undoImport" });
    assert.equal(
      [await storedTitles(store), reloaded.context().found.hasEarlier],
      [["a", "b", "since"], false],
    );
    await refuses(ask({ kind: "undoImport" }), "refused");
  }
});

test("a damaged earlier copy is not gone back to", async () => {
  const { store, ask } = await opened("a");
  await ask({ kind: "import", change: (contents) => put(contents, "b", { title: "b" }) });
  store.earlier.record = { ...store.earlier.record, entries: [] };
  await refuses(ask({ kind: "undoImport" }), "damaged");
  assert.equal(await storedTitles(store), ["a", "b"]);
});

test("starting anew keeps the forgotten vault, and undo cannot shut the user out of the new one", async () => {
  const store = memoryStore((await vaultOf({ title: "forgotten" })).record);
  const tab = startMachine(store);
  await tab.ask({ kind: "create", passphrase: "fresh", overwrite: true });
  await tab.save("new");
  await refuses(tab.ask({ kind: "undoImport" }), "refused");
  assert.equal(
    [await storedTitles(store.earlier), await storedTitles(store, "fresh")],
    [["forgotten"], ["new"]],
  );
});

test("an open vault is written back if storage is cleared", async () => {
  const { store, settle } = await opened("a");
  store.record = undefined;
  await settle();
  assert.equal(await storedTitles(store), ["a"]);
});

test("a rescue is asked for, then stored with a new seal", async () => {
  const { record } = await vaultOf({ title: "a" }, { title: "b" });
  const store = memoryStore({ ...record, entries: record.entries.slice(1) });
  const tab = startMachine(store);
  await refuses(tab.unlock(PASSPHRASE), "seal");
  await tab.unlock(PASSPHRASE, true);
  assert.equal(await storedTitles(store), ["b"]);
});

test("a version 1 vault with a damaged entry upgrades, and the original is kept", async () => {
  const record = JSON.parse(fixture("v1/plain.localstorage.json"));
  record.entries[0].ciphertext = flip(record.entries[0].ciphertext);
  const store = memoryStore(record);
  const tab = startMachine(store);
  await tab.unlock("orbit-lantern-pebble-42");
  assert.equal(
    [tab.contents().entries.size, tab.context().vault.damaged.length, store.earlier.record],
    [4, 1, record],
  );
});

test.run();
