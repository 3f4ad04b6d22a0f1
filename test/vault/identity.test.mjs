import { writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { addForeign } from "../../src/vault/entries/foreign.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { isSameAccount, sameAccountGroups } from "../../src/vault/entries/same-account.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { erase, pastOf, trash } from "../support/devices.mjs";
import { BITWARDEN, KEYED_VAULT, LIBRARY, read, SECRET } from "../support/exports.mjs";
import { assert, edit, NOW, put, RICH, seeded, suite, timelinesOf } from "../support/vault.mjs";

const test = suite("which entry an imported one is");
const DAY = 86_400_000;
const content = (changes) => ({ ...EMPTY_CONTENT, ...LIBRARY, ...changes });
const field = (name, value, hidden = false) => ({ name, value, hidden });

/** An entry of a file, from the changes of each version, newest first. Each version has a `day`. */
const row = (...versions) => ({
  id: crypto.randomUUID(),
  createdAt: NOW,
  trashed: false,
  versions: versions.map(({ day = 0, ...changes }) => ({ ...content(changes), at: NOW + day * DAY })),
});

async function imported(data, ...files) {
  let result = data;
  for (const file of files) result = (await addForeign(result, file)).data;
  return result;
}

const passwordsIn = (data) => entriesOf(data).map((entry) => entry.content.password);
const onlyOf = (data) => {
  assert.is(entriesOf(data).length, 1);
  return entriesOf(data)[0];
};

test("another title, path, port, username, kind or code is another account", () => {
  const ours = content({ totp: SECRET, urls: ["https://library.example/east"] });
  const isSame = (changes) => isSameAccount(ours, { ...ours, ...changes });
  const same = [
    { password: "other" },
    { title: " LIBRARY" },
    { title: "www.library.example (mira)" },
    { urls: ["http://WWW.library.example:80/East/login.php?next=1"] },
    { totp: "" },
    { totp: `otpauth://totp/x?secret=${SECRET.toLowerCase()}` },
  ];
  const other = [
    { title: "Desk" },
    { urls: ["https://library.example/west"] },
    { urls: ["https://library.example"] },
    { urls: ["https://library.example:8443/east"] },
    { urls: ["https://a.library.example/east"] },
    { urls: [] },
    { username: "" },
    { totp: "JBSWY3DP" },
  ];
  assert.equal([same.filter((one) => !isSame(one)), other.filter(isSame)], [[], []]);
  assert.not(isSameAccount(content({ kind: "card" }), content({ kind: "wifi" })));
  const bare = content({ urls: [], username: "" });
  assert.not(isSameAccount(bare, bare));
});

test("every two in a group are the same account", () => {
  const random = seeded(3);
  const make = () => ({
    content: content({ title: random.pick(["", "A", "B"]), totp: random.pick(["", SECRET, "JBSWY3DP"]) }),
  });
  let pairs = 0;
  for (let turn = 0; turn < 200; turn++) {
    for (const group of sameAccountGroups([make(), make(), make()])) {
      pairs++;
      assert.ok(group.every((a) => group.every((b) => isSameAccount(a.content, b.content))));
    }
  }
  assert.ok(pairs > 50);
});

test("the same id is the same entry, whatever else changed, and an older file reverts nothing", async () => {
  const first = row({ source: "keeper:1", fields: [field("PIN", "1111", true)] });
  const changes = { title: "Desk", username: "tom", password: "new", fields: [field("PIN", "2222", true)] };
  const second = row({ source: "keeper:1", ...changes, urls: ["https://desk.example"], day: 1 });
  for (const files of [
    [[first], [second], [first]],
    [[second], [first]],
  ]) {
    const entry = onlyOf(await imported(KEYED_VAULT, ...files));
    assert.equal(entry.content, { ...entry.content, ...changes });
    assert.equal([entry.content.urls[0], pastOf(entry)], ["https://desk.example", [LIBRARY.password]]);
  }
});

test("a file's history tells a change back from an old value, and an edit here from one there", async () => {
  const version = (password, day, notes = "n") => ({ source: "keepass:1", password, day, notes });
  const ours = await imported(KEYED_VAULT, [row(version("b", 1), version("a", 0))]);
  const back = onlyOf(await imported(ours, [row(version("a", 2, ""), version("b", 1), version("a", 0))]));
  assert.equal([back.content.password, back.content.notes], ["a", ""]);
  const mine = edit(ours, onlyOf(ours).id, { password: "a" }, NOW + 2 * DAY);
  const later = onlyOf(
    await imported(mine, [row(version("b", 3, "more"), version("b", 1), version("a", 0))]),
  );
  assert.equal([later.content.password, later.content.notes], ["a", "more"]);
});

test("two ids of one manager are two entries, and an id that a file repeats is none", async () => {
  const data = await imported(
    KEYED_VAULT,
    [row({ source: "keeper:1" })],
    [row({ source: "keeper:2", password: "b" })],
  );
  assert.equal(passwordsIn(data), [LIBRARY.password, "b"]);
  const { entries } = await read(BITWARDEN.replaceAll('"type":', '"id":"same","type":'));
  assert.equal(
    entries.map(({ versions }) => versions[0].source),
    ["", ""],
  );
});

test("a second code never replaces the first, even with the same password in the history", async () => {
  const ours = edit(put(KEYED_VAULT, "id0", content({})), "id0", { totp: SECRET });
  const data = await imported(ours, [row({ totp: "JBSWY3DP", day: 1 })]);
  assert.equal(
    entriesOf(data).map((entry) => entry.content.totp),
    [SECRET, "JBSWY3DP"],
  );
});

test("many entries that look alike, or are alike, are not added twice", async () => {
  const file = () => Array.from({ length: 200 }, (_, index) => row({ notes: `${Math.min(index, 100)}` }));
  const data = await imported(KEYED_VAULT, file());
  assert.is(data.all.length, 200);
  assert.is(await imported(data, file().reverse()), data);
});

test("our own export finds its entries, unchanged or edited, also in a vault that imported it", async () => {
  const odd = {
    ...RICH,
    tags: ["a,b"],
    totp: `OTPAUTH://totp/x?Secret=${SECRET}`,
    fields: [field("URL", "1")],
  };
  const ours = put(put(KEYED_VAULT, "old id", odd), "0f".repeat(16), { title: "Door", password: "Gull-18" });
  const xml = writeKeePass(timelinesOf(ours)).join("");
  assert.is(await imported(ours, (await read(xml)).entries), ours);
  const changed = xml
    .replace("Door", "Gate")
    .replace("Gull-18", "Gull-19")
    .replaceAll("2026-01-01", "2026-02-01");
  for (const vault of [ours, await imported(KEYED_VAULT, (await read(xml)).entries)])
    assert.equal(passwordsIn(await imported(vault, (await read(changed)).entries)), [
      RICH.password,
      "Gull-19",
    ]);
});

test("an entry that was imported with no id is found by its secret or its history, and then has one", async () => {
  const door = { title: "Door", username: "", urls: [] };
  const ours = put(KEYED_VAULT, "id0", content(door));
  const source = "keepass:1";
  const linked = await addForeign(ours, [row({ ...door, source })]);
  assert.equal([linked.updates, onlyOf(linked.data).content], [[], { ...onlyOf(ours).content, source }]);
  const moved = row({ ...door, source, title: "Gate", password: "new", day: 1 }, { ...door, source });
  assert.equal(passwordsIn(await imported(ours, [moved])), ["new"]);
  const doubtful = await addForeign(ours, [row({ ...door, password: "new", day: 1 })]);
  assert.equal([passwordsIn(doubtful.data), doubtful.unsure.size], [[LIBRARY.password, "new"], 1]);
});

test("a card that was imported before there were kinds gets its labels, and no twin", async () => {
  const fields = [
    field("number", "4000", true),
    field("expMonth", "8"),
    field("expYear", "2027"),
    field("Mine", "x"),
  ];
  const card = (number) => ({
    id: number,
    type: 3,
    name: "Visa",
    card: { number, expMonth: "8", expYear: "2027" },
  });
  const { entries } = await read(JSON.stringify({ items: [card("5000"), card("4000")] }));
  const [old, added] = entriesOf(await imported(put(KEYED_VAULT, "id0", { title: "Visa", fields }), entries));
  assert.equal(
    [old.content.kind, old.content.fields, added.content.fields[0].value],
    ["card", [field("Card number", "4000", true), field("Expiry", "08/2027"), field("Mine", "x")], "5000"],
  );
});

test("an update can be added instead, and the next import leaves both alone", async () => {
  for (const source of ["", "keeper:1"]) {
    const ours = await imported(KEYED_VAULT, [row({ source })]);
    const file = [row({ source, password: "new", day: 1 })];
    const { data, updates } = await addForeign(ours, file, { addInstead: [onlyOf(ours).id] });
    assert.equal(
      [passwordsIn(data), data.all[0], updates[0].isDeclined],
      [[LIBRARY.password, "new"], ours.all[0], true],
    );
    assert.is(await imported(data, file), data);
  }
});

test("an entry in the trash stays there, unless the file has a new password for it", async () => {
  const listed = await imported(KEYED_VAULT, [row({ source: "keeper:1" })]);
  const ours = await trash(listed, onlyOf(listed).id);
  assert.is(await imported(ours, [row({ source: "keeper:1" })]), ours);
  assert.not(onlyOf(await imported(ours, [row({ source: "keeper:1", password: "new", day: 1 })])).trashed);
  assert.is(await imported(listed, [{ ...row({ source: "keeper:1" }), trashed: true }]), listed);
});

test("two devices that import one file get one entry for each of its own, with no conflict", async () => {
  const fileAt = (day) => [
    row({ source: "keepass:1", tags: ["a"], day: 1 }, { source: "keepass:1", password: "older" }),
    row({ title: "Shop", tags: ["a"], day }),
    row({ title: "Shop", password: "second", day }),
    row({ title: "Shop", password: "second", day }),
  ];
  const [one, other] = [await imported(KEYED_VAULT, fileAt(2)), await imported(KEYED_VAULT, fileAt(3))];
  const merged = entriesOf(await merge(one, other));
  assert.equal(
    merged.map((entry) => [entry.content.password, entry.content.tags, entry.conflicts, pastOf(entry)]),
    [
      [LIBRARY.password, ["a"], [], ["older"]],
      [LIBRARY.password, ["a"], [], []],
      ["second", [], [], []],
      ["second", [], [], []],
    ],
  );
});

test("an id depends on the vault's secret, and not on the password", async () => {
  const idIn = async (vault, changes) => onlyOf(await imported(vault, [row(changes)])).id;
  const otherVault = { ...KEYED_VAULT, vaultSecret: Buffer.alloc(32, 8).toString("base64") };
  for (const source of ["", `keepass:${"0f".repeat(16)}`]) {
    const id = await idIn(KEYED_VAULT, { source });
    assert.match(id, /^[\da-f]{32}$/);
    assert.is.not(await idIn(otherVault, { source }), id);
    assert.is(await idIn(KEYED_VAULT, { source, password: "other" }), id);
  }
});

test("an id that another entry has is passed over, alike on both devices", async () => {
  const first = await imported(KEYED_VAULT, [row({})]);
  const reused = edit(first, onlyOf(first).id, { username: "tom" });
  const file = () => [row({ password: "new", day: 1 })];
  const merged = await merge(await imported(reused, file()), await imported(reused, file()));
  assert.equal([merged.all[0], passwordsIn(merged)], [reused.all[0], [LIBRARY.password, "new"]]);
});

test("an entry that was deleted for good comes back with the file, and the deletion does not take it again", async () => {
  const file = () => [row({ source: "keeper:1", day: 1 }, { source: "keeper:1", password: "older" })];
  const first = await imported(KEYED_VAULT, file());
  const erased = await erase(edit(first, onlyOf(first).id, { notes: "erased" }), onlyOf(first).id);
  const again = await imported(erased, file());
  for (const data of [again, await merge(erased, again), await merge(first, again)]) {
    const entry = onlyOf(data);
    assert.equal([entry.content, entry.trashed, entry.conflicts], [onlyOf(first).content, false, []]);
  }
});

test.run();
