import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { continued, keepDraft, newDraft, rebased, saveDraft } from "../../src/vault/entries/drafts.ts";
import { historyOf } from "../../src/vault/entries/history.ts";
import { bringBack, erasedHere, listChanges, merge } from "../../src/vault/entries/merge.ts";
import { deleteForGood, setField, setTrashed } from "../../src/vault/entries/tidying.ts";
import { EMPTY_VAULT } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase, pastOf, trash, valuesIn } from "../support/devices.mjs";
import { assert, dataOf, edit, NOW, put, RICH, refuses, suite } from "../support/vault.mjs";

const test = suite("edits and merging");
const HOUR = 3_600_000;
const base = dataOf({ title: "Bank", password: "base" });
const withPassword = (data, password, now) => edit(data, "id0", { password }, now);
const countTo = (length) => Array.from({ length }, (_, turn) => `${turn}`);
const changedOften = (data, times, now) =>
  countTo(times).reduce((sum, password) => withPassword(sum, password, now), data);

test("a new password survives a later tick of Favourite on another device", async () => {
  const ticked = edit(base, "id0", { favourite: true }, NOW + HOUR);
  const { content, conflicts } = entryOf(await merge(ticked, withPassword(base, "new", NOW + 1)));
  assert.equal([content.password, content.favourite, conflicts], ["new", true, []]);
});

test("a fast clock does not beat a later edit, and a slow one loses nothing", async () => {
  const fast = withPassword(base, "fast", NOW + HOUR);
  const entry = entryOf(await merge(fast, withPassword(fast, "later", 1000)));
  assert.equal([valuesIn(entry, "password"), pastOf(entry)], [["later"], ["fast", "base"]]);
  const merged = await merge(changedOften(base, 20, NOW + 1e9), withPassword(base, "slow", 1000));
  assert.equal(valuesIn(entryOf(merged), "password"), ["19", "slow"]);
});

test("a clock in the year 9999 leaves room for later edits", () => {
  const entry = entryOf(changedOften(withPassword(base, "far", Date.UTC(9999, 0)), 5));
  assert.equal(pastOf(entry), ["3", "2", "1", "0", "far", "base"]);
});

test("two edits to one field are both kept and reported, until one is chosen", async () => {
  const [ours, theirs] = [withPassword(base, "ours", NOW + 5), withPassword(base, "theirs", NOW + 9)];
  const merged = await merge(ours, theirs);
  assert.equal(valuesIn(entryOf(merged), "password"), ["theirs", "ours"]);
  assert.is((await listChanges(ours, merged)).conflicts.length, 1);
  assert.is((await listChanges(base, await merge(base, theirs))).conflicts.length, 0);
  assert.equal(entryOf(edit(merged, "id0", { notes: "other field" })).conflicts, ["password"]);
  const chosen = await setField(entryOf(merged), "password", { text: "ours", recipe: null })(merged, NOW);
  const entry = entryOf(await merge(theirs, chosen));
  assert.equal([entry.content.password, entry.conflicts, pastOf(entry)[0]], ["ours", [], "theirs"]);
});

test("a choice leaves standing a value that arrived after the user looked", async () => {
  const shown = await merge(withPassword(base, "a"), withPassword(base, "b"));
  const now = await merge(shown, withPassword(base, "c"));
  const chosen = await setField(entryOf(shown), "password", { text: "a", recipe: null })(now, NOW);
  assert.equal(valuesIn(entryOf(chosen), "password").sort(), ["a", "c"]);
});

test("the same value from two devices is no conflict", async () => {
  assert.equal(entryOf(await merge(withPassword(base, "same"), withPassword(base, "same"))).conflicts, []);
});

test("an edit against a move to the trash is reported, and the entry stays in the list", async () => {
  const ours = await trash(base, "id0", NOW + HOUR);
  const merged = await merge(ours, withPassword(base, "new"));
  const { trashed, conflicts, content } = entryOf(merged);
  assert.equal([trashed, conflicts, content.password], [false, ["trashed"], "new"]);
  assert.is((await listChanges(ours, merged)).conflicts.length, 1);
  const settled = entryOf(await setField(entryOf(merged), "trashed", true)(merged, NOW));
  assert.equal([settled.trashed, settled.conflicts], [true, []]);
  assert.not(entryOf(await merge(ours, await setTrashed(["id0"], false)(ours, 0))).trashed);
});

test("a merge lists what it adds, changes, trashes and erases", async () => {
  const ours = dataOf(...["a", "b", "c", "d"].map((title) => ({ title })));
  const theirs = put(put(await erase(await trash(ours), "id1"), "id2", { title: "C" }), "new", {
    title: "e",
  });
  const changes = await listChanges(ours, await merge(ours, theirs));
  const titles = Object.entries(changes).map(
    ([kind, list]) => `${kind} ${list.map(({ content }) => content.title)}`,
  );
  assert.equal(titles, ["added e", "changed C", "trashed a", "erased b", "conflicts "]);
});

test("an edit that a deletion for good did not see brings the whole entry back", async () => {
  const rich = withPassword(dataOf({ ...RICH, password: "earlier" }), RICH.password);
  const entry = entryOf(await merge(await erase(rich), edit(rich, "id0", { title: "Renamed" })));
  assert.equal(entry.content, { ...EMPTY_CONTENT, ...RICH, title: "Renamed", at: NOW });
  assert.equal([entry.conflicts, pastOf(entry)], [[], []]);
});

test("an entry that two devices bring back has the later of their passwords, with no conflict", async () => {
  const later = withPassword(base, "later");
  const both = await merge(edit(base, "id0", { notes: "a" }), edit(later, "id0", { username: "b" }));
  assert.equal(valuesIn(entryOf(await merge(both, await erase(later))), "password"), ["later"]);
});

test("what was deleted for good is offered by an older backup, and comes back only when asked", async () => {
  const backup = withPassword(base, "second");
  const erased = await erase(await trash(backup));
  assert.not.match(JSON.stringify(erased.all), /Bank|base|second/);
  for (const file of [base, backup]) assert.is(await merge(erased, file), erased);
  assert.equal(erasedHere(erased, backup), [entryOf(backup)]);
  const back = await bringBack(erased, backup);
  for (const data of [back, await merge(erased, back), await merge(backup, back)]) {
    const entry = entryOf(data);
    assert.equal([entry.content, entry.conflicts, pastOf(entry)], [entryOf(backup).content, [], ["base"]]);
  }
  assert.equal(erasedHere(back, backup), []);
});

test("a deletion for good takes recent secrets along, and refuses an entry that changed meanwhile", async () => {
  const recent = ["base", "other"].map((secret) => ({ secret }));
  assert.equal((await erase({ ...withPassword(base, "new"), recent })).recent, [{ secret: "other" }]);
  await refuses(deleteForGood([entryOf(base)])(withPassword(base, "new"), NOW), "refused");
});

test("a field keeps its last ten values, and an unchanged save keeps none", () => {
  const data = changedOften(base, 15);
  assert.is(pastOf(entryOf(data)).join(), "13,12,11,10,9,8,7,6,5,4");
  assert.is(historyOf(entryOf(data)).length, 10, "a forgotten value is not told as an empty one");
  assert.is(withPassword(data, "14"), data);
  assert.equal(keepDraft(data, newDraft(entryOf(base), { password: "14" })).drafts, []);
});

test("history does not grow with each merge of an older backup", async () => {
  let data = base;
  for (let round = 0; round < 3; round++) data = await merge(changedOften(data, 12), data);
  assert.is(pastOf(entryOf(data)).length, 10);
});

test("history says what changed and when, and ticks of Favourite push out no password", () => {
  let data = edit(withPassword(base, "new", NOW + 1), "id0", { title: "Bank 2", notes: "n" }, NOW + 2);
  assert.equal(historyOf(entryOf(data)), [
    { field: "notes", at: NOW + 2, was: undefined },
    { field: "title", at: NOW + 2, was: "Bank" },
    { field: "password", at: NOW + 1, was: { text: "base", recipe: null } },
  ]);
  for (let turn = 0; turn < 30; turn++) data = edit(data, "id0", { favourite: turn % 2 === 0 });
  assert.equal(pastOf(entryOf(data)), ["base"]);
});

test("another tab's edit neither deletes a draft nor is undone by it", () => {
  const draft = newDraft(entryOf(base), { password: "typed" });
  const ticked = edit(keepDraft(base, draft), "id0", { favourite: true });
  assert.equal(ticked.drafts, [draft]);
  const saved = saveDraft(ticked, continued(draft), NOW);
  const { content, conflicts } = entryOf(saved);
  assert.equal([content.password, content.favourite, conflicts, saved.drafts], ["typed", true, [], []]);
});

test("a draft saved late conflicts with an edit that it did not see, and outlives a deletion", async () => {
  const draft = newDraft(entryOf(base), { password: "typed" });
  const entry = entryOf(saveDraft(withPassword(base, "meanwhile"), draft, NOW + 1));
  assert.equal(valuesIn(entry, "password"), ["typed", "meanwhile"]);
  const { content } = entryOf(saveDraft(await erase(base), draft, NOW));
  assert.equal([content.title, content.password], ["Bank", "typed"]);
});

test("typing that goes on during a save does not conflict with that save", () => {
  const first = newDraft(undefined, { password: "a" });
  const saved = saveDraft(EMPTY_VAULT, first, NOW);
  const typed = { ...first, content: { ...first.content, password: "ab" } };
  const again = saveDraft(saved, rebased(typed, first.content, entryOf(saved, first.id)), NOW);
  assert.equal(valuesIn(entryOf(again, first.id), "password"), ["ab"]);
});

test.run();
