import { newDraft, saveDraft } from "../../src/vault/entries/drafts.ts";
import { toEntry } from "../../src/vault/entries/entry.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { stepsBetween, takeBack } from "../../src/vault/entries/undo.ts";
import { withEntries } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase } from "../support/devices.mjs";
import { assert, dataOf, edit, NOW, suite } from "../support/vault.mjs";

const test = suite("lists that were changed apart");
const field = (name, value) => ({ name, value, hidden: false });
const base = dataOf({ tags: ["x", "y"], urls: ["a.test"], fields: [field("PIN", "1")] });
const tagged = (data, tags, later = 1) => edit(data, "id0", { tags: [...tags] }, NOW + later);
const tagsOf = (data) => entryOf(data).content.tags.join("");

test("what two devices add is all kept with no conflict, and a third edit drops nothing", async () => {
  const add = (name, later) => {
    const { tags, urls, fields } = entryOf(base).content;
    const changes = { tags: [...tags, name], urls: [...urls, name], fields: [...fields, field(name, name)] };
    return edit(base, "id0", changes, NOW + later);
  };
  const merged = await merge(add("b", 1), add("c", 2));
  const third = await merge(add("b", 1), tagged(merged, `${tagsOf(merged)}d`, 3));
  const { content, conflicts } = entryOf(third);
  assert.equal([tagsOf(third), content.urls, conflicts], ["xybcd", ["a.test", "b", "c"], []]);
  assert.equal(content.fields, [field("PIN", "1"), field("b", "b"), field("c", "c")]);
});

test("a removal holds against a device or an open editor that still has the item, until it is added again", async () => {
  const merged = await merge(tagged(base, "y"), tagged(tagged(base, "xyz", 2), "xyzw", 3));
  assert.is(tagsOf(merged), "yzw");
  const draft = newDraft(entryOf(base), { tags: [..."xyz"] });
  assert.is(tagsOf(saveDraft(tagged(base, "y"), draft, NOW + 2)), "yz");
  assert.is(tagsOf(await merge(tagged(merged, "yzwx", 4), tagged(base, "y", 5))), "yzwx");
});

test("an extra field that two devices changed keeps both values", async () => {
  const changed = (value, later) => edit(base, "id0", { fields: [field("PIN", value)] }, NOW + later);
  const { content } = entryOf(await merge(changed("2", 1), changed("3", 2)));
  assert.equal(content.fields, [field("PIN", "2"), field("PIN", "3")]);
});

test("Undo gives back a list that came from two devices exactly", async () => {
  const before = await merge(tagged(base, "ya"), tagged(base, "xyb", 2));
  const after = tagged(before, "c", 3);
  assert.is(tagsOf(await takeBack(after, await stepsBetween(before, after), NOW + 4)), "yab");
});

test("Undo works on an upgraded entry, whose ids may hold a slash as places do", async () => {
  const writes = JSON.parse(JSON.stringify(entryOf(base).writes).replace(/-[\da-f]{10}/, ".ab/cd+ef"));
  const before = withEntries(base, [toEntry("id0", writes)]);
  const after = edit(before, "id0", { password: "new", tags: [] }, NOW + 1);
  const { content } = entryOf(await takeBack(after, await stepsBetween(before, after), NOW + 2));
  assert.equal([content.password, content.tags], ["", ["x", "y"]]);
});

test("neither a removal nor a deletion for good leaves an item's text behind", async () => {
  const { all } = await erase(tagged(tagged(base, ["secret"]), "y", 2));
  assert.not.match(JSON.stringify(all), /secret|PIN/);
});

test.run();
