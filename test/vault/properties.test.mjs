// Three to five devices with wrong clocks edit, trash, delete and exchange files, some of them stale.
// Beside each runs a model that shares no code with the vault: it remembers every event, and what each one saw.
import { isSame } from "../../src/base/json.ts";
import { newDraft, saveDraft } from "../../src/vault/entries/drafts.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { setField, setTrashed } from "../../src/vault/entries/tidying.ts";
import { EMPTY_VAULT } from "../../src/vault/entries/vault-data.ts";
import { currentSaves } from "../../src/vault/entries/writes.ts";
import { entryOf, erase, mergeAll, valuesIn, writesOf } from "../support/devices.mjs";
import { isWrites, showEntry } from "../support/second-reader-entries.mjs";
import { assert, NOW, seeded, suite } from "../support/vault.mjs";

const test = suite("merging, by seeded histories");
const FIELDS = ["title", "password", "notes"];
const pin = (value) => ({ name: "PIN", value, hidden: true });
/** Few items, so that devices often add and remove the same one. */
const ITEMS = { tags: ["t1", "t2", "t3"], fields: [pin("1"), pin("2"), pin("3")] };
const IDS = ["a", "b"];
const RUNS = 150;

/** Whether a device that knows these events has seen the write replaced, or deleted for good. */
const isReplaced = (known, write, field) =>
  [...known].some((event) => event.id === write.id && field in event.values && event.saw.has(write));
const isErased = (known, write) =>
  [...known].some((event) => event.id === write.id && event.erases && event.saw.has(write));

const liveWrites = (known, id, field) =>
  [...known].filter(
    (write) =>
      write.id === id && field in write.values && !isReplaced(known, write, field) && !isErased(known, write),
  );

function note(device, id, values, { saw = device.known, erases = false, added = [], dropped = [] } = {}) {
  const entry = entryOf(device.data, id);
  const showed = Object.fromEntries(FIELDS.map((field) => [field, entry ? valuesIn(entry, field) : []]));
  device.known = new Set([...device.known, { id, values, saw, erases, showed, added, dropped }]);
}

const has = (list, item) => list.some((other) => isSame(other, item));

const ACTS = {
  open({ device, id, random, fresh }) {
    const entry = entryOf(device.data, id);
    const fields = entry ? [random.pick([...FIELDS, "password", "password"])] : FIELDS;
    const values = Object.fromEntries(fields.map((field) => [field, fresh()]));
    device.drafts.push({ draft: { ...newDraft(entry, values), id }, values, saw: device.known });
  },
  openList({ device, id, random }) {
    const entry = entryOf(device.data, id);
    if (!entry) return;
    const field = random.pick(Object.keys(ITEMS));
    const toggled = new Set([random.pick(ITEMS[field]), random.pick(ITEMS[field])]);
    const after = ITEMS[field].filter((item) => has(entry.content[field], item) !== toggled.has(item));
    const added = after.filter((item) => toggled.has(item));
    const dropped = [...toggled].filter((item) => !after.includes(item));
    const draft = newDraft(entry, { [field]: after });
    device.drafts.push({ draft, values: {}, saw: device.known, added, dropped });
  },
  editList(turn) {
    const waiting = turn.device.drafts.length;
    ACTS.openList(turn);
    if (turn.device.drafts.length > waiting) ACTS.save(turn, -1);
  },
  save({ device, now }, index = 0) {
    if (device.drafts.length === 0) return;
    const [{ draft, values, ...opened }] = device.drafts.splice(index, 1);
    // Saved onto nothing, a draft writes all that its editor shows.
    const whole = Object.fromEntries(FIELDS.map((field) => [field, draft.content[field]]));
    const written = entryOf(device.data, draft.id) ? values : whole;
    device.data = saveDraft(device.data, draft, now);
    note(device, draft.id, { ...written, trashed: false }, opened);
  },
  edit(turn) {
    ACTS.open(turn);
    ACTS.save(turn, -1);
  },
  burst(turn) {
    for (let count = 0; count < 8; count++) ACTS.edit(turn);
  },
  async move({ device, id, now }) {
    const entry = entryOf(device.data, id);
    if (!entry) return;
    device.data = await setTrashed([id], !entry.trashed)(device.data, now);
    note(device, id, { trashed: !entry.trashed });
  },
  async choose({ device, id, now, random }) {
    const entry = entryOf(device.data, id);
    const field = entry?.conflicts[0];
    if (!field) return;
    const value = random.pick(valuesIn(entry, field));
    const stored = field === "password" ? { text: value, recipe: null } : value;
    device.data = await setField(entry, field, stored)(device.data, now);
    note(device, id, { trashed: entry.trashed, [field]: value });
  },
  async erase({ device, id }) {
    if (!entryOf(device.data, id)) return;
    device.data = await erase(device.data, id);
    note(device, id, {}, { erases: true });
  },
  async read({ device, random, files }) {
    const file = random.pick(random() < 0.6 ? files.slice(-6) : files);
    device.data = await merge(device.data, file.data);
    device.known = new Set([...device.known, ...file.known]);
  },
};
const CHANCES = [
  ..."edit edit edit burst open save save move choose erase".split(" "),
  ..."editList editList editList openList read read read read read read read".split(" "),
];

/** Gives the devices as they end, and every state that any of them was in. */
async function play(seed) {
  const random = seeded(seed);
  const devices = Array.from({ length: 3 + (seed % 3) }, () => ({
    data: EMPTY_VAULT,
    known: new Set(),
    drafts: [],
    skew: random.pick([0, 0, 3_600_000, -3_600_000, 1e12, -NOW]),
  }));
  const files = [{ ...devices[0] }];
  let count = 0;
  for (let step = 0; step < 70; step++) {
    const device = random.pick(devices);
    const now = NOW + device.skew + Math.floor(random() * 4);
    const turn = { device, id: random.pick(IDS), now, random, files, fresh: () => `v${count++}` };
    await ACTS[random.pick(CHANCES)](turn);
    files.push({ ...device });
  }
  return { seed, random, devices, files };
}

const games = [];
test.before(async () => {
  for (let seed = 1; seed <= RUNS; seed++) games.push(await play(seed));
});

const property = (title, check) =>
  test(title, async () => {
    for (const game of games) await check(game, `seed ${game.seed}`);
  });

const assertSameWrites = (a, b, where) => assert.equal(writesOf(a), writesOf(b), where);
const triples = ({ random, files }) =>
  Array.from({ length: 6 }, () => [0, 1, 2].map(() => random.pick(files).data));

test("the histories reach conflicts, revivals, deletions and full history", () => {
  const entries = games.flatMap(({ devices }) => devices.flatMap(({ data }) => data.all));
  for (const isCase of [
    ({ conflicts }) => conflicts.includes("password"),
    ({ conflicts }) => conflicts.includes("trashed"),
    ({ gone }) => gone,
    ({ writes }) => writes.saves.some(({ id }) => writes.erased.includes(id)),
    ({ writes }) => writes.replaced.password?.length > 12,
    ({ writes }) => writes.removed?.tags && currentSaves(writes, "tags").length > 1,
  ])
    assert.ok(entries.filter(isCase).length >= 10, String(isCase));
});

property("merging is commutative", async (game, where) => {
  for (const [a, b] of triples(game)) assertSameWrites(await merge(a, b), await merge(b, a), where);
});

property("merging is associative", async (game, where) => {
  for (const [a, b, c] of triples(game))
    assertSameWrites(await merge(await merge(a, b), c), await merge(a, await merge(b, c)), where);
});

property("merging is idempotent, and a repeated file gives the very same data", async (game, where) => {
  for (const [a, b] of triples(game)) {
    assert.is(await merge(a, structuredClone(a)), a, where);
    const merged = await merge(a, b);
    assert.is(await merge(merged, b), merged, where);
    assert.is(await merge(merged, a), merged, where);
  }
});

property("all devices end equal, whichever stale files they read on the way", async (game, where) => {
  const { devices, files, random } = game;
  const byId = ({ all }) => Object.fromEntries(all.map((entry) => [entry.id, entry]));
  const expected = byId(await mergeAll(devices.map(({ data }) => data)));
  for (const device of devices) {
    const inbox = [...devices, random.pick(files), random.pick(files), random.pick(devices)];
    const shuffled = inbox.map((file) => [random(), file.data]).sort(([a], [b]) => a - b);
    const end = await mergeAll([device.data, ...shuffled.map(([, data]) => data)]);
    assert.equal(byId(end), expected, where);
  }
});

function checkAgainstModel({ data, known }, id, where) {
  const entry = entryOf(data, id);
  const lastEdits = liveWrites(known, id, "trashed");
  assert.is(Boolean(entry), lastEdits.length > 0, `${where}: whether ${id} is there`);
  if (!entry) return;
  for (const field of [...FIELDS, "trashed"]) {
    const live = new Set(liveWrites(known, id, field).map(({ values }) => values[field]));
    const found = valuesIn(entry, field);
    assert.is(entry.conflicts.includes(field), found.length > 1, where);
    assert.is(field === "trashed" ? entry.trashed : entry.content[field], found[0], where);
    if (live.size > 0) assert.equal(found.toSorted(), [...live].sort(), `${where}: ${field}`);
    // All its writes were deleted for good, so the field is as an editor who did not know that had it.
    const had = lastEdits.flatMap(({ showed }) => showed[field]);
    if (live.size === 0) assert.ok(found.length > 0 && found.every((value) => had.includes(value)), where);
  }
}

property(
  "a value goes when, and only when, someone who saw it replaced or deleted it",
  async (game, where) => {
    const end = {
      data: await mergeAll(game.devices.map(({ data }) => data)),
      known: new Set(game.devices.flatMap(({ known }) => [...known])),
    };
    for (const state of [...game.files.filter((_, step) => step % 4 === 0), end])
      for (const id of IDS) checkAgainstModel(state, id, where);
  },
);

/** The items that someone added, and that nobody who had seen that addition took out. */
function liveItems(known, id, field) {
  const events = [...known].filter((event) => event.id === id);
  const isDropped = (item, adding) =>
    events.some(({ dropped, saw }) => dropped.includes(item) && saw.has(adding));
  return ITEMS[field].filter((item) =>
    events.some((event) => event.added.includes(item) && !isDropped(item, event)),
  );
}

property("a list holds an item until someone who saw it added takes it out", ({ files }, where) => {
  for (const { data, known } of files.filter((_, step) => step % 2 === 0)) {
    for (const { id, content, conflicts } of data.all.filter(({ writes }) => writes.erased.length === 0)) {
      for (const field of Object.keys(ITEMS)) {
        const shown = ITEMS[field].filter((item) => has(content[field], item));
        assert.equal([shown, content[field].length], [liveItems(known, id, field), shown.length], where);
        assert.not(conflicts.includes(field), where);
      }
    }
  }
});

property("history holds ten replaced values of a field, or all that there were", ({ devices }, where) => {
  for (const { data, known } of devices) {
    for (const { id, writes } of data.all.filter((entry) => entry.writes.erased.length === 0)) {
      const all = [...known].filter((write) => write.id === id && "password" in write.values);
      const held = writes.saves.filter(({ values }) => values.password).length;
      assert.ok(held >= Math.min(all.length, liveWrites(known, id, "password").length + 10), where);
    }
  }
});

property("kept values stay bounded, and a deletion for good leaves none", ({ files }, where) => {
  for (const { data, known } of files.filter((_, step) => step % 4 === 0)) {
    for (const { id, writes, gone } of data.all) {
      if (gone) assert.not.match(JSON.stringify(writes), /"v\d+"/, where);
      for (const field of FIELDS) {
        const live = liveWrites(known, id, field);
        const shown = liveWrites(known, id, "trashed").flatMap(({ showed }) => showed[field]);
        const needed = [...live.map(({ values }) => values[field]), ...shown];
        const others = writes.saves
          .map(({ values }) => values[field]?.text ?? values[field])
          .filter((value) => value !== undefined && !needed.some((other) => isSame(other, value)));
        assert.ok(others.length <= 10, `${where}: ${others.length} earlier values of ${field}`);
      }
    }
  }
});

property("a reader that follows the format document shows the same", ({ devices }, where) => {
  for (const entry of devices.flatMap(({ data }) => data.all)) {
    const writes = JSON.parse(JSON.stringify(entry.writes));
    assert.ok(isWrites(writes), where);
    const { content, trashed, conflicts } = showEntry(writes);
    const found = [{ ...content, at: entry.content.at }, trashed, conflicts];
    assert.equal(found, [entry.content, entry.trashed, entry.conflicts], where);
  }
});

test.run();
