import { edited } from "../../src/vault/entries/entry.ts";
import { findEntry, withEach, withEntries } from "../../src/vault/entries/vault-data.ts";
import { assert, dataOf, NOW, put, suite, titlesOf } from "../support/vault.mjs";

const test = suite("data");
const WAYS = [withEntries, (data, entries) => withEach(data, entries, (entry) => entry)];

test("entries go into a copy, each in one place, and no change makes no copy", async () => {
  for (const add of WAYS) {
    const before = dataOf({ title: "a" }, { title: "b" });
    const fresh = findEntry(put(before, "new", { title: "c" }), "new");
    const retitled = (entry, title) => edited(entry, { title }, NOW);
    const after = await add(before, [
      fresh,
      retitled(before.all[0], "d"),
      retitled(fresh, "e"),
      before.all[1],
    ]);
    assert.equal(
      after.all.map(({ id, content }) => [after.places.get(id), content.title]),
      [...["d", "b", "e"].entries()],
    );
    assert.equal([titlesOf(before), before.places.size], [["a", "b"], 2]);
    for (const entries of [[], [...before.all]]) assert.is(await add(before, entries), before);
  }
});

test.run();
