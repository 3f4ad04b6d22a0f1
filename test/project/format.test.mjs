import { readFileSync } from "node:fs";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import {
  decrypt,
  digest,
  isTrashed,
  Refusal,
  readVault,
  unwrap,
  wrappingKey,
} from "../support/second-reader.mjs";
import { backupOf, dataOf, quickCrypto, RICH } from "../support/vault.mjs";

const test = suite("the format document");

const section = readFileSync("docs/format.md", "utf8").split("## Test vector")[1];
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
  assert.is(wrappingKey(slot, passphrase).toString("hex"), given("wrapping key"));
  const key = unwrap(slot, passphrase);
  assert.is(key.toString("hex"), given("vault key"));
  assert.is(digest(record), given("digest"));
  const [, name, entry] = step("the entry");
  const plaintext = decrypt(key, box, `SecurePass/3/entry/${record.id}/${box.id}`);
  assert.is(plaintext.toString(), entry.padEnd(Number(/\d+/.exec(name)[0])));
  assert.is(decrypt(key, record.seal, `SecurePass/3/seal/${record.id}`).length % 256, 0);
});

test("the test vector opens with either secret, however it is typed", () => {
  const recoveryKey = given("recovery key");
  const content = { ...EMPTY_CONTENT, title: "Example", password: "hunter3" };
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

test("the page's code opens the test vector", async () => {
  const { data } = await quickCrypto.open(JSON.parse(vector), passphrase);
  assert.equal(data.all[0].writes, JSON.parse(given("the entry")));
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
    const fixture = (file) => readFileSync(`test/fixtures/v2/${file}`);
    const { passphrase, recoveryKey, ...expected } = JSON.parse(fixture("expected.json"));
    for (const secret of [{ passphrase }, { recoveryKey }]) {
      const vault = readVault(fixture(name), secret);
      assert.equal(vault, { ...expected, drafts: [], damaged: 0 });
      assert.equal(vault.entries.map(isTrashed), [false, false, true]);
    }
  });

test("each fault in the table is refused for its reason", () => {
  const inRecord = (members) => changed((record) => Object.assign(record, members));
  const inSlot = (members) => changed((record) => Object.assign(record.slots[0], members));
  const { key, slots, seal, entries } = JSON.parse(vector);
  for (const [fault, reason, file] of [
    ["a later version", "newer", inRecord({ version: 4 })],
    ["an unknown KDF", "newer", inSlot({ kdf: "scrypt" })],
    ["a cut file", "damaged", vector.slice(0, 200)],
    ["version 0", "damaged", inRecord({ version: 0 })],
    ["no id", "damaged", inRecord({ id: undefined })],
    ["a revision as text", "damaged", inRecord({ revision: "1" })],
    ["no passphrase slot", "damaged", inRecord({ slots: slots.slice(1) })],
    ["no iterations", "damaged", inSlot({ iterations: 0 })],
    ["a changed salt", "damaged", inSlot({ salt: spoil(slots[0].salt) })],
    ["no key", "damaged", inRecord({ key: undefined })],
    ["a changed memory", "damaged", inSlot({ memory: 128 })],
    ["too little memory", "damaged", inSlot({ memory: 7 })],
    ["too many iterations", "limit", inSlot({ kdf: "PBKDF2-SHA-256", iterations: 20_000_001 })],
    ["too many passes", "limit", inSlot({ iterations: 101 })],
    ["too much memory", "limit", inSlot({ memory: 1_048_577 })],
    ["too many lanes", "limit", inSlot({ parallelism: 65 })],
    ["a changed generation", "tampered", inRecord({ key: { ...key, generation: 2 } })],
    ["an added undo box", "tampered", inRecord({ undo: seal })],
    ["too many entries", "limit", inRecord({ entries: new Array(500_001).fill({}) })],
    ["too many bytes", "limit", Buffer.alloc(100_000_001)],
    ["a changed seal", "tampered", inRecord({ seal: { ...seal, data: spoil(seal.data) } })],
    ["a changed revision", "tampered", inRecord({ revision: 2 })],
    ["a removed slot", "tampered", inRecord({ slots: slots.slice(0, 1) })],
    ["a removed entry", "tampered", inRecord({ entries: [] })],
    ["a changed IV", "tampered", inRecord({ entries: [{ ...entries[0], iv: spoil(entries[0].iv) }] })],
  ])
    assert.is(reasonFor(file), reason, fault);
  assert.is(reasonFor(vector, { passphrase: `${passphrase} ` }), "wrong-secret");
  assert.is(reasonFor(vector, { recoveryKey: "0".repeat(28) }), "wrong-secret");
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
