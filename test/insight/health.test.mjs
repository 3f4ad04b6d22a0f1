import { rate } from "../../src/generator/rating.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { checkHealth } from "../../src/insight/health.ts";
import { humanPasswords } from "../support/human-passwords.mjs";
import { assert, PASSPHRASE, pageEstimator, seeded, suite } from "../support/vault.mjs";
import { entryOf } from "./entries.mjs";

const test = suite("health");
const estimate = pageEstimator();
const STRONG = "u5p{6@7e^;HL7R|%an";
const each = ({ findings }, member) => [...findings].map(([id, finding]) => [id, finding[member]]);

test("weak and reused passwords are listed, but not the trash, blanks or generated PINs", async () => {
  const all = [
    ...["letmein", PASSPHRASE, PASSPHRASE, "", "", STRONG].map((password) => ({ password })),
    { password: STRONG, trashed: true, conflicts: ["notes"] },
    { password: "830571", recipe: { ...DEFAULT_RECIPE, mode: "pin" } },
    { gone: true },
  ].map(entryOf);
  const health = await checkHealth(all, estimate);
  assert.equal(each(health, "reason"), [
    ["id1", "Reused in 2 entries (group 1)"],
    ["id2", "Reused in 2 entries (group 1)"],
    ["id0", "Weak: it is built on a common password"],
  ]);
  assert.equal(health.counts, { sound: 2, weak: 1, reused: 2, duplicate: 0, conflict: 0 });
});

const mixed = [
  { password: STRONG },
  { password: "letmein", username: "me", urls: ["https://www.site.example/a"] },
  { password: PASSPHRASE },
  { password: STRONG },
  { password: "letmein", username: "me", urls: ["site.example"] },
  { password: PASSPHRASE, conflicts: ["notes"] },
  { conflicts: ["title"] },
  { username: "me", urls: ["site.example"] },
  { username: "me", urls: ["site.example"], trashed: true },
].map(entryOf);

test("each entry counts under each of its faults, and groups stand together", async () => {
  const health = await checkHealth(mixed, estimate);
  assert.equal(health.counts, { sound: 0, weak: 2, reused: 6, duplicate: 3, conflict: 2 });
  assert.equal(each(health, "group"), [
    ["id5", "password 3"],
    ["id2", "password 3"],
    ["id6", ""],
    ["id1", "login id1"],
    ["id4", "login id1"],
    ["id7", "login id1"],
    ["id0", "password 1"],
    ["id3", "password 1"],
  ]);
  assert.equal(health.findings.get("id4"), {
    entry: mixed[4],
    reason: "Duplicate. Reused in 2 entries (group 2). Weak: it is built on a common password",
    group: "login id1",
    duplicates: ["id1", "id4", "id7"],
  });
  assert.equal(health.findings.get("id0").duplicates, []);
});

test("after a fix only that entry is estimated, and the result is that of a new check", async () => {
  const fixed = mixed.with(3, entryOf({ password: "monkey" }, 3));
  const asked = [];
  const watched = (password, ...rest) => {
    asked.push(password);
    return estimate(password, ...rest);
  };
  const health = await checkHealth(fixed, watched, await checkHealth(mixed, estimate));
  assert.equal(asked, ["monkey"]);
  assert.equal(each(health, "reason"), each(await checkHealth(fixed, estimate), "reason"));
  assert.not(health.findings.has("id0"));
});

test("after any edits, deletions and losses of entries, the result is that of a new check", async () => {
  const random = seeded(5);
  const anyEntry = (_, place) => {
    const password = random.pick(["", "monkey", "x9$Lq2vB!rT7mWz4", "k3#Zp8nD@hY5cJf1", `V7!q${random()}Rz`]);
    const entry = entryOf({ password, username: random.pick(["a", "b", "c"]), title: "Site" }, place);
    return { ...entry, trashed: random() < 0.15, gone: random() < 0.1 };
  };
  let all = [];
  let health;
  for (let step = 0; step < 300; step++) {
    const before = all;
    all = Array.from({ length: random.pick([0, 4, 6, 6, 8]) }, (_, place) =>
      random() < 0.7 && before[place] ? before[place] : anyEntry(_, place),
    );
    health = await checkHealth(all, estimate, health);
    const fresh = await checkHealth(all, estimate);
    assert.equal([health.counts, [...health.findings]], [fresh.counts, [...fresh.findings]]);
    // A password that is gone must not be kept in a count.
    assert.equal([...health.survey.passwords].sort(), [...fresh.survey.passwords].sort());
  }
});

test("health calls weak just what the full estimate does", async () => {
  const human = humanPasswords(2000, 6);
  const passwords = human.map((password, place) => password + human.at(place - 1));
  const { findings } = await checkHealth(passwords.map((password) => ({ password })).map(entryOf), estimate);
  for (const [place, password] of passwords.entries()) {
    const { bits, reason } = estimate(password);
    assert.is(findings.get(`id${place}`)?.reason, rate(bits) === "Weak" ? `Weak: ${reason}` : undefined);
  }
  assert.ok(findings.size > 100 && findings.size < 1900);
});

test.run();
