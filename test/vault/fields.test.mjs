// Each row of the table of fields is taken down every path, so a new row is tested once it has a sample here.
import { writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { EMPTY_CONTENT, valuesOf } from "../../src/vault/entries/content.ts";
import { continued, newDraft, saveDraft } from "../../src/vault/entries/drafts.ts";
import { edited, shownValues } from "../../src/vault/entries/entry.ts";
import { FIELD_NAMES, FIELDS } from "../../src/vault/entries/fields.ts";
import { broughtBack, historyOf } from "../../src/vault/entries/history.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { mergeDuplicates, withoutTracesOfErased } from "../../src/vault/entries/tidying.ts";
import { stepsBetween, takeBack } from "../../src/vault/entries/undo.ts";
import { EMPTY_VAULT, entryOrRemains, withEntries } from "../../src/vault/entries/vault-data.ts";
import { readEntry, sealEntry } from "../../src/vault/format/sealed-entry.ts";
import { entryOf, erase, pastOf, trash, valuesIn } from "../support/devices.mjs";
import { read } from "../support/exports.mjs";
import { isWrites } from "../support/second-reader-entries.mjs";
import {
  assert,
  dataOf,
  edit,
  NOW,
  put,
  RICH,
  refuses,
  suite,
  timelinesOf,
  vaultOf,
} from "../support/vault.mjs";

const test = suite("the table of fields");
const FULL = {
  ...RICH,
  recipe: null,
  kind: "wifi",
  expires: "2031-08-31",
  pending: { text: "waiting", recipe: null },
  rules: "maxlength: 12;",
  source: "keepass:1",
  skipHealth: true,
  at: NOW,
};
const EDITABLE = FIELD_NAMES.filter((field) => field !== "trashed");
const blank = dataOf({});
const stored = (entry) => JSON.parse(JSON.stringify(entry.writes));
const write = (data, values, id = "id0", now = NOW) =>
  withEntries(data, [edited(entryOf(data, id), values, now)]);
const undo = async (before, after) => takeBack(after, await stepsBetween(before, after), NOW);

test("every field is saved, read back, merged, told in the history and undone", async () => {
  assert.equal(Object.keys(FULL).sort(), Object.keys(EMPTY_CONTENT).sort(), "each field needs a sample");
  for (const field of EDITABLE) {
    const saved = edit(blank, "id0", { [field]: FULL[field] }, NOW + 1);
    const entry = readEntry(stored(entryOf(await merge(blank, saved))), "id0");
    assert.equal(entry.content, { ...EMPTY_CONTENT, [field]: FULL[field], at: NOW + 1 }, field);
    const [emptied] = historyOf(entryOf(edit(saved, "id0", { [field]: EMPTY_CONTENT[field] }, NOW + 2)));
    assert.equal(emptied?.was, FIELDS[field].isInHistory ? valuesOf(FULL)[field] : undefined, field);
    assert.equal(valuesOf(entryOf(await undo(blank, saved)).content), valuesOf(EMPTY_CONTENT), field);
  }
});

test("the KeePass export carries every field, as its dialog says", async () => {
  // The source becomes the entry's id there, and the dialog names the generator's options as left out.
  const [{ versions }] = (await read(writeKeePass(timelinesOf(dataOf(FULL))).join(""))).entries;
  for (const field of EDITABLE.filter((name) => name !== "source"))
    assert.equal(versions[0][field], FULL[field], field);
});

test("a new entry stores no empty field but its password", () => {
  assert.equal(Object.keys(entryOf(blank).writes.saves[0].values).sort(), ["password", "trashed"]);
});

test("a value of the wrong type makes the entry damaged, for both readers", () => {
  const wrong = [
    ...FIELD_NAMES.map((field) => ({ [field]: 7 })),
    { favourite: "yes" },
    { fields: [{ name: "a", value: "b", hidden: "no" }] },
    { pending: { text: 7, recipe: null } },
    { toString: "" },
  ];
  const [save] = stored(entryOf(blank)).saves;
  const faults = [
    ...wrong.map((values) => ({ saves: [{ ...save, values }] })),
    ...[{ device: 7 }, { origins: { tags: ["a"] } }, { lasting: "yes" }].map((member) => ({
      saves: [{ ...save, ...member }],
    })),
    { removed: { tags: [7] } },
  ];
  for (const fault of faults) {
    const writes = { ...stored(entryOf(blank)), ...fault };
    assert.equal([readEntry(writes, "id0"), isWrites(writes)], [null, false], JSON.stringify(fault));
  }
});

test("a box's size tells the length of neither a password nor a pending one, and neither may be endless", async () => {
  const { key } = await vaultOf();
  const seal = (content) => sealEntry(key, { version: 3, id: "v" }, entryOf(dataOf(content)));
  const sizes = async (texts, contentOf) =>
    new Set(await Promise.all(texts.map(async (text) => (await seal(contentOf(text))).data.length)));
  const texts = ["x", "é".repeat(64), '"'.repeat(64), "x".repeat(128)];
  assert.is((await sizes(["", ...texts], (password) => ({ password }))).size, 1);
  assert.is((await sizes(texts, (text) => ({ pending: { text, recipe: null } }))).size, 1);
  await refuses(seal({ pending: { text: "x".repeat(1_000_001), recipe: null } }), "limit");
});

test("a field that we do not know comes back with its entry, from a backup or from a draft", async () => {
  const known = write(write(dataOf(FULL), { passkey: "first" }), { passkey: "second" });
  const data = await merge(
    edit(known, "id0", { password: "a" }),
    edit(known, "id0", { password: "b", tags: [] }, NOW + 1),
  );
  const erased = await erase(await trash(data));
  const back = broughtBack(entryOf(await trash(data)), entryOrRemains(erased, "id0"));
  assert.equal(shownValues(back), shownValues(entryOf(data)));
  assert.equal([valuesIn(back, "password"), pastOf(back)], [["b", "a"], [FULL.password]]);
  const drafted = saveDraft(erased, newDraft(entryOf(data), { title: "typed" }), NOW);
  assert.equal(valuesIn(entryOf(drafted), "passkey"), ["second"]);
});

test("a field that we do not know outlives a merge of duplicates, and Undo restores it", async () => {
  const twins = write(write(dataOf(FULL, FULL), { passkey: "ours" }), { passkey: "theirs", other: 1 }, "id1");
  const survivor = entryOf(await mergeDuplicates(["id0", "id1"])(twins, NOW));
  assert.equal([valuesIn(survivor, "passkey"), valuesIn(survivor, "other")], [["ours"], [1]]);
  assert.match(JSON.stringify(survivor.writes), "theirs");
  assert.equal(valuesIn(entryOf(await undo(twins, write(twins, { passkey: "new" }))), "passkey"), ["ours"]);
});

test("a draft from a page that lacked some fields leaves those as they are", () => {
  const { kind, expires, pending, rules, source, skipHealth, ...base } = FULL;
  const data = dataOf(FULL);
  const draft = { ...newDraft(entryOf(data)), base, content: { ...base, title: "typed" } };
  for (const saved of [draft, continued(draft)])
    assert.equal(entryOf(saveDraft(data, saved, NOW)).content, { ...FULL, title: "typed", at: NOW });
  assert.is(continued(draft).content.kind, "login");
});

test("each save records its device, and a merge stamps none that came from elsewhere", async () => {
  const laptop = put({ ...EMPTY_VAULT, deviceId: "laptop" }, "id1", { title: "a" });
  const phone = await merge(await merge({ ...EMPTY_VAULT, deviceId: "phone" }, laptop), blank);
  const { writes } = entryOf(await trash(edit(phone, "id1", { title: "b" }), "id1"), "id1");
  assert.equal(
    writes.saves.map(({ device }) => device),
    ["laptop", "phone", "phone"],
  );
  assert.is(historyOf({ writes })[0].device, "phone");
  assert.equal(entryOf(phone).writes, entryOf(blank).writes);
});

test("a deletion for good takes the entry's drafts and recent secrets, here and where it is merged", async () => {
  const saved = dataOf(FULL, { password: "other" });
  const drafts = ["id0", "id1"].map((id) => newDraft(entryOf(saved, id), { title: "typed" }));
  const recent = [FULL.password, "waiting", "0042", "other"].map((secret) => ({ secret }));
  const data = { ...saved, drafts, recent };
  for (const after of [await erase(data), withoutTracesOfErased(data, await merge(data, await erase(saved)))])
    assert.equal([after.drafts, after.recent], [[drafts[1]], [{ secret: "other" }]]);
  const edited = edit(data, "id0", { title: "b" });
  assert.is(withoutTracesOfErased(data, edited), edited);
});

test.run();
