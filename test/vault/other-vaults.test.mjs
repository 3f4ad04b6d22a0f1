// Steps that must never empty a list: meeting another vault, and merging duplicates on two devices.

import { addFromOtherVault, joinVaults, merge } from "../../src/vault/entries/merge.ts";
import { mergeDuplicates } from "../../src/vault/entries/tidying.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase, trash } from "../support/devices.mjs";
import { assert, dataOf, edit, NOW, suite } from "../support/vault.mjs";

const test = suite("other vaults and duplicates");
const listed = (vault) => entriesOf(vault).flatMap(({ content, trashed }) => (trashed ? [] : content.title));

test("another vault's deletions neither erase nor trash, whichever side takes the other in", async () => {
  const theirs = dataOf({ title: "Bank", password: "theirs" });
  const trashed = await trash(theirs);
  for (const ours of [trashed, await erase(trashed)]) {
    for (const result of [
      await addFromOtherVault(theirs, ours, NOW),
      await joinVaults(theirs, ours, NOW),
      await joinVaults(ours, theirs, NOW),
    ]) {
      assert.equal([listed(result), entryOf(result).conflicts], [["Bank"], []]);
      assert.is(entryOf(result).content.password, "theirs");
      assert.equal(listed(await merge(theirs, result)), ["Bank"]);
    }
  }
});

test("another vault's edits update, and a second time changes nothing", async () => {
  const ours = dataOf({ title: "Bank", password: "old" });
  const theirs = await trash(edit(ours, "id0", { password: "new" }));
  const once = await addFromOtherVault(ours, theirs, NOW);
  assert.equal([listed(once), entryOf(once).content.password], [["Bank"], "new"]);
  assert.is(await addFromOtherVault(once, theirs, NOW), once);
});

test("two devices that merge the same duplicates keep one, and never none", async () => {
  const twins = dataOf({ title: "Bank", password: "same" }, { title: "Bank", password: "same" });
  const first = mergeDuplicates(["id0", "id1"])(twins, NOW);
  assert.equal(listed(await merge(first, mergeDuplicates(["id1", "id0"])(twins, NOW))), ["Bank"]);
  const choseOther = mergeDuplicates(["id0", "id1"])(
    edit(twins, "id1", { password: "newer" }, NOW + 1),
    NOW + 2,
  );
  assert.ok(listed(await merge(first, choseOther)).length > 0);
});

test.run();
