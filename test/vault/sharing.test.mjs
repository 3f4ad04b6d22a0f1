import { isSame } from "../../src/base/json.ts";
import { edited } from "../../src/vault/entries/entry.ts";
import { bringBack, merge } from "../../src/vault/entries/merge.ts";
import { sharedVault } from "../../src/vault/entries/sharing.ts";
import { EMPTY_VAULT, entriesOf, withEntries } from "../../src/vault/entries/vault-data.ts";
import { readEntry } from "../../src/vault/format/sealed-entry.ts";
import { entryOf, erase, pastOf, trash } from "../support/devices.mjs";
import { addFromOtherVault, assert, dataOf, edit, NOW, seeded, suite } from "../support/vault.mjs";

const test = suite("sharing");
const SHARED = ["title", "username", "password", "notes", "totp", "urls", "fields"];
const shown = (data) => SHARED.map((field) => entryOf(data).content[field]);
const secret = (value) => ({ name: "PIN", value, hidden: true });
const start = () => dataOf({ title: "Bank", username: "mira", password: "first", fields: [secret("1111")] });
const receive = (data, shared) => addFromOtherVault(data, shared, NOW);

/** As the other person reads it from the file. */
async function share(data) {
  const { all } = await sharedVault(entriesOf(data));
  return withEntries(
    EMPTY_VAULT,
    all.map(({ id, writes }) => readEntry(JSON.parse(JSON.stringify(writes)), id)),
  );
}

test("a share holds today's values, and nothing else of the entry or the vault", async () => {
  let data = { ...dataOf({ title: "Bank", password: "PAST" }, { title: "BINNED" }), deviceId: "DEVICE" };
  data = edit(data, "id0", { password: "now", pending: { text: "PENDING", recipe: null }, source: "SOURCE" });
  data = withEntries(data, [
    edited(entryOf(data), { later: "UNKNOWN", favourite: true, skipHealth: true }, NOW),
  ]);
  data = await trash(data, "id1");
  const { all, places, ...rest } = await sharedVault(data.all);
  assert.equal({ ...rest, all: [], places: new Map() }, EMPTY_VAULT);
  assert.equal([...places.keys()], ["id0"]);
  const { title, password, favourite, skipHealth } = all[0].content;
  assert.equal([title, password, favourite, skipHealth], ["Bank", "now", false, false]);
  assert.not.match(JSON.stringify(all), /PAST|BINNED|DEVICE|PENDING|SOURCE|UNKNOWN/);
});

test("sharing again updates the import, keeps the other person's own edits, and an old file undoes nothing", async () => {
  let ours = start();
  const first = await share(ours);
  let theirs = edit(await receive(EMPTY_VAULT, first), "id0", { notes: "their note" });
  for (let count = 1; count <= 15; count++) ours = edit(ours, "id0", { password: `p${count}`, fields: [] });
  theirs = await receive(await receive(theirs, await share(ours)), first);
  assert.is(theirs.all.length, 1);
  assert.equal(shown(theirs), ["Bank", "mira", "p15", "their note", "", [], []]);
  assert.equal(entryOf(theirs).conflicts, []);
  assert.equal(pastOf(entryOf(theirs)), ["first"]);
});

test("an item that one device removed while another added one is not shared", async () => {
  const ours = start();
  const theirs = await receive(EMPTY_VAULT, await share(ours));
  const added = edit(ours, "id0", { fields: [secret("1111"), secret("2222")] });
  const merged = await merge(edit(ours, "id0", { fields: [] }), added);
  const shared = await share(merged);
  assert.not.match(JSON.stringify(shared.all), /"1111"/);
  const updated = await receive(theirs, shared);
  assert.equal(entryOf(updated).content.fields, [secret("2222")]);
  const emptied = await receive(updated, await share(edit(merged, "id0", { fields: [] })));
  assert.equal(entryOf(emptied).content.fields, []);
});

test("an update brings back whole what the other person deleted for good", async () => {
  const ours = start();
  const theirs = await erase(await receive(EMPTY_VAULT, await share(ours)));
  const changed = edit(ours, "id0", { password: "second" });
  assert.equal(shown(await receive(theirs, await share(changed))), shown(changed));
});

test("whatever two devices do, shares leak no past, follow the sender, and do no harm when imported back", async () => {
  for (let seed = 1; seed <= 15; seed++) {
    const random = seeded(seed);
    const pick = (choices) => choices[Math.floor(random() * choices.length)];
    let ours = start();
    let theirs = EMPTY_VAULT;
    const files = [];
    const made = [];
    const change = (data, fields) => {
      const value = `value ${made.length}.`;
      made.push(value);
      const field = pick(fields);
      const urls = [...entryOf(data).content.urls.filter(() => random() < 0.6), value];
      return edit(data, "id0", { [field]: field === "urls" ? urls : value }, NOW + made.length);
    };
    const steps = [
      () => change(ours, ["password", "password", "notes", "urls"]),
      () => change(ours, ["password"]),
      () => merge(change(ours, ["urls", "password"]), change(ours, ["urls", "notes"])),
      async () => (random() < 0.3 ? bringBack(await erase(ours), ours) : ours),
    ];
    for (let step = 0; step < 30; step++) {
      ours = await pick(steps)();
      if (random() < 0.6) continue;
      const shared = await share(ours);
      files.push(shared);
      const past = made.filter((value) => !JSON.stringify(shown(ours)).includes(value));
      assert.not.ok(
        past.some((value) => JSON.stringify(shared.all).includes(value)),
        `seed ${seed} leaks`,
      );
      assert.equal(shown(shared), shown(ours));
      theirs = await receive(theirs, shared);
      const sorted = (data) => shown(data).map((value) => (Array.isArray(value) ? value.toSorted() : value));
      assert.equal(sorted(theirs), sorted(ours), `seed ${seed}`);
      assert.equal(entryOf(theirs).conflicts, []);
      // Even the merge that trusts its input, as between a vault's own devices, loses nothing.
      const back = await merge(ours, pick(files));
      assert.equal(sorted(back), sorted(ours), `seed ${seed}, back`);
      assert.not.ok(entryOf(back).trashed);
      for (const { id, values } of entryOf(ours).writes.saves) {
        const kept = entryOf(back).writes.saves.find((save) => save.id === id)?.values;
        assert.ok(
          Object.keys(values).every((field) => isSame(kept?.[field], values[field])),
          `seed ${seed} trims`,
        );
      }
    }
  }
});

test.run();
