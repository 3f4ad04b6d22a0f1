import fc from "fast-check";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { deleteForGood, EMPTY_CONTENTS, keepDraft, setTrashed } from "../../src/vault/entries/contents.ts";
import { isTrashed, latest } from "../../src/vault/entries/entry.ts";
import { findConflicts, listChanges, merge, replace } from "../../src/vault/entries/merge.ts";
import { assert, contentsOf, NOW, put, suite } from "../support/vault.mjs";

const test = suite("edits and merging");
const passwords = (contents, id = "id0") => contents.entries.get(id).versions.map(({ password }) => password);
const comparable = ({ entries, deleted }) => JSON.stringify([[...entries].sort(), [...deleted].sort()]);

// Three devices edit, trash, purge and sync a few entries, with clocks that jump about and tie.
const step = fc.record({
  device: fc.nat(2),
  act: fc.constantFrom("edit", "edit", "trash", "restore", "purge", "sync"),
  id: fc.constantFrom("a", "b", "c"),
  time: fc.integer({ min: 1, max: 12 }),
  value: fc.nat(30),
});

function property(title, check) {
  test(title, () =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 60, size: "max" }), async (steps) => {
        const devices = Array(3).fill(EMPTY_CONTENTS);
        for (const { device, act, id, time, value } of steps) {
          const own = devices[device];
          if (act === "edit") devices[device] = put(own, id, { password: `p${value}` }, time);
          else if (act === "purge") devices[device] = deleteForGood(own, id, time);
          else if (act === "sync") devices[device] = await merge(own, devices[value % 3]);
          else devices[device] = setTrashed(own, id, act === "trash", time);
        }
        await check(...devices);
      }),
      { seed: 1, numRuns: 300 },
    ),
  );
}

property("merging is commutative", async (a, b) =>
  assert.is(comparable(await merge(a, b)), comparable(await merge(b, a))),
);

property("merging is associative", async (a, b, c) =>
  assert.is(comparable(await merge(await merge(a, b), c)), comparable(await merge(a, await merge(b, c)))),
);

property("merging is idempotent", async (a, b) => {
  assert.is(comparable(await merge(a, a)), comparable(a));
  const merged = await merge(a, b);
  assert.is(comparable(await merge(merged, b)), comparable(merged));
});

property("merging loses no version of either side", async (a, b) => {
  const merged = await merge(a, b);
  for (const side of [a, b]) {
    for (const id of side.entries.keys())
      for (const password of passwords(side, id)) assert.ok(passwords(merged, id).includes(password));
  }
});

test("an edit keeps the last ten versions, and an unchanged save keeps none", () => {
  let contents = EMPTY_CONTENTS;
  for (let turn = 0; turn < 15; turn++) contents = put(contents, "id0", { password: `${turn}` });
  assert.is(passwords(contents).join(), "14,13,12,11,10,9,8,7,6,5,4");
  assert.is(put(contents, "id0", { password: "14" }), contents);
  assert.equal(keepDraft(contents, { id: "id0", content: { ...EMPTY_CONTENT, password: "14" } }).drafts, []);
});

test("of two edits the newer wins, the other goes to history, and it is reported", async () => {
  const base = contentsOf({ password: "base" });
  const [ours, theirs] = [
    put(base, "id0", { password: "ours" }, NOW + 5),
    put(base, "id0", { password: "theirs" }, NOW + 9),
  ];
  assert.equal(passwords(await merge(ours, theirs)), ["theirs", "ours", "base"]);
  assert.is((await findConflicts(ours, theirs)).length, 1);
  assert.is((await findConflicts(base, theirs)).length, 0);
});

test("a wrong clock loses nothing", async () => {
  const base = contentsOf({ password: "base" });
  const slow = put(base, "id0", { password: "slow" }, 1000);
  assert.is(passwords(await merge(base, slow))[0], "slow");
  let busy = base;
  for (let turn = 0; turn < 20; turn++) busy = put(busy, "id0", { password: `${turn}` }, NOW + 1e9);
  assert.ok(passwords(await merge(busy, slow)).includes("slow"));
});

test("a deletion carries over, into the trash, and a later edit outranks it", async () => {
  const base = contentsOf({ title: "a" }, { title: "b" });
  const theirs = put(deleteForGood(setTrashed(base, "id0", true, NOW), "id1", NOW), "new", { title: "c" });
  const merged = await merge(base, theirs);
  assert.equal([...merged.entries.values()].map(isTrashed), [true, true, false]);
  const titles = (changes) =>
    Object.values(changes).map((entries) => entries.map((entry) => latest(entry).title).join());
  assert.equal(titles(await listChanges(base, merged)), ["c", "", "a,b"]);
  assert.equal(titles(await listChanges(theirs, replace(theirs, base))), ["b", "a", "c"]);
  assert.not(isTrashed((await merge(put(base, "id1", { title: "B" }, NOW + 60), theirs)).entries.get("id1")));
  assert.not(isTrashed((await merge(setTrashed(merged, "id1", false, 0), theirs)).entries.get("id1")));
});

test.run();
