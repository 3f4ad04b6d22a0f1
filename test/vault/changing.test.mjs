import { beginChange, dropPending, offerPending, takePending } from "../../src/vault/entries/changing.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { mergeDuplicates } from "../../src/vault/entries/tidying.ts";
import { entryOf, pastOf, valuesIn } from "../support/devices.mjs";
import { assert, dataOf, edit, NOW, suite } from "../support/vault.mjs";

const test = suite("a pending password");
const base = dataOf({ title: "Shop", password: "old" });
const act = (data, step, text, recipe = null) => step(entryOf(data), { text, recipe })(data, NOW + 1);

test("the old password stays until the site takes the new one, on whichever device that is said", async () => {
  const recipe = { rules: "maxlength: 10;" };
  const begun = act(base, beginChange, "new", recipe);
  assert.is(act(begun, beginChange, "another"), begun);
  const elsewhere = await merge(edit(base, "id0", { notes: "n" }), begun);
  assert.is(entryOf(elsewhere).content.password, "old");
  const entry = entryOf(await merge(begun, act(elsewhere, takePending)));
  const { password, pending, rules } = entry.content;
  assert.equal([password, pending, rules, entry.content.recipe], ["new", null, recipe.rules, recipe]);
  assert.equal([pastOf(entry), pastOf(entry, "pending"), entry.conflicts], [["old"], [], []]);
});

test("every refused password stays in the history, however many follow", () => {
  const texts = Array.from({ length: 25 }, (_, turn) => `try ${turn}`);
  const entry = entryOf(texts.reduce((data, text) => act(act(data, offerPending, text), dropPending), base));
  assert.equal([entry.content.password, pastOf(entry, "pending")], ["old", texts.toReversed()]);
});

test("changes begun on two devices keep both passwords, and an answer settles only the one that it was about", async () => {
  const ours = act(base, beginChange, "ours");
  const both = await merge(ours, act(base, beginChange, "theirs"));
  assert.equal(valuesIn(entryOf(both), "pending").sort(), ["ours", "theirs"]);
  const entry = entryOf(takePending(entryOf(ours))(both, NOW + 2));
  assert.equal([entry.content.password, valuesIn(entry, "pending").sort()], ["ours", ["", "theirs"]]);
});

test("a merge of duplicates brings along the refused passwords, and calls no other one refused", async () => {
  const changed = act(act(act(base, offerPending, "refused"), offerPending, "taken"), takePending);
  const twins = edit(changed, "id1", { title: "Shop", password: "newest" }, NOW + 9);
  const survivor = entryOf(await mergeDuplicates(["id0", "id1"])(twins, NOW + 10), "id1");
  assert.equal([pastOf(survivor), pastOf(survivor, "pending")], [["taken", "old"], ["refused"]]);
});

test.run();
