import { readFileSync } from "node:fs";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { headerOf } from "../../src/vault/format/header.ts";
import { earlierKey, relationOf } from "../../src/vault/keys/lineage.ts";
import { digest, isTrashed, readVault } from "../support/second-reader.mjs";
import {
  decrypt,
  follows,
  openKeyPairSlot,
  Refusal,
  unwrap,
  vaultKeyOf,
  wrappingKey,
} from "../support/second-reader-keys.mjs";
import { backupOf, dataOf, fixture, quickCrypto, RICH, refuses, withEveryField } from "../support/vault.mjs";

const test = suite("the format document");

const section = readFileSync("docs/format.md", "utf8").split("## Test vector")[1].split("\n## ")[0];
const vector = /```json\n(.*?)```/s.exec(section)[1];
const steps = [...section.matchAll(/^\| (.+?) +\| `(.+)` +\|$/gm)];
const step = (start) => steps.find(([, name]) => name.startsWith(start));
const given = (start) => step(start)[2];
const passphrase = given("passphrase");

/** The vector, after `change` has had its record. */
function changed(change) {
  const record = JSON.parse(vector);
  change(record);
  return JSON.stringify(record);
}

const spoil = (base64) => (base64[0] === "A" ? "B" : "A") + base64.slice(1);

function reasonFor(file, secret = { passphrase }) {
  try {
    readVault(file, secret);
    return "opened";
  } catch (error) {
    if (error instanceof Refusal) return error.reason;
    throw error;
  }
}

test("the test vector has the intermediate values given for it", () => {
  const record = JSON.parse(vector);
  const [slot] = record.slots;
  const [box] = record.entries;
  assert.is(wrappingKey(slot, passphrase).toString("hex"), given("wrapping key of the passphrase"));
  const key = unwrap(slot, passphrase);
  assert.is(key.toString("hex"), given("vault key"));
  assert.is(digest(record), given("digest"));
  const [, name, entry] = step("the entry");
  const plaintext = decrypt(key, box, `SecurePass/3/entry/${record.id}/${box.id}`);
  assert.is(plaintext.toString(), entry.padEnd(Number(/\d+/.exec(name)[0])));
  assert.is(decrypt(key, record.seal, `SecurePass/4/seal/${record.id}`).length % 256, 0);
});

test("so have its recovery slot and its proof", () => {
  const record = JSON.parse(vector);
  const { lockKey, shared, wrapper, vaultKey, publicKey } = openKeyPairSlot(
    record.slots[1],
    given("recovery key"),
  );
  assert.equal(
    [lockKey, shared, wrapper, vaultKey].map((bytes) => bytes.toString("hex")),
    ["lock key", "shared", "wrapping key of the recovery", "vault key"].map(given),
  );
  const { keyPairs, earlierKeys } = readVault(vector, { passphrase }).keyring;
  assert.is(keyPairs[0].publicKey, publicKey.toString("base64"));
  const earlier = Buffer.from(given("earlier key"), "hex");
  assert.is(earlierKeys[0].bytes, earlier.toString("base64"));
  assert.ok(follows(record, earlierKeys[0].id, earlier));
  assert.not(follows(record, earlierKeys[0].id, vaultKey));
  assert.not(follows({ ...record, key: { ...record.key, id: "another" } }, earlierKeys[0].id, earlier));
});

test("the test vector opens with either secret, however it is typed", () => {
  const recoveryKey = given("recovery key");
  const content = withEveryField({ title: "Example", password: "hunter3" });
  const { id } = JSON.parse(vector).entries[0];
  const entry = { ...JSON.parse(given("the entry")), id, content, trashed: false, conflicts: [] };
  for (const secret of [
    { passphrase },
    { passphrase: passphrase.normalize("NFD") },
    { recoveryKey },
    { recoveryKey: recoveryKey.toLowerCase().replace("01", "ol").replaceAll("-", " ") },
  ])
    assert.equal(readVault(vector, secret).entries, [entry]);
});

test("the page's code opens the test vector with either secret, and accepts its proof", async () => {
  const record = JSON.parse(vector);
  for (const secret of [passphrase, given("recovery key")]) {
    const { data, keyring } = await quickCrypto.open(record, secret);
    assert.equal(data.all[0].writes, JSON.parse(given("the entry")));
    const [{ id, generation, at }] = keyring.earlierKeys;
    const behind = {
      key: await earlierKey(keyring, id),
      record: { id: record.id, key: { id, generation, at, earlier: [] } },
      keyring: { earlierKeys: [] },
    };
    assert.is(await relationOf(behind, headerOf(record)), "later");
  }
});

test("the second reader follows the page's code through two new keys, by one recovery key", async () => {
  const recoveryKey = given("recovery key");
  const vaults = [await quickCrypto.open(JSON.parse(vector), passphrase)];
  vaults.push(await quickCrypto.rekey(vaults[0], passphrase, "second"));
  vaults.push(await quickCrypto.rekey(vaults[1], recoveryKey, "third"));
  const records = vaults.map(({ record }) => record);
  const keys = records.map((record) => vaultKeyOf(record, { recoveryKey }));
  const { keyring, entries } = readVault(await backupOf(vaults[2]), { passphrase: "third" });
  assert.is(entries[0].content.password, "hunter3");
  for (const place of [0, 1]) {
    const { id } = records[place].key;
    assert.ok(follows(records[2], id, keys[place]));
    assert.not(follows(records[place], records[2].key.id, keys[2]));
    assert.is(keyring.earlierKeys.find((key) => key.id === id).bytes, keys[place].toString("base64"));
  }
});

test("drafts and recent secrets are in the stored record's local part, and not in its backup", async () => {
  const { page } = JSON.parse(fixture("v3-released/expected.json"));
  const { recoveryKey, drafts, recent } = page;
  const released = fixture("v3-released/page/backup.json");
  const upgraded = await quickCrypto.open(JSON.parse(released), recoveryKey);
  const unfinishedIn = (file) => {
    const found = readVault(file, { recoveryKey });
    return [found.drafts, found.recent];
  };
  assert.equal(unfinishedIn(released), [drafts, recent]);
  assert.equal(unfinishedIn(JSON.stringify(upgraded.record)), [drafts, recent]);
  assert.equal(unfinishedIn(await backupOf(upgraded)), [undefined, undefined]);
});

test("both readers agree on a vault of several groups with an undo box, and on an upgraded one", async () => {
  const undo = { at: 1, isRedo: false, steps: [["id0", "trashed", true, "x"]] };
  const many = dataOf(RICH, ...Array.from({ length: 520 }, (_, index) => ({ title: `${index}` })));
  const frozen = (file) => JSON.parse(readFileSync(`test/fixtures/v2/${file}`));
  const { recoveryKey } = frozen("expected.json");
  for (const vault of [
    await quickCrypto.create({ passphrase, recoveryKey }, { ...many, undo }),
    await quickCrypto.open(frozen("backup.json"), recoveryKey),
  ]) {
    const found = readVault(await backupOf(vault), { recoveryKey });
    const shown = ({ id, content, trashed }) => [id, { ...content, at: 0 }, trashed];
    assert.equal(found.entries.map(shown), entriesOf(vault.data).map(shown));
    assert.equal([found.undo, found.settings, found.damaged], [vault.data.undo, vault.data.settings, 0]);
    assert.is(found.deleted.length, vault.data.all.length - found.entries.length);
  }
});

test("a byte-order mark and UTF-16 make no difference", () => {
  const marked = (encoding) => Buffer.from(`\ufeff${vector}`, encoding);
  for (const file of [marked("utf8"), marked("utf16le"), marked("utf16le").swap16()])
    assert.equal(readVault(file, { passphrase }), readVault(vector, { passphrase }));
});

for (const name of ["backup.json", "portable.html"])
  test(`the frozen ${name} opens with either secret`, () => {
    const { passphrase, recoveryKey, ...expected } = JSON.parse(fixture("v2/expected.json"));
    for (const secret of [{ passphrase }, { recoveryKey }]) {
      const vault = readVault(fixture(`v2/${name}`), secret);
      assert.equal(vault, { ...expected, drafts: [], damaged: 0 });
      assert.equal(vault.entries.map(isTrashed), [false, false, true]);
    }
  });

test("each fault in the table is refused for its reason", async () => {
  const inRecord = (members) => changed((record) => Object.assign(record, members));
  const inSlot = (members) => changed((record) => Object.assign(record.slots[0], members));
  const { key, device, slots, seal, entries } = JSON.parse(vector);
  for (const [fault, reason, file] of [
    ["a later version", "newer", inRecord({ version: 5 })],
    ["an unknown KDF", "newer", inSlot({ kdf: "scrypt" })],
    ["a cut file", "damaged", vector.slice(0, 200)],
    ["version 0", "damaged", inRecord({ version: 0 })],
    ["no id", "damaged", inRecord({ id: undefined })],
    ["a revision as text", "damaged", inRecord({ revision: "1" })],
    ["no passphrase slot", "damaged", inRecord({ slots: slots.slice(1) })],
    ["no iterations", "damaged", inSlot({ iterations: 0 })],
    ["a changed salt", "damaged", inSlot({ salt: spoil(slots[0].salt) })],
    ["no key", "damaged", inRecord({ key: undefined })],
    ["no device", "damaged", inRecord({ device: undefined })],
    ["a changed memory", "damaged", inSlot({ memory: 128 })],
    ["too little memory", "damaged", inSlot({ memory: 7 })],
    ["too many iterations", "limit", inSlot({ kdf: "PBKDF2-SHA-256", iterations: 20_000_001 })],
    ["too many passes", "limit", inSlot({ iterations: 101 })],
    ["too much memory", "limit", inSlot({ memory: 1_048_577 })],
    ["too much of both", "limit", inSlot({ iterations: 33, memory: 1_048_576 })],
    ["too many lanes", "limit", inSlot({ parallelism: 65 })],
    ["a changed generation", "tampered", inRecord({ key: { ...key, generation: 3 } })],
    ["a removed proof", "tampered", inRecord({ key: { ...key, earlier: [] } })],
    ["a renamed device", "tampered", inRecord({ device: { ...device, name: "Another" } })],
    ["a member added to a slot", "tampered", inSlot({ more: 1 })],
    ["an added undo box", "tampered", inRecord({ undo: seal })],
    ["too many entries", "limit", inRecord({ entries: new Array(500_001).fill({}) })],
    ["too many bytes", "limit", Buffer.alloc(100_000_001)],
    ["a changed seal", "tampered", inRecord({ seal: { ...seal, data: spoil(seal.data) } })],
    ["a changed revision", "tampered", inRecord({ revision: 9 })],
    ["a removed slot", "tampered", inRecord({ slots: slots.slice(0, 1) })],
    ["a removed entry", "tampered", inRecord({ entries: [] })],
    ["a changed IV", "tampered", inRecord({ entries: [{ ...entries[0], iv: spoil(entries[0].iv) }] })],
  ])
    assert.is(reasonFor(file), reason, fault);
  assert.is(reasonFor(vector, { passphrase: `${passphrase} ` }), "wrong-secret");
  assert.is(reasonFor(vector, { recoveryKey: "0".repeat(28) }), "wrong-secret");
  for (const name of ["key", "ephemeralKey"]) {
    const file = inRecord({ slots: [slots[0], { ...slots[1], [name]: spoil(slots[1][name]) }] });
    assert.is(reasonFor(file, { recoveryKey: given("recovery key") }), "damaged", name);
    await refuses(quickCrypto.open(JSON.parse(file), given("recovery key")), "damaged");
  }
});

test("a damaged entry is counted, and costs only itself", () => {
  const record = JSON.parse(readFileSync("test/fixtures/v2/backup.json"));
  const expected = JSON.parse(readFileSync("test/fixtures/v2/expected.json"));
  record.entries[0].data = spoil(record.entries[0].data);
  const { entries, damaged } = readVault(JSON.stringify(record), { passphrase: expected.passphrase });
  assert.is(damaged, 1);
  assert.equal(entries, expected.entries.slice(1));
});

test.run();
