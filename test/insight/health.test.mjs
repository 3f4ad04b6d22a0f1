import { rate } from "../../src/generator/rating.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { emptyCensus, updateCensus } from "../../src/insight/census.ts";
import { checkHealth, daysAt, findingOf } from "../../src/insight/health.ts";
import { humanPasswords } from "../support/human-passwords.mjs";
import { assert, PASSPHRASE, pageEstimator, seeded, suite } from "../support/vault.mjs";
import { entryOf } from "./entries.mjs";

const test = suite("health");
const estimate = pageEstimator();
const STRONG = "u5p{6@7e^;HL7R|%an";
const each = ({ findings }, member) => [...findings].map(([id, finding]) => [id, finding[member]]);

const DAYS = daysAt(new Date(2026, 11, 20, 23, 59).getTime());

/** Like the page, it keeps the census from one check to the next. */
async function check(all, previous, estimator = estimate) {
  const census = previous?.census ?? emptyCensus();
  await updateCensus(census, all);
  return { ...(await checkHealth(census, estimator, DAYS, previous)), census };
}

const countsOf = ({ counts }) => Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
const groupsOf = ({ groups }) => groups.map((group) => group.map(({ entry }) => entry.id).join(" "));

test("weak and reused passwords are listed, but not the trash, blanks, generated PINs, cards or notes", async () => {
  const all = [
    ...["letmein", PASSPHRASE, PASSPHRASE, "", "", STRONG].map((password) => ({ password })),
    { password: STRONG, trashed: true, conflicts: ["notes"] },
    { password: "830571", recipe: { ...DEFAULT_RECIPE, mode: "pin" } },
    { gone: true },
    ...["card", "note", "wifi"].map((kind) => ({ kind, password: "1234", urls: ["bank.example"] })),
  ].map(entryOf);
  const health = await check(all);
  assert.equal(each(health, "faults"), [
    ["id0", ["weak"]],
    ["id1", ["reused"]],
    ["id2", ["reused"]],
    ["id11", ["weak"]],
  ]);
  assert.equal(countsOf(health), { reused: 2, weak: 2, fine: 6 });
});

test("an entry is valid through its last day, and is listed from 30 days before", async () => {
  const dated = ["2026-12-19", "2026-12-20", "2027-01-19", "2027-01-20"].map((expires) => ({ expires }));
  const card = { kind: "card", fields: [{ name: "Expiry", value: "11/26", hidden: false }] };
  const health = await check([...dated, card].map(entryOf));
  assert.equal(groupsOf(health), ["id0 id4", "id1 id2"]);
  assert.equal(countsOf(health), { expired: 2, expiring: 2, fine: 1 });
});

test("an entry that is left out is not judged or merged, but its password still counts as a use", async () => {
  const login = { password: "letmein", username: "me", urls: ["site.example"] };
  const health = await check([login, { ...login, skipHealth: true }].map(entryOf));
  assert.equal(each(health, "faults"), [["id0", ["reused", "weak"]]]);
  assert.equal(countsOf(health), { reused: 1, skipped: 1 });
});

test("only entries that are surely one account are offered for merging", async () => {
  const login = { username: "me", urls: ["nas.example"] };
  const others = [{ urls: ["nas.example:8443"] }, { urls: ["nas.example/photos"] }, { title: "Work" }];
  const all = [{ title: "Home" }, { title: "home" }, ...others].map((own) => ({ ...login, ...own }));
  const ids = ["id0", "id1"];
  assert.equal(
    each(await check(all.map(entryOf)), "duplicates"),
    ids.map((id) => [id, ids]),
  );
});

const mixed = [
  { password: STRONG },
  { password: "letmein", username: "me", urls: ["https://www.site.example/login"] },
  { password: PASSPHRASE },
  { password: STRONG },
  { password: "letmein", username: "me", urls: ["site.example"] },
  { password: PASSPHRASE, conflicts: ["notes"] },
  { conflicts: ["title"] },
  { username: "me", urls: ["site.example"] },
  { username: "me", urls: ["site.example"], trashed: true },
].map(entryOf);

test("each entry counts once, under its first fault, and groups stand together", async () => {
  const health = await check(mixed);
  assert.equal(countsOf(health), { conflict: 2, duplicate: 3, reused: 3 });
  assert.equal(groupsOf(health), ["id5 id6", "id1 id4 id7", "id0 id3", "id2"]);
  assert.equal(health.findings.get("id4"), {
    entry: mixed[4],
    faults: ["duplicate", "reused", "weak"],
    weakness: "it is built on a common password",
    uses: 2,
    expires: "",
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
  const health = await check(fixed, await check(mixed), watched);
  assert.equal(asked, ["monkey"]);
  assert.equal(health.groups, (await check(fixed)).groups);
  assert.not(health.findings.has("id0"));
});

test("after any edits, deletions and losses of entries, the result is that of a new check", async () => {
  const random = seeded(5);
  const anyEntry = (_, place) => {
    const password = random.pick(["", "monkey", "x9$Lq2vB!rT7mWz4", "k3#Zp8nD@hY5cJf1", `V7!q${random()}Rz`]);
    const rest = { kind: random.pick(["login", "login", "note"]), skipHealth: random() < 0.1 };
    const entry = entryOf(
      { password, username: random.pick(["a", "b", "c"]), title: "Site", ...rest },
      place,
    );
    return { ...entry, trashed: random() < 0.15, gone: random() < 0.1 };
  };
  let all = [];
  let health;
  for (let step = 0; step < 300; step++) {
    const before = all;
    all = Array.from({ length: random.pick([0, 4, 6, 6, 8]) }, (_, place) =>
      random() < 0.7 && before[place] ? before[place] : anyEntry(_, place),
    );
    health = await check(all, health);
    const fresh = await check(all);
    assert.equal([health.counts, [...health.findings]], [fresh.counts, [...fresh.findings]]);
    const counted = Object.values(health.counts).reduce((sum, count) => sum + count);
    assert.is(counted, all.filter(({ trashed, gone }) => !trashed && !gone).length);
    for (const entry of all) {
      const faults = health.findings.get(entry.id)?.faults.filter((fault) => fault !== "duplicate");
      assert.equal(findingOf(entry, health.census, estimate, DAYS)?.faults ?? [], faults ?? []);
    }
    // A password that is gone must not be kept in a count.
    assert.equal([...health.census.passwords].sort(), [...fresh.census.passwords].sort());
  }
});

test("health calls weak just what the full estimate does", async () => {
  const human = humanPasswords(2000, 6);
  const passwords = human.map((password, place) => password + human.at(place - 1));
  const { findings } = await check(passwords.map((password) => ({ password })).map(entryOf));
  for (const [place, password] of passwords.entries()) {
    const { bits, reason } = estimate(password);
    assert.is(findings.get(`id${place}`)?.weakness, rate(bits) === "Weak" ? reason : undefined);
  }
  assert.ok(findings.size > 100 && findings.size < 1900);
});

test.run();
