// The linked folder's chart and rounds, on a folder in memory that can fail in every way.
import { MAX_FILE_BYTES } from "../../src/vault/entries/limits.ts";
import { fakeFolder, vaultWith } from "../support/fake-folder.mjs";
import { memoryStore, startApp, storedIn } from "../support/machine.mjs";
import { OTHER_PASSPHRASE, until } from "../support/tab.mjs";
import { assert, backupOf, flip, PASSPHRASE, refuses, suite, titlesOf, vaultOf } from "../support/vault.mjs";

const test = suite("syncing");

const deviceAt = (folder, store = memoryStore()) =>
  startApp(store, { canLink: true, pickFolder: async () => folder });

async function act(tab, type, more) {
  tab.send(type, more);
  await tab.settle();
}

/** Enough rounds for every change to reach everyone. */
async function rounds(...tabs) {
  for (let pass = 0; pass < 3; pass++) for (const tab of tabs) await act(tab, "TICK");
}

async function holding(folder, title) {
  const tab = deviceAt(folder, memoryStore((await vaultWith(title)).record));
  await tab.unlock();
  await act(tab, "LINK");
  await rounds(tab);
  return tab;
}

async function joined(folder, secret = PASSPHRASE) {
  const tab = deviceAt(folder);
  await tab.settle();
  await act(tab, "LINK");
  await act(tab, "JOIN", { secret });
  return tab;
}

async function pair() {
  const folder = fakeFolder();
  const first = await holding(folder, "Bank");
  const second = await joined(folder);
  await rounds(first, second);
  return { folder, first, second };
}

async function takeNewKey(tab, secret, choice) {
  await act(tab, "NEW_KEY");
  await act(tab, "JOIN", { secret });
  if (!choice) return;
  await act(tab, "CHOOSE", { choices: choice });
  await act(tab, "CONFIRM");
}

const titles = (tab) => titlesOf(tab.data());
const fileOf = (tab) => tab.store.link.fileName;
const listed = (tab) => tab.context("syncing").round.files;
const roles = (tab) => Object.fromEntries(listed(tab).map(({ name, role }) => [name, role]));
const problemOf = (tab) => tab.context("syncing").problem?.message;
const titlesIn = async (folder, name, secret) =>
  titlesOf(await storedIn({ record: JSON.parse(folder.files.get(name)) }, secret));

test("edits cross, and then nothing is written, even by an unlock", async () => {
  const { folder, first, second } = await pair();
  await Promise.all([first.save("Mail"), second.save("Shop")]);
  await rounds(first, second);
  for (const tab of [first, second]) assert.equal(titles(tab), ["Bank", "Mail", "Shop"]);
  const writes = () => [folder.writes, first.store.writes, second.store.writes];
  const before = writes();
  await first.app.lock();
  await rounds(first);
  await first.unlock();
  await rounds(first, second);
  assert.equal(writes(), before);
  assert.equal(roles(first), { [fileOf(first)]: "own", [fileOf(second)]: "merged" });
});

test("arriving changes do not put off the auto-lock", async () => {
  const { first, second } = await pair();
  const half = second.data().settings.lockMinutes * 30_000;
  second.clock.time += half;
  await first.save("Mail");
  await rounds(first, second);
  assert.equal(titles(second), ["Bank", "Mail"]);
  second.clock.time += half;
  await act(second, "TICK");
  assert.is(second.state(), "locked");
});

test("an edit reaches the folder after a lock, and after a close at the next load", async () => {
  const folder = fakeFolder();
  const tab = await holding(folder, "Bank");
  await Promise.all([tab.save("Mail"), tab.app.lock()]);
  await rounds(tab);
  assert.equal(await titlesIn(folder, fileOf(tab)), ["Bank", "Mail"]);
  await tab.unlock();
  await tab.settle();
  await tab.save("Shop");
  tab.app.stop();
  await rounds(deviceAt(folder, tab.store));
  assert.equal(await titlesIn(folder, fileOf(tab)), ["Bank", "Mail", "Shop"]);
});

test("a cloned profile takes a file of its own, and a conflict copy is merged", async () => {
  const folder = fakeFolder();
  const tab = await holding(folder, "Bank");
  const clone = deviceAt(folder, Object.assign(memoryStore(tab.store.record), { link: tab.store.link }));
  await clone.unlock();
  await tab.save("Mail");
  await rounds(tab);
  await clone.save("Shop");
  await rounds(clone);
  assert.is.not(fileOf(clone), fileOf(tab));
  assert.equal(await titlesIn(folder, fileOf(tab)), ["Bank", "Mail"]);
  folder.files.set("securepass-test (Kopie mit Konflikt).json", folder.files.get(fileOf(clone)));
  folder.files.delete(fileOf(clone));
  await rounds(tab);
  assert.equal(titles(tab), ["Bank", "Mail", "Shop"]);
});

for (const keep of ["theirs", "ours"]) {
  test(`of two passphrases made apart, the owner keeps ${keep}, and no edit is lost`, async () => {
    const { folder, first, second } = await pair();
    const passphrases = { ours: OTHER_PASSPHRASE, theirs: "a third passphrase" };
    folder.permission = "prompt";
    for (const [tab, passphrase] of [
      [first, passphrases.ours],
      [second, passphrases.theirs],
    ]) {
      await tab.ask({ kind: "rekey", secret: PASSPHRASE, passphrase });
      await tab.save(passphrase);
    }
    await rounds(first, second);
    folder.permission = "granted";
    await rounds(first, second);
    assert.equal([roles(first)[fileOf(second)], roles(second)[fileOf(first)]], ["rival", "rival"]);
    assert.equal([titles(first).length, first.app.syncStatus().state], [2, "unmerged"]);
    await takeNewKey(first, passphrases.theirs, { keep, ownPassphrase: passphrases.ours });
    await rounds(first, second);
    if (keep === "ours") await takeNewKey(second, passphrases.ours);
    await rounds(second, first);
    for (const name of folder.files.keys())
      assert.equal(
        await titlesIn(folder, name, passphrases[keep]),
        ["Bank", ...Object.values(passphrases)].sort(),
      );
    for (const tab of [first, second]) assert.is(tab.app.syncStatus().state, "upToDate");
  });
}

/** The owner's device and a stolen one each change the passphrase, and the thief also makes a recovery key. */
async function robbed() {
  const { folder, first: owner, second: thief } = await pair();
  const { text: paper } = await owner.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  await rounds(owner, thief);
  folder.permission = "prompt";
  await owner.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: OTHER_PASSPHRASE });
  thief.clock.time += 1000;
  const { text: thiefsPaper } = await thief.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  await thief.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: "the thief's" });
  await rounds(owner, thief);
  folder.permission = "granted";
  await rounds(owner, thief);
  return { owner, thief, paper, thiefsPaper };
}

test("a rival that the owner opens by a recovery key gives neither its passphrase nor its recovery key", async () => {
  const { owner, paper, thiefsPaper } = await robbed();
  await takeNewKey(owner, paper, { keep: "theirs", ownPassphrase: OTHER_PASSPHRASE });
  for (const secret of ["the thief's", thiefsPaper])
    await refuses(storedIn(owner.store, secret), "passphrase");
  for (const secret of [OTHER_PASSPHRASE, paper])
    assert.equal(titlesOf(await storedIn(owner.store, secret)), ["Bank"]);
  assert.is(owner.store.record.key.reason, "settled");
});

test("a rival key that is left alone stays so, whatever is written under it", async () => {
  const { owner, thief } = await robbed();
  await act(owner, "IGNORE", { file: owner.app.syncStatus().files[0] });
  await thief.save("Junk");
  await rounds(thief, owner);
  assert.equal([owner.app.syncStatus().state, titles(owner)], ["upToDate", ["Bank"]]);
});

test("removing a recovery key on a device that is behind does not offer the old passphrase as the newer", async () => {
  const { folder, first, second } = await pair();
  await first.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  await rounds(first, second);
  folder.permission = "prompt";
  first.clock.time += 1000;
  await first.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: OTHER_PASSPHRASE });
  second.clock.time += 2000;
  await second.ask({
    kind: "rekey",
    secret: PASSPHRASE,
    removedIds: [second.context().status.recoveryKeys[0].id],
  });
  await rounds(first, second);
  folder.permission = "granted";
  await rounds(first, second);
  await takeNewKey(first, PASSPHRASE);
  await takeNewKey(second, OTHER_PASSPHRASE);
  assert.equal(
    [first, second].map((tab) => tab.context("importing").preview.keep),
    ["ours", "theirs"],
  );
});

test("a device that is behind writes nothing more, and takes the new passphrase on its lock screen", async () => {
  const { folder, first, second } = await pair();
  await first.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: OTHER_PASSPHRASE });
  await rounds(first, second);
  const writes = folder.writes;
  await second.save("Late");
  await rounds(second);
  await second.app.lock();
  await rounds(second);
  assert.equal([folder.writes, second.app.syncStatus().files.length], [writes, 1]);
  await refuses(second.app.unlock("wrong"), "passphrase");
  await second.app.unlock(OTHER_PASSPHRASE);
  await rounds(second, first);
  assert.equal([titles(first), folder.files.size], [["Bank", "Late"], 2]);
});

test("a new recovery key and another KDF ask nothing of other devices", async () => {
  const { first, second } = await pair();
  const { text: paper, name } = await first.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  await first.ask({ kind: "changeKdf", secret: PASSPHRASE, kdf: "PBKDF2-SHA-256" });
  await rounds(first, second);
  assert.equal([second.context().status.kdf, second.app.syncStatus().state], ["Argon2id", "upToDate"]);
  assert.match(second.context().notice, name);
  for (const secret of [PASSPHRASE, paper])
    assert.equal(titlesOf(await storedIn(second.store, secret)), ["Bank"]);
});

test("only files that may be ours are opened, another's JSON only once, and iCloud's placeholder is named", async () => {
  const folder = fakeFolder();
  for (const name of ["holiday.mp4", "notes.txt", "shopping.json", "securepass.html"])
    folder.files.set(name, "{}");
  const tab = await holding(folder, "Bank");
  folder.reads.length = 0;
  await rounds(tab);
  assert.equal([...new Set(folder.reads)], [fileOf(tab)]);
  assert.equal([...folder.opened].sort(), [fileOf(tab), "shopping.json"]);
  folder.files.set(".securepass-safari-mac-123456.json.icloud", "bplist");
  await rounds(tab);
  const { state, files } = tab.app.syncStatus();
  assert.equal(
    [state, files[0].name, files[0].role],
    ["unmerged", "securepass-safari-mac-123456.json", "notDownloaded"],
  );
});

test("our own file is written again under its name, wherever a write was cut short", async () => {
  const folder = fakeFolder();
  const tab = await holding(folder, "Bank");
  const name = fileOf(tab);
  await tab.app.lock();
  for (const length of [0, 1, 10, 19, 25, 400, -2]) {
    folder.files.set(name, folder.files.get(name).slice(0, length));
    await rounds(tab);
    assert.equal([[...folder.files.keys()], await titlesIn(folder, name)], [[name], ["Bank"]]);
  }
});

test("another vault is merged in and set aside, or kept apart", async () => {
  const { folder, first } = await pair();
  const apart = await holding(folder, "Apart");
  const merging = await holding(folder, "Mine");
  await act(merging, "PICK_VAULT", { files: merging.context("syncing").offer.vaults[0] });
  await act(merging, "JOIN", { secret: PASSPHRASE });
  await act(apart, "KEEP_APART");
  await rounds(apart, merging, first);
  assert.equal(titles(first), ["Bank", "Mine"]);
  assert.is(merging.store.asides.size, 1);
  assert.equal(await titlesIn(folder, fileOf(apart)), ["Apart"]);
  assert.equal(Object.values(roles(apart)).sort(), ["ignored", "ignored", "ignored", "own"]);
  assert.equal([roles(first)[fileOf(apart)], first.app.syncStatus().state], ["otherVault", "unmerged"]);
  first.send("IGNORE", { file: first.app.syncStatus().files[0] });
  await until(
    () => "the other vault to be left alone",
    async () => (await rounds(first)) ?? first.app.syncStatus().state === "upToDate",
  );
});

const changed = (text, change) => {
  const record = JSON.parse(text);
  change(record);
  return JSON.stringify(record);
};

/** What becomes of a good file's text, and the role that it is then listed with. */
const BAD_FILES = {
  empty: [() => "", "empty"],
  half: [(text) => text.slice(0, 300), "damaged"],
  zeros: [(text) => "\0".repeat(text.length), undefined],
  foreign: [() => '{"shopping":[]}', undefined],
  "another vault's": [async () => backupOf(await vaultOf()), "otherVault"],
  newer: [(text) => changed(text, (record) => Object.assign(record, { version: 5 })), "newer"],
  oversized: [(text) => Object.assign(new String(text), { size: MAX_FILE_BYTES + 1 }), "oversized"],
  unsealed: [(text) => changed(text, (record) => Object.assign(record, { seal: null })), "damaged"],
  shortened: [(text) => changed(text, ({ entries }) => entries.pop()), "damaged"],
  nulled: [(text) => changed(text, ({ entries, slots }) => entries.push(null) + slots.push(null)), "damaged"],
  flipped: [
    (text) => changed(text, ({ entries: [, box] }) => Object.assign(box, { data: flip(box.data) })),
    "damaged",
  ],
};

for (const [kind, [spoil, role]] of Object.entries(BAD_FILES)) {
  test(`a file that is ${kind} is left alone, blocks nothing, and is merged once it is whole`, async () => {
    const { folder, first, second } = await pair();
    await second.save("Shop");
    await rounds(second);
    second.app.stop();
    const good = folder.files.get(fileOf(second));
    const bad = await spoil(good);
    folder.files.set(fileOf(second), bad);
    await first.save("Mail");
    await rounds(first);
    assert.is(roles(first)[fileOf(second)], role);
    assert.is(folder.files.get(fileOf(second)), bad);
    assert.equal(await titlesIn(folder, fileOf(first)), ["Bank", "Mail"]);
    folder.files.set(fileOf(second), good);
    await rounds(first);
    assert.equal(titles(first), ["Bank", "Mail", "Shop"]);
  });

  test(`if our own file turns out ${kind}, the folder gets a whole one`, async () => {
    const folder = fakeFolder();
    const tab = await holding(folder, "Bank");
    await tab.save("Mail");
    await rounds(tab);
    const name = fileOf(tab);
    const bad = await spoil(folder.files.get(name));
    folder.files.set(name, bad);
    await tab.save("Shop");
    await rounds(tab);
    assert.equal(await titlesIn(folder, fileOf(tab)), ["Bank", "Mail", "Shop"]);
    if (role !== "empty" && role !== "damaged") assert.is(folder.files.get(name), bad, "it may be another's");
  });
}

test("a new device passes over a damaged file, and says why a folder has no vault for it", async () => {
  const { folder, second } = await pair();
  folder.files.set(fileOf(second), BAD_FILES.shortened[0](folder.files.get(fileOf(second))));
  assert.equal(titles(await joined(folder)), ["Bank"]);
  const good = await backupOf(await vaultOf());
  for (const [kind, message] of Object.entries({ half: /no whole vault/, newer: /newer version/ })) {
    const other = fakeFolder();
    other.files.set("file.json", BAD_FILES[kind][0](good));
    assert.match((await joined(other)).told.join(), message);
  }
});

const failing = (at, name) => (step) => {
  if (step === at) throw new DOMException("", name);
};

const BAD_DISKS = {
  missing: [{ before: failing("list", "NotFoundError") }, /folder is missing/],
  full: [{ before: failing("write", "QuotaExceededError") }, /disk is full/],
  "read-only": [{ before: failing("open", "NoModificationAllowedError") }, /read-only/],
  refused: [{ permission: "denied" }, /permission/],
  garbling: [{ garble: () => "\0\0\0" }, /did not read back/],
};

for (const [kind, [fault, message]] of Object.entries(BAD_DISKS)) {
  test(`a ${kind} disk is named, saving goes on, and the same file catches up`, async () => {
    const folder = fakeFolder();
    const tab = await holding(folder, "Bank");
    const sound = { before: folder.before, garble: folder.garble, permission: "granted" };
    Object.assign(folder, fault);
    await tab.save("Mail");
    await rounds(tab);
    assert.match(problemOf(tab), message);
    assert.equal(titlesOf(await storedIn(tab.store)), ["Bank", "Mail"]);
    Object.assign(folder, sound);
    await rounds(tab);
    assert.is(problemOf(tab), undefined);
    assert.equal([...folder.files.keys()], [fileOf(tab)]);
    assert.equal(await titlesIn(folder, fileOf(tab)), ["Bank", "Mail"]);
  });
}

/** Stops the next round at this step, and gives the function that lets it go on. */
async function hangAt(at, folder, tab) {
  let release;
  folder.before = (step) => (step === at && !release ? new Promise((resolve) => (release = resolve)) : null);
  tab.send("TICK");
  await until(
    () => `a round's ${at}`,
    () => release,
  );
  return release;
}

test("a round that hangs is reported, holds up no save, and is followed at once by the next", async () => {
  const folder = fakeFolder();
  const tab = await holding(folder, "Bank");
  await tab.save("Mail");
  const release = await hangAt("write", folder, tab);
  await tab.save("Shop");
  tab.clock.time += 11_000;
  tab.send("TICK");
  assert.match(problemOf(tab), /slow to answer/);
  release();
  await tab.settle();
  assert.is(problemOf(tab), undefined);
  assert.equal(await titlesIn(folder, fileOf(tab)), ["Bank", "Mail", "Shop"]);
});

test("unlinking works while a round hangs, and lasts", async () => {
  const folder = fakeFolder();
  const tab = await holding(folder, "Bank");
  const release = await hangAt("list", folder, tab);
  await tab.save("Mail");
  await act(tab, "UNLINK");
  release();
  await rounds(tab);
  assert.is(tab.store.link, null);
  assert.equal(await titlesIn(folder, [...folder.files.keys()][0]), ["Bank"]);
});

test("a device's file is removed only as the user saw it, and a crash's swap file only if ours", async () => {
  const { folder, first, second } = await pair();
  const remove = async (file) => {
    const told = first.told.length;
    first.send("REMOVE", { file });
    return until(
      () => "an answer",
      () => first.told[told],
    );
  };
  const theirs = () => listed(first).find(({ name }) => name === fileOf(second));
  const seen = theirs();
  for (const tab of [first, second]) folder.files.set(`${fileOf(tab)}.crswap`, "left");
  folder.files.set("letter.crswap", "left");
  await second.save("Shop");
  await rounds(second);
  assert.match(await remove(seen), /not deleted/);
  assert.equal(
    [...folder.files.keys()].filter((name) => name.endsWith("crswap")),
    [`${fileOf(first)}.crswap`, "letter.crswap"],
  );
  await rounds(first);
  assert.match(await remove(theirs()), /is deleted/);
  assert.equal([...folder.files.keys()], [fileOf(first), "letter.crswap"]);
});

test.run();
