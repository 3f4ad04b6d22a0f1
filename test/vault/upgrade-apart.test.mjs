// Devices edit and merge as version 2 did, by a model of it, and then each upgrades by itself.
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { setTrashed } from "../../src/vault/entries/tidying.ts";
import { toTimeline } from "../../src/vault/entries/timeline.ts";
import { EMPTY_VAULT, withEntries } from "../../src/vault/entries/vault-data.ts";
import { upgradeEntry } from "../../src/vault/format/version2.ts";
import { entryOf, valuesIn, writesOf } from "../support/devices.mjs";
import { assert, edit, NOW, seeded, suite } from "../support/vault.mjs";

const test = suite("upgrading apart");
const FIELDS = ["title", "password", "notes", "username"];

const nextTime = (old, now) => Math.max(now, old.versions[0].at + 1, old.trashedAt + 1, old.restoredAt + 1);
const isTrashed = (old) => old.trashedAt > Math.max(old.restoredAt, old.versions[0].at);
const oldMove = (old, now) => ({ ...old, [isTrashed(old) ? "restoredAt" : "trashedAt"]: nextTime(old, now) });

function oldEdit(old, changes, now) {
  const earlier = old.versions.slice(0, Math.max(11, old.versions.length) - 1);
  return { ...old, versions: [{ ...old.versions[0], ...changes, at: nextTime(old, now) }, ...earlier] };
}

function oldMerge(a, b) {
  const versions = new Map([...a.versions, ...b.versions].map((one) => [JSON.stringify(one), one]));
  return {
    createdAt: Math.min(a.createdAt, b.createdAt),
    trashedAt: Math.max(a.trashedAt, b.trashedAt),
    restoredAt: Math.max(a.restoredAt, b.restoredAt),
    versions: [...versions.values()].sort((x, y) => y.at - x.at),
  };
}

const FIRST = {
  createdAt: NOW,
  trashedAt: 0,
  restoredAt: 0,
  versions: [{ ...EMPTY_CONTENT, title: "first", password: "first", at: NOW }],
};
const upgrade = async (old) => withEntries(EMPTY_VAULT, [await upgradeEntry("id0", old)]);

/** Every state that three devices went through, each with the steps that it has seen. Values often repeat. */
function play(seed) {
  const random = seeded(seed);
  const devices = [0, 1, 2].map(() => ({
    old: FIRST,
    seen: new Set(),
    skew: random.pick([0, 0, 5e3, -5e3]),
  }));
  const states = [{ ...devices[0] }];
  for (let step = 1; step <= 10 + (seed % 50); step++) {
    const device = random.pick(devices);
    // No two devices use one millisecond: the format document lists that as a limit.
    const last = nextTime(device.old, NOW + step * 1000 + device.skew);
    const now = Math.ceil(last / 100) * 100 + step;
    const act = random();
    if (act < 0.4) {
      const file = random.pick(random() < 0.7 ? devices : states);
      device.old = oldMerge(device.old, file.old);
      device.seen = new Set([...device.seen, ...file.seen]);
    } else {
      const changes = { [random.pick(FIELDS)]: random.pick(["", "x", "y", `v${step}`]) };
      device.old = act < 0.5 ? oldMove(device.old, now) : oldEdit(device.old, changes, now);
      device.seen = new Set([...device.seen, step]);
    }
    states.push({ ...device });
  }
  return { random, states };
}

async function forPairs(check) {
  for (let seed = 1; seed <= 100; seed++) {
    const { random, states } = play(seed);
    for (let turn = 0; turn < 2; turn++) {
      const ahead = random.pick(states.slice(-10));
      const behind = random.pick(
        states.filter(({ seen }) => [...seen].every((step) => ahead.seen.has(step))),
      );
      await check(
        { ahead: ahead.old, behind: behind.old, any: random.pick(states).old, random },
        `seed ${seed}`,
      );
    }
  }
}

function assertShows(data, { at: _, ...expected }, trashed, where) {
  const entry = entryOf(data);
  assert.equal(entry.conflicts, [], where);
  assert.equal({ ...entry.content, at: 0 }, { ...expected, at: 0 }, where);
  assert.is(entry.trashed, trashed, where);
}

test("an upgrade keeps every version, and a copy that is behind changes nothing that is shown", () =>
  forPairs(async ({ ahead, behind }, where) => {
    const [ours, theirs] = [await upgrade(ahead), await upgrade(behind)];
    const texts = (versions) => versions.map((version) => FIELDS.map((field) => version[field]).join());
    const distinct = texts(ahead.versions).filter((text, index, all) => text !== all[index + 1]);
    assert.equal(texts(toTimeline(entryOf(ours)).versions), distinct, where);
    for (const data of [ours, await merge(ours, theirs), await merge(theirs, ours)])
      assertShows(data, ahead.versions[0], isTrashed(ahead), where);
  }));

test("an edit or a move after the upgrade conflicts with nothing that the device had seen", () =>
  forPairs(async ({ ahead, behind, random }, where) => {
    const [ours, theirs] = [await upgrade(ahead), await upgrade(behind)];
    const changes = { [random.pick(FIELDS)]: "after" };
    const edited = await merge(edit(ours, "id0", changes, 5), theirs);
    assertShows(edited, { ...ahead.versions[0], ...changes }, false, where);
    const moved = await merge(await setTrashed(["id0"], !isTrashed(ahead))(ours, 5), theirs);
    assertShows(moved, ahead.versions[0], !isTrashed(ahead), where);
  }));

test("any upgraded copies merge alike in any order, and lose no value of any version", () =>
  forPairs(async ({ ahead, behind, any }, where) => {
    const [a, b, c] = await Promise.all([ahead, any, behind].map(upgrade));
    const merged = await merge(await merge(a, b), c);
    assert.equal(writesOf(merged), writesOf(await merge(await merge(c, b), a)), where);
    const held = JSON.stringify(writesOf(merged));
    for (const version of [...ahead.versions, ...any.versions])
      for (const field of FIELDS) assert.ok(!version[field] || held.includes(`"${version[field]}"`), where);
  }));

test("edits made apart before the upgrade both survive, and conflict only in one field", async () => {
  const ours = await upgrade(oldEdit(FIRST, { password: "ours", notes: "n" }, NOW + 5));
  const theirs = oldEdit(oldEdit(FIRST, { favourite: true }, NOW + 9), { password: "theirs" }, NOW + 20);
  const entry = entryOf(await merge(ours, await upgrade(theirs)));
  assert.equal([entry.content.notes, entry.content.favourite, entry.conflicts], ["n", true, ["password"]]);
  assert.equal(valuesIn(entry, "password"), ["theirs", "ours"]);
});

test("a device that is behind edits a field that the other's shortened history only carries", async () => {
  const states = [FIRST];
  for (let turn = 1; turn <= 14; turn++) states.push(oldEdit(states.at(-1), { password: `${turn}` }, NOW));
  const behind = edit(await upgrade(states[8]), "id0", { title: "renamed" });
  const merged = await merge(behind, await upgrade(states[14]));
  assertShows(merged, { ...states[14].versions[0], title: "renamed" }, false);
});

test("versions with one time, or with times out of order or out of range, keep their order", async () => {
  for (const times of [
    [5, 5, 5],
    [1, 9, 4],
    [0, -2, -3],
    [3e14, 3e14, 3e14],
  ]) {
    const versions = ["a", "b", "a"].map((password, index) => ({
      ...EMPTY_CONTENT,
      password,
      at: times[index],
    }));
    assert.equal(toTimeline(entryOf(await upgrade({ ...FIRST, versions }))).versions, versions);
  }
});

test.run();
