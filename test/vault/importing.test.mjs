import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { addForeign } from "../../src/vault/entries/foreign.ts";
import { listChanges, merge, replace } from "../../src/vault/entries/merge.ts";
import { mergeDuplicates } from "../../src/vault/entries/tidying.ts";
import { toTimeline } from "../../src/vault/entries/timeline.ts";
import { stepsBetween, takeBack } from "../../src/vault/entries/undo.ts";
import { EMPTY_VAULT, entriesOf } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase, pastOf, trash, valuesIn } from "../support/devices.mjs";
import { assert, dataOf, edit, NOW, put, quickCrypto, RICH, suite, vaultOf } from "../support/vault.mjs";

const test = suite("imports, Replace and Undo");
const WEEK = 7 * 86_400_000;
const LOGIN = { title: "Library", urls: ["https://library.example/"], username: "mira" };

function row(id, content, at = NOW) {
  return { id, createdAt: at, trashed: false, versions: [{ ...EMPTY_CONTENT, ...LOGIN, ...content, at }] };
}
const shop = { title: "Shop", urls: ["https://shop.example/"], password: "same" };
const week1 = [row("id0", { password: "old" }), row("id1", shop)];
const week2 = [row("id2", { password: "new" }, NOW + WEEK), row("id3", shop, NOW + WEEK)];

async function imported(data, ...files) {
  let result = data;
  for (const file of files) result = (await addForeign(result, file)).data;
  return result;
}

const listed = (data) =>
  entriesOf(data).map(
    ({ content, trashed }) => `${content.title}:${content.password}${trashed ? " (trash)" : ""}`,
  );

const undone = async (before, after, current = after) =>
  takeBack(current, await stepsBetween(before, after), NOW + 13 * WEEK);

test("a newer export updates the login, keeps the old password, and makes no twin", async () => {
  const before = await imported(EMPTY_VAULT, week1);
  const after = await imported(before, week2);
  assert.equal([listed(after), pastOf(entryOf(after))], [["Library:new", "Shop:same"], ["old"]]);
  const { added, changed } = await listChanges(before, after);
  assert.equal([added, changed], [[], [entryOf(after)]]);
  assert.is(await imported(after, week2, week1, week2), after);
});

test("an older export reverts nothing: its password goes to the history, once", async () => {
  const before = await imported(EMPTY_VAULT, week2);
  const { data, newer } = await addForeign(before, week1);
  const entry = entryOf(data, "id2");
  assert.equal([listed(data), pastOf(entry), newer], [listed(before), ["old"], [entry]]);
  assert.is(await imported(data, week1), data);
});

test("an export with a password that was replaced here reverts nothing, whatever its date", async () => {
  const ours = edit(await imported(EMPTY_VAULT, week1), "id0", { password: "ours", notes: "ours" });
  const after = await imported(ours, [row("x", { password: "old", notes: "theirs" }, NOW + WEEK)]);
  assert.equal(
    [entryOf(after).content, pastOf(entryOf(after), "notes")],
    [entryOf(ours).content, ["theirs"]],
  );
});

test("an update keeps our title and what the file lacks, and can be repeated", async () => {
  const ours = edit(dataOf({ ...LOGIN, password: "old", notes: "n", tags: ["a"] }), "id0", { title: "Mine" });
  const file = [row("x", { password: "new", tags: ["b"] }, NOW + WEEK)];
  const after = await imported(ours, file);
  const { title, password, notes, tags } = entryOf(after).content;
  assert.equal([title, password, notes, tags], ["Mine", "new", "n", ["a", "b"]]);
  assert.is(await imported(after, file), after);
});

test("where several entries could be meant, the login is added and named as unsure", async () => {
  const one = dataOf({ ...LOGIN, password: "a" });
  const twice = await addForeign(put(one, "id1", { ...LOGIN, password: "b" }), [week2[0]]);
  assert.equal([listed(twice.data), [...twice.unsure]], [["Library:a", "Library:b", "Library:new"], ["id2"]]);
  const rivals = await addForeign(one, [row("x", { password: "x" }), row("y", { password: "y" })]);
  assert.equal([entryOf(rivals.data), [...rivals.unsure]], [entryOf(one), ["x", "y"]]);
  const other = await addForeign(one, [row("z", { username: "other", password: "z" })]);
  assert.equal([listed(other.data), other.unsure.size], [["Library:a", "Library:z"], 0]);
});

test("an imported history stays whole, however long, and whatever its dates", async () => {
  for (const timeOf of [(index) => NOW - index, () => NOW, (index) => NOW + index, () => 3e14]) {
    const versions = Array.from(
      { length: 300 },
      (_, index) => row("", { password: `${index}` }, timeOf(index)).versions[0],
    );
    const timeline = { id: "id0", createdAt: NOW, trashed: true, versions };
    const found = toTimeline(entryOf(await imported(EMPTY_VAULT, [timeline])));
    assert.equal([found.trashed, found.versions.slice(1)], [true, versions.slice(1)]);
    assert.is(found.versions[0].password, "0");
  }
});

test("history from an older export never outlives its entry alone", async () => {
  const ours = await imported(EMPTY_VAULT, week2);
  const merged = await merge(await erase(ours, "id2"), await imported(ours, week1));
  assert.equal(entryOf(merged, "id2").content, entryOf(ours, "id2").content);
});

test("Undo moves added entries to the trash, spares those edited since, and can be undone", async () => {
  const after = await imported(EMPTY_VAULT, week1);
  const current = edit(after, "id1", { password: "mine" });
  const back = await undone(EMPTY_VAULT, after, current);
  assert.equal(listed(back), ["Library:old (trash)", "Shop:mine"]);
  assert.is((await listChanges(current, back)).trashed.length, 1);
  assert.equal(listed(await undone(current, back)), listed(current));
});

test("a file that is imported again takes out of the trash only what Undo put there", async () => {
  const after = await imported(EMPTY_VAULT, week1);
  const current = await trash(after, "id1");
  const back = await undone(EMPTY_VAULT, after, current);
  const undo = { at: NOW, isRedo: true, steps: await stepsBetween(current, back) };
  assert.equal(listed(await imported({ ...back, undo }, week1)), ["Library:old", "Shop:same (trash)"]);
});

test("Undo of an update moves the value to the history, and leaves a later edit alone", async () => {
  const before = await imported(EMPTY_VAULT, week1);
  const after = await imported(before, [row("x", { password: "new", notes: "added" }, NOW + WEEK)]);
  const back = await undone(before, after);
  const entry = entryOf(back);
  assert.equal([entry.content.password, entry.content.notes, pastOf(entry)], ["old", "", ["new", "old"]]);
  assert.equal(
    { ...entryOf(await undone(after, back)).content, at: 0 },
    { ...entryOf(after).content, at: 0 },
  );
  const { content } = entryOf(await undone(before, after, edit(after, "id0", { password: "mine" })));
  assert.equal([content.password, content.notes], ["mine", ""]);
});

test("Undo of a merge settles its conflicts our way, and the same file does not redo it", async () => {
  const base = dataOf({ title: "a", password: "base" }, { title: "b" });
  const ours = edit(base, "id0", { password: "ours" });
  const theirs = put(await trash(edit(base, "id0", { password: "theirs" }, NOW + 5), "id1"), "new", {
    title: "c",
  });
  const merged = await merge(ours, theirs);
  const back = await undone(ours, merged);
  assert.equal(listed(back), ["a:ours", "b:", "c: (trash)"]);
  assert.equal([valuesIn(entryOf(back), "password"), pastOf(entryOf(back))[0]], [["ours"], "theirs"]);
  assert.is(await merge(back, theirs), back);
  assert.equal(listed(await undone(merged, back)), listed(merged));
});

test("Replace is an edit: it counts, erases nothing, reaches other devices and can be undone", async () => {
  const backup = dataOf({ title: "a", password: "old" }, { title: "b" });
  const ours = put(await trash(edit(backup, "id0", { password: "new" }), "id1"), "new", { title: "c" });
  const replaced = await replace(ours, backup, NOW);
  assert.equal([listed(replaced), pastOf(entryOf(replaced))[0]], [["a:old", "b:", "c: (trash)"], "new"]);
  const { changed, trashed, erased } = await listChanges(ours, replaced);
  assert.equal([changed.length, trashed.length, erased.length], [2, 1, 0]);
  assert.equal(listed(await merge(ours, replaced)), listed(replaced));
  const back = await undone(ours, replaced);
  assert.equal([listed(back), listed(await undone(replaced, back))], [listed(ours), listed(replaced)]);
  assert.equal(listed(await replace(ours, await erase(backup), NOW))[0], "a:new (trash)");
});

test("Replace by mistake, then an import, then Undo: the newer entries are still there", async () => {
  const replaced = await replace(
    put(EMPTY_VAULT, "mine", { title: "Mine", password: "p" }),
    EMPTY_VAULT,
    NOW,
  );
  assert.is(listed(await undone(replaced, await imported(replaced, week1)))[0], "Mine:p (trash)");
});

test("what takes an import back holds no value, and outlives a save and a new key", async () => {
  const vault = await vaultOf({ ...LOGIN, password: "before" });
  const after = await imported(vault.data, week2);
  const undo = { at: NOW, isRedo: false, steps: await stepsBetween(vault.data, after) };
  assert.not.match(JSON.stringify(undo), /before|new|Shop/);
  const first = await quickCrypto.seal(vault, { ...after, undo });
  const second = await quickCrypto.seal(first, put(first.data, "more", {}));
  const rekeyed = await quickCrypto.create({ passphrase: "other" }, second.data, second);
  for (const { key, record } of [second, rekeyed])
    assert.equal((await quickCrypto.unseal(key, record)).data.undo, undo);
});

test("duplicates merge into the one with the newest password, and no value is lost", async () => {
  const older = edit(dataOf({ ...RICH, password: "oldest" }), "id0", { password: "older" }, NOW + 1);
  const newest = {
    title: "Newest",
    username: "u",
    password: "newest",
    notes: "own",
    totp: "AAAA",
    tags: ["t"],
  };
  const ours = put(edit(older, "id0", { favourite: true, title: "Later" }, NOW + 9), "id1", newest, NOW + 5);
  const merged = await mergeDuplicates(["id0", "id1"])(ours, NOW + 10);
  const entry = entryOf(merged, "id1");
  assert.equal(entry.content, {
    ...EMPTY_CONTENT,
    ...RICH,
    ...newest,
    notes: `own\n\n${RICH.notes}`,
    tags: ["t", ...RICH.tags],
    recipe: null,
    at: NOW + 10,
  });
  const past = ["password", "title", "username", "totp"].map((field) => pastOf(entry, field));
  assert.equal(past, [["older", "oldest"], ["Later", RICH.title], [RICH.username], [RICH.totp]]);
  assert.equal([entryOf(merged).trashed, entryOf(merged).content], [true, entryOf(ours).content]);
});

test("a file's history comes in even if its current values are known, and only once", async () => {
  const versions = ["now", "only in the file"].map((password, age) => ({
    ...EMPTY_CONTENT,
    title: "Bank",
    password,
    at: NOW - age,
  }));
  const file = [{ id: "theirs", createdAt: 1, trashed: false, versions }];
  const { data, newer } = await addForeign(dataOf({ title: "Bank", password: "now" }), file);
  assert.equal([data.all.length, newer.length, pastOf(entryOf(data))], [1, 1, ["only in the file"]]);
  assert.is((await addForeign(data, file)).data, data);
});

test.run();
