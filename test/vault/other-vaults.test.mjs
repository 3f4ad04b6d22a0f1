// Steps that must never empty a list: meeting another vault, and merging duplicates on two devices.

import {
  addFromEarlierKey,
  addFromOtherVault,
  followToKey,
  moveIntoVault,
} from "../../src/vault/entries/cautious-merge.ts";
import { joinDevices } from "../../src/vault/entries/devices.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { mergeDuplicates } from "../../src/vault/entries/tidying.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase, pastOf, trash } from "../support/devices.mjs";
import { assert, dataOf, edit, NOW, suite } from "../support/vault.mjs";

const test = suite("other vaults and duplicates");
const listed = (vault) => entriesOf(vault).flatMap(({ content, trashed }) => (trashed ? [] : content.title));

test("another vault's deletions neither erase nor trash, whichever side takes the other in", async () => {
  const theirs = dataOf({ title: "Bank", password: "theirs" });
  const trashed = await trash(theirs);
  for (const ours of [trashed, await erase(trashed)]) {
    for (const result of [
      await addFromOtherVault(theirs, ours, NOW),
      await moveIntoVault(theirs, ours, NOW),
      await moveIntoVault(ours, theirs, NOW),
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

test("what was erased under an earlier key goes to the trash, and no number of its edits pushes a password out", async () => {
  const owners = dataOf({ title: "Bank", password: "real" });
  const erased = await erase(owners);
  let flooded = owners;
  for (let turn = 0; turn < 15; turn++) flooded = edit(flooded, "id0", { password: `junk ${turn}` });
  for (const combine of [addFromEarlierKey, (host, guest, now) => followToKey(guest, host, now)]) {
    const entry = entryOf(await combine(owners, erased, NOW));
    assert.equal([entry.trashed, entry.content.password], [true, "real"]);
    assert.ok(pastOf(entryOf(await combine(owners, flooded, NOW))).includes("real"));
  }
  const once = await addFromEarlierKey(owners, flooded, NOW);
  assert.is(await addFromEarlierKey(once, flooded, NOW), once);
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

test("devices that meet under one name are told apart, alike on both", () => {
  const [a, b] = [{ a: { name: "Chrome", at: 1 } }, { b: { name: "Chrome", at: 2 } }];
  const joined = joinDevices(a, b);
  assert.equal([joined.a.name, joined.b.name], ["Chrome", "Chrome 2"]);
  for (const again of [joinDevices(b, a), joinDevices(joined, b), joinDevices(b, joined)])
    assert.equal(again, joined);
});

test.run();
