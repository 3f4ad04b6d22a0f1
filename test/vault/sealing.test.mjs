import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { deleteForGood } from "../../src/vault/entries/contents.ts";
import { latest, newEntry } from "../../src/vault/entries/entry.ts";
import { checkRecord } from "../../src/vault/format/record.ts";
import { openEntry, sealEntry } from "../../src/vault/format/sealed-entry.ts";
import { countDamaged } from "../../src/vault/format/sealing.ts";
import { newRecoveryKey } from "../../src/vault/format/slots.ts";
import {
  assert,
  backupOf,
  contentsOf,
  fixture,
  flip,
  NOW,
  PASSPHRASE,
  put,
  quickCrypto,
  RICH,
  refuses,
  suite,
  titlesOf,
  vaultOf,
} from "../support/vault.mjs";

const test = suite("sealing");
const open = (record, secret = PASSPHRASE, rescue = false) =>
  quickCrypto.open(checkRecord(structuredClone(record)), secret, rescue);
const three = () => vaultOf({ title: "a" }, { title: "b" }, { title: "c" });

test("an entry comes back exactly, and nothing of it shows in the record", async () => {
  const odd = { ...RICH, password: "\uFEFF\0\r\n\ud800 " };
  const vault = await vaultOf(odd);
  assert.equal(latest((await open(vault.record)).contents.entries.get("id0")), {
    ...odd,
    recipe: null,
    at: NOW,
  });
  assert.not.match(JSON.stringify(vault.record), /example|Question|lockMinutes|1767225600/);
});

test("a wrong passphrase is refused, on an empty vault too", async () => {
  await refuses(open((await vaultOf()).record, "wrong"), "passphrase");
});

test("the size of an entry hides the length of its password", async () => {
  const { record } = await vaultOf(
    ...["", "a", "x".repeat(20), "é".repeat(64), "x".repeat(128)].map((password) => ({ password })),
  );
  assert.is(new Set(record.entries.map(({ data }) => data.length)).size, 1);
});

test("an entry opens only under its own id, in its own vault", async () => {
  const { key, record } = await three();
  const [sealed] = record.entries;
  assert.is((await openEntry(key, record.id, sealed)).id, "id0");
  assert.is(await openEntry(key, record.id, { ...sealed, id: "id1" }), null);
  assert.is(await openEntry(key, "another", sealed), null);
});

test("a save encrypts only what changed, with a new IV, and counts it", async () => {
  const before = await three();
  const after = await quickCrypto.seal(before, put(before.contents, "id1", { title: "B" }));
  assert.equal(
    after.record.entries.map((item, index) => item.iv === before.record.entries[index].iv),
    [true, false, true],
  );
  assert.equal([before.record.revision, after.record.revision], [3, 4]);
});

test("removing, adding back, reordering or rolling back an entry breaks the seal", async () => {
  const old = await three();
  const { record } = await quickCrypto.seal(
    old,
    deleteForGood(put(old.contents, "id0", { title: "new" }), "id2", NOW),
  );
  const [first, second] = record.entries;
  const forgeries = [
    { entries: [first] },
    { entries: [second, first] },
    { entries: [old.record.entries[0], second] },
    { entries: [first, second, old.record.entries[2]] },
    { revision: record.revision + 1 },
    { slots: [...record.slots, { kind: "recovery" }] },
    { seal: old.record.seal },
    { seal: null },
  ];
  for (const forgery of forgeries)
    await refuses(open({ ...record, ...forgery }), "seal", /damage or by tampering/);
  const rescued = await open(
    { ...record, entries: [old.record.entries[0], first, second] },
    PASSPHRASE,
    true,
  );
  const resealed = await open((await quickCrypto.seal(rescued, rescued.contents)).record);
  assert.equal(
    resealed.contents.entries.get("id0").versions.map(({ title }) => title),
    ["new", "a"],
  );
});

test("a damaged entry costs only itself, and its bytes outlive saves and a new key", async () => {
  const { record } = await three();
  const damaged = { ...record.entries[1], data: flip(record.entries[1].data) };
  const vault = await open({ ...record, entries: record.entries.with(1, damaged) });
  assert.equal([titlesOf(vault.contents), countDamaged(vault)], [["a", "c"], 1]);
  const saved = await quickCrypto.seal(vault, put(vault.contents, "new", { title: "d" }));
  const rekeyed = await quickCrypto.create({ passphrase: "other" }, saved.contents, saved);
  assert.equal((await open(rekeyed.record, "other")).damaged, [damaged]);
  const mended = await quickCrypto.seal(saved, put(saved.contents, "id1", { title: "b" }));
  assert.is(countDamaged(await open(mended.record)), 0);
});

test("an entry that decrypts to nonsense counts as damaged", async () => {
  const { key, record } = await vaultOf();
  const entry = newEntry("x", { ...EMPTY_CONTENT, title: 7 }, NOW);
  assert.is(await openEntry(key, record.id, await sealEntry(key, record.id, entry)), null);
});

test("each fault of a header is refused for its own reason", async () => {
  const { record } = await three();
  const withSlot = (change) => ({ ...record, slots: [{ ...record.slots[0], ...change }] });
  const cases = [
    [{ ...record, version: 3 }, "newer"],
    [withSlot({ kdf: "Argon2id" }), "newer"],
    [withSlot({ iterations: 20_000_001 }), "limit"],
    [withSlot({ iterations: 0 }), "damaged"],
    [withSlot({ salt: flip(record.slots[0].salt) }), "damaged"],
    [withSlot({ key: "?" }), "damaged"],
    [{ ...record, slots: [] }, "damaged"],
    [{ ...record, entries: null }, "damaged"],
    [{ ...record, entries: Array(100_001).fill(0) }, "limit"],
    ["text", "damaged"],
  ];
  for (const [value, cause] of cases) await refuses(() => open(value), cause);
});

test("a recovery key forgives case, spacing and look-alikes, and outlives a damaged passphrase slot", async () => {
  assert.match(newRecoveryKey(), /^([0-9A-HJKMNP-TV-Z]{4}-){6}[0-9A-HJKMNP-TV-Z]{4}$/);
  const recoveryKey = "0011-ABCD-EFGH-JKMN-PQRS-TVWX-YZ23";
  const { record } = await quickCrypto.create(
    { passphrase: PASSPHRASE, recoveryKey },
    contentsOf({ title: "a" }),
  );
  assert.equal(titlesOf((await open(record, " oOIl abcd efghjkmn\npqrs tvwx yz23")).contents), ["a"]);
  await refuses(open(record, recoveryKey.replace("Z", "Y")), "passphrase");
  const broken = { ...record, slots: record.slots.with(0, null) };
  assert.equal(titlesOf((await open(broken, recoveryKey, true)).contents), ["a"]);
});

test("what we would refuse to read is never written", async () => {
  const vault = await vaultOf({ notes: "x".repeat(1_000_000) });
  await refuses(vaultOf({ fields: [{ name: "n", value: "x".repeat(1_000_001) }] }), "limit", /1 MB/);
  const crowd = new Map(Array.from({ length: 100_001 }, (_, id) => [id, null]));
  await refuses(quickCrypto.seal(vault, { ...vault.contents, entries: crowd }), "limit", /100,000/);
  const sealed = new Map([["id0", { ...vault.record.entries[0], data: "A".repeat(99_600_000) }]]);
  await refuses(quickCrypto.seal({ ...vault, sealed }, vault.contents), "limit", /100 MB/);
});

test("a backup is the record with app, version and exportedAt", async () => {
  const vault = await three();
  assert.equal(JSON.parse(await backupOf(vault)), {
    app: "SecurePass",
    exportedAt: "2026-01-01T00:00:00.000Z",
    ...vault.record,
  });
});

for (const name of ["plain", "decomposed"]) {
  test(`version 1 opens: ${name}`, async () => {
    const { passphrase, entries } = JSON.parse(fixture(`v1/${name}.expected.json`));
    const record = JSON.parse(fixture(`v1/${name}.backup.json`));
    const upgraded = await open((await open(record, passphrase)).record, passphrase.normalize("NFC"));
    const found = [...upgraded.contents.entries.values()].map(latest).sort((a, b) => a.at - b.at);
    assert.equal(
      found.map(({ title, password }) => ({ nickname: title, password })),
      entries,
    );
    await refuses(open(record, `${passphrase} `), "passphrase");
  });
}

test.run();
