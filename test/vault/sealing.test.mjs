import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { parseRecordFile } from "../../src/vault/format/file.ts";
import { countDamaged } from "../../src/vault/format/open-vault.ts";
import { checkRecord } from "../../src/vault/format/record.ts";
import { boxHeader } from "../../src/vault/format/seal.ts";
import { boxOpener, bytesOf, readEntry, sealEntry } from "../../src/vault/format/sealed-entry.ts";
import { newRecoveryText } from "../../src/vault/keys/recovery.ts";
import { entryOf, erase, pastOf } from "../support/devices.mjs";
import {
  assert,
  backupOf,
  dataOf,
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

const openEntry = (key, header, box) => boxOpener(key, header, readEntry)(box);

const test = suite("sealing");
const open = (record, secret = PASSPHRASE, rescue = false) =>
  quickCrypto.open(checkRecord(structuredClone(record)), secret, rescue);
const three = () => vaultOf({ title: "a" }, { title: "b" }, { title: "c" });

test("an entry comes back exactly, and nothing of it shows in the record", async () => {
  const odd = { ...RICH, password: "\uFEFF\0\r\n\ud800 " };
  const vault = await vaultOf(odd);
  assert.equal(entryOf((await open(vault.record)).data).content, {
    ...EMPTY_CONTENT,
    ...odd,
    at: NOW,
  });
  assert.not.match(
    JSON.stringify({ ...vault.record, key: { ...vault.record.key, at: 0 } }),
    /example|Question|lockMinutes|1767225600/,
  );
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
  const { key, record: stored } = await three();
  const record = boxHeader(stored);
  const [sealed] = stored.entries;
  assert.is((await openEntry(key, record, sealed)).id, "id0");
  assert.is(await openEntry(key, record, { ...sealed, id: "id1" }), null);
  assert.is(await openEntry(key, { ...record, id: "another" }, sealed), null);
  assert.is(await openEntry(key, { ...record, version: 2 }, sealed), null);
});

test("a save encrypts only what changed, with a new IV, and counts it", async () => {
  const before = await three();
  const after = await quickCrypto.seal(before, put(before.data, "id1", { title: "B" }));
  assert.equal(
    after.record.entries.map((item, index) => item.iv === before.record.entries[index].iv),
    [true, false, true],
  );
  assert.equal([before.record.revision, after.record.revision], [3, 4]);
});

test("an edit hashes one group of entries, however many there are", async () => {
  const before = await vaultOf(...Array.from({ length: 600 }, (_, index) => ({ title: `${index}` })));
  const { digest } = crypto.subtle;
  let hashed = 0;
  crypto.subtle.digest = (...given) => {
    hashed++;
    return digest.apply(crypto.subtle, given);
  };
  const after = await quickCrypto
    .seal(before, put(before.data, "id300", { title: "new" }))
    .finally(() => delete crypto.subtle.digest);
  assert.is(hashed, 2, "one group, and the list of groups");
  assert.equal(
    after.digests.map((group, index) => group === before.digests[index]),
    [true, false, true],
  );
  assert.equal((await open(after.record)).digests, after.digests);
});

test("removing, adding back, reordering or rolling back an entry breaks the seal", async () => {
  const old = await three();
  const { record } = await quickCrypto.seal(old, await erase(put(old.data, "id0", { title: "new" }), "id2"));
  const [first, second, remains] = record.entries;
  const forgeries = [
    { entries: [first, remains] },
    { entries: [first, second] },
    { entries: [second, first, remains] },
    { entries: [old.record.entries[0], second, remains] },
    { entries: [first, second, old.record.entries[2]] },
    { entries: [...record.entries, old.record.entries[2]] },
    { key: { ...record.key, id: "other" } },
    { key: { ...record.key, generation: 9 } },
    { key: { ...record.key, device: "Another" } },
    { key: { ...record.key, earlier: [{ id: "planted" }] } },
    { device: { ...record.device, name: "Another" } },
    { slots: [{ ...record.slots[0], anyMember: 1 }] },
    { slots: [{ ...record.slots[0], checksum: "" }] },
    { version: 3, key: { ...record.key, wrapping: 0 } },
    { undo: old.record.seal },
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
  const resealed = await open((await quickCrypto.seal(rescued, rescued.data)).record);
  const entry = entryOf(resealed.data);
  assert.equal([entry.content.title, pastOf(entry, "title")], ["new", ["a"]]);
});

test("a damaged entry costs only itself, and its bytes outlive saves and a new key", async () => {
  const { record } = await three();
  const damaged = { ...record.entries[1], data: flip(record.entries[1].data) };
  const vault = await open({ ...record, entries: record.entries.with(1, damaged) });
  assert.equal([titlesOf(vault.data), countDamaged(vault)], [["a", "c"], 1]);
  const saved = await quickCrypto.seal(vault, put(vault.data, "new", { title: "d" }));
  const rekeyed = await quickCrypto.rekey(saved, PASSPHRASE, "other");
  assert.equal((await open(rekeyed.record, "other")).damaged, [damaged]);
  const mended = await quickCrypto.seal(saved, put(saved.data, "id1", { title: "b" }));
  assert.is(countDamaged(await open(mended.record)), 0);
});

test("an entry that decrypts to nonsense counts as damaged", async () => {
  const { key, record } = await vaultOf();
  const good = entryOf(dataOf({ title: "a" }));
  const [save] = good.writes.saves;
  const reopen = async (change) =>
    openEntry(key, record, await sealEntry(key, record, { ...good, writes: { ...good.writes, ...change } }));
  const inSave = (change) => ({ saves: [{ ...save, ...change }] });
  assert.equal(await reopen({}), good);
  for (const nonsense of [
    inSave({ values: { title: 7 } }),
    inSave({ values: { urls: "text" } }),
    inSave({ values: { fields: [null] } }),
    inSave({ values: { constructor: 1 } }),
    inSave({ id: "short" }),
    inSave({ at: "now" }),
    inSave({ kept: 7 }),
    { replaced: { title: "id" } },
    { replaced: JSON.parse('{"__proto__":[]}') },
    { erased: null },
    { createdAt: null },
  ])
    assert.is(await reopen(nonsense), null, JSON.stringify(nonsense));
});

test("each fault of a header is refused for its own reason", async () => {
  const { record } = await three();
  const withSlot = (change) => ({ ...record, slots: [{ ...record.slots[0], ...change }] });
  const cases = [
    [{ ...record, version: 5 }, "newer"],
    [withSlot({ kdf: "scrypt" }), "newer"],
    [withSlot({ kdf: "PBKDF2-SHA-256", iterations: 20_000_001 }), "limit"],
    [{ ...record, key: undefined }, "damaged"],
    [withSlot({ iterations: 0 }), "damaged"],
    [withSlot({ salt: flip(record.slots[0].salt) }), "damaged"],
    [withSlot({ key: "?" }), "damaged"],
    [{ ...record, slots: [] }, "damaged"],
    [{ ...record, entries: null }, "damaged"],
    [{ ...record, entries: Array(500_001).fill(0) }, "limit"],
    ["text", "damaged"],
  ];
  for (const [value, cause] of cases) await refuses(() => open(value), cause);
});

test("a recovery key forgives case, spacing and look-alikes, and outlives a damaged passphrase slot", async () => {
  assert.match(newRecoveryText(), /^([0-9A-HJKMNP-TV-Z]{4}-){6}[0-9A-HJKMNP-TV-Z]{4}$/);
  const recoveryKey = "0011-ABCD-EFGH-JKMN-PQRS-TVWX-YZ23";
  const { record } = await quickCrypto.create(
    { passphrase: PASSPHRASE, recoveryKey },
    dataOf({ title: "a" }),
  );
  assert.equal(titlesOf((await open(record, " oOIl abcd efghjkmn\npqrs tvwx yz23")).data), ["a"]);
  await refuses(open(record, recoveryKey.replace("Z", "Y")), "passphrase");
  const broken = { ...record, slots: record.slots.with(0, null) };
  assert.equal(titlesOf((await open(broken, recoveryKey, true)).data), ["a"]);
});

test("what we would refuse to read is never written", async () => {
  const vault = await vaultOf({ notes: "x".repeat(1_000_000) });
  await refuses(
    vaultOf({ fields: [{ name: "n", value: "x".repeat(1_000_001), hidden: false }] }),
    "limit",
    /1 MB/,
  );
  const wrongType = await vaultOf({ title: 7 }).catch((error) => error);
  assert.instance(wrongType, TypeError);
  const all = Array(100_001).fill(entryOf(vault.data));
  await refuses(quickCrypto.seal(vault, { ...vault.data, all }), "limit", /100,000/);
  const boxes = [{ ...vault.record.entries[0], data: "A".repeat(99_000_000) }];
  const full = { ...vault, boxes, boxBytes: bytesOf(boxes) };
  await refuses(quickCrypto.seal(full, put(vault.data, "more", {})), "limit", /100 MB/);
  const tidied = await quickCrypto.seal(full, {
    ...vault.data,
    settings: { ...vault.data.settings, theme: "dark" },
  });
  assert.is(
    tidied.data.settings.theme,
    "dark",
    "a vault that a release filled this far can still be written",
  );
});

test("a backup is the record with app, version and exportedAt, and without this device's part", async () => {
  const vault = await three();
  const { local, ...shared } = vault.record;
  assert.ok(local.box);
  assert.equal(JSON.parse(await backupOf(vault)), {
    app: "SecurePass",
    exportedAt: "2026-01-01T00:00:00.000Z",
    ...shared,
  });
});

test("the running size of the boxes follows edits, additions and deletions for good", async () => {
  let vault = await three();
  for (const change of [
    (data) => put(data, "id0", { notes: "long ".repeat(500) }),
    (data) => put(data, "more", { title: "More" }),
    (data) => erase(data, "id0"),
    (data) => ({ ...data, all: data.all.slice(0, 2) }),
  ]) {
    const before = vault.boxBytes;
    vault = await quickCrypto.seal(vault, await change(vault.data));
    assert.is.not(vault.boxBytes, before);
    assert.is(vault.boxBytes, bytesOf(vault.record.entries));
    assert.is((await quickCrypto.open(vault.record, PASSPHRASE)).boxBytes, vault.boxBytes);
  }
});

test("a file that we laid out is parsed in pieces to the same value, and any other is left to be parsed whole", async () => {
  const large = await vaultOf(...Array.from({ length: 12 }, () => ({ notes: "é".repeat(100_000) })));
  for (const vault of [await vaultOf(), await three(), large]) {
    const text = await backupOf(vault);
    assert.equal(await parseRecordFile(Buffer.from(text)), JSON.parse(text));
    for (const other of [
      text.slice(0, -3),
      `${text}x`,
      text + text,
      JSON.stringify(JSON.parse(text)),
      ` ${text}`,
    ])
      assert.is(await parseRecordFile(Buffer.from(other)), undefined);
  }
});

for (const name of ["plain", "decomposed"]) {
  test(`version 1 opens: ${name}`, async () => {
    const { passphrase, entries } = JSON.parse(fixture(`v1/${name}.expected.json`));
    const record = JSON.parse(fixture(`v1/${name}.backup.json`));
    const upgraded = await open((await open(record, passphrase)).record, passphrase.normalize("NFC"));
    const found = entriesOf(upgraded.data)
      .map(({ content }) => content)
      .sort((a, b) => a.at - b.at);
    assert.equal(
      found.map(({ title, password }) => ({ nickname: title, password })),
      entries,
    );
    assert.is(upgraded.record.slots[0].kdf, "PBKDF2-SHA-256");
    await refuses(open(record, `${passphrase} `), "passphrase");
  });
}

test.run();
