import { ARGON2, calibrate, PBKDF2 } from "../../src/crypto/keys.ts";
import { headerOf, shareKey } from "../../src/vault/format/header.ts";
import { countDamaged } from "../../src/vault/format/open-vault.ts";
import { underKeyOf, withKeysFrom, withPassphraseSlot } from "../../src/vault/keys/changes.ts";
import { keyFor, relationOf } from "../../src/vault/keys/lineage.ts";
import {
  assert,
  dataOf,
  flip,
  PASSPHRASE,
  quickCrypto,
  refuses,
  suite,
  titlesOf,
} from "../support/vault.mjs";

const test = suite("slots and keys");
const recoveryKey = "0011-ABCD-EFGH-JKMN-PQRS-TVWX-YZ23";
const create = (kdf) =>
  quickCrypto.create({ passphrase: PASSPHRASE, recoveryKey, kdf }, dataOf({ title: "a" }));
const kdfsOf = ({ slots }) => slots.map(({ kdf, kind }) => kdf ?? kind);
const rewrap = async ({ record }, passphrase, kdf) =>
  withPassphraseSlot(
    await quickCrypto.unlock(record, passphrase),
    await quickCrypto.recipientFor(passphrase, kdf),
  );
const withSlot = (record, change) => ({
  ...record,
  slots: record.slots.with(0, { ...record.slots[0], ...change }),
});

async function withGlobals(standIns, work) {
  const real = Object.fromEntries(Object.keys(standIns).map((name) => [name, globalThis[name]]));
  Object.assign(globalThis, standIns);
  try {
    return await work();
  } finally {
    Object.assign(globalThis, real);
  }
}

test("a new vault's passphrase is under Argon2id, and its recovery key is a key pair", async () => {
  const { record } = await create();
  assert.equal(kdfsOf(record), [ARGON2, "recovery-key"]);
  for (const secret of [PASSPHRASE, recoveryKey])
    assert.equal(titlesOf((await quickCrypto.open(record, secret)).data), ["a"]);
  await refuses(quickCrypto.open(record, "wrong"), "passphrase");
});

test("calibration gives 64 MiB and at least three passes, or PBKDF2 without WebAssembly", async () => {
  const slowClock = () => Array.prototype.shift.bind([0, 5000]);
  assert.equal(await calibrate(ARGON2, slowClock()), {
    kdf: ARGON2,
    memory: 65_536,
    iterations: 3,
    parallelism: 1,
  });
  const cost = await withGlobals({ WebAssembly: undefined }, () => calibrate(ARGON2, slowClock()));
  assert.equal(cost, { kdf: PBKDF2, iterations: 600_000 });
});

test("a changed Argon2id slot is damaged or past a limit, never a wrong passphrase", async () => {
  const { record } = await create();
  for (const [change, cause] of [
    [{ memory: 1024 * 1024 + 1 }, "limit"],
    [{ iterations: 101 }, "limit"],
    [{ parallelism: 65 }, "limit"],
    [{ memory: 16 }, "damaged"],
    [{ memory: 7 }, "damaged"],
    [{ memory: "8" }, "damaged"],
    [{ memory: undefined }, "damaged"],
    [{ iterations: 2 }, "damaged"],
    [{ parallelism: 0 }, "damaged"],
    [{ parallelism: 2 }, "damaged"],
    [{ salt: flip(record.slots[0].salt) }, "damaged"],
    [{ kdf: PBKDF2 }, "damaged"],
    [{ kdf: "constructor" }, "newer"],
  ])
    await refuses(quickCrypto.open(withSlot(record, change), PASSPHRASE), cause);
  await refuses(quickCrypto.open(withSlot(record, { memory: 16 }), recoveryKey), "seal");
});

test("want of memory and a cancel are told as such, and the recovery key needs no memory", async () => {
  const vault = await create();
  const failing = new Proxy(Int32Array, {
    construct() {
      throw new RangeError("Array buffer allocation failed");
    },
  });
  await withGlobals({ WebAssembly: undefined, Int32Array: failing }, async () => {
    await refuses(quickCrypto.open(vault.record, PASSPHRASE), "memory", /Too little memory/);
    await refuses(rewrap(vault, PASSPHRASE, PBKDF2), "memory");
    assert.equal(titlesOf((await quickCrypto.open(vault.record, recoveryKey)).data), ["a"]);
  });
  await refuses(
    quickCrypto.open(vault.record, PASSPHRASE, false, { signal: AbortSignal.abort() }),
    "cancelled",
  );
});

test("without WebAssembly, an Argon2id vault still opens", async () => {
  const { record } = await create();
  const { data } = await withGlobals({ WebAssembly: undefined }, () => quickCrypto.open(record, PASSPHRASE));
  assert.equal(titlesOf(data), ["a"]);
});

test("a change of KDF keeps the key, its id, the recovery key and every box", async () => {
  const before = await create(PBKDF2);
  await refuses(rewrap(before, "wrong", ARGON2), "passphrase");
  const after = await rewrap(before, PASSPHRASE, ARGON2);
  const { record } = after;
  assert.equal([kdfsOf(record), record.key], [[ARGON2, "recovery-key"], before.record.key]);
  assert.equal([record.slots[1], record.entries], [before.record.slots[1], before.record.entries]);
  assert.ok(shareKey(record, before.record));
  for (const opened of [
    quickCrypto.open(record, PASSPHRASE),
    quickCrypto.open(record, recoveryKey),
    quickCrypto.unseal(before.key, record),
  ])
    assert.equal(titlesOf((await opened).data), ["a"]);
  assert.equal(kdfsOf((await rewrap(after, PASSPHRASE, PBKDF2)).record), [PBKDF2, "recovery-key"]);
});

test("a new key is later, opens the files of earlier ones, and is not opened by them", async () => {
  const first = await create();
  const second = await quickCrypto.rekey(first, PASSPHRASE, "second");
  const third = await quickCrypto.rekey(second, recoveryKey, "third");
  const rival = await quickCrypto.rekey(first, PASSPHRASE, "rival");
  const relations = (ours) =>
    Promise.all([first, second, third, rival].map(({ record }) => relationOf(ours, headerOf(record))));
  assert.equal(await relations(first), ["same", "later", "later", "later"]);
  assert.equal(await relations(second), ["earlier", "same", "later", "rival"]);
  assert.equal(await relations(third), ["earlier", "earlier", "same", "rival"]);
  assert.is(await relationOf(first, headerOf((await create()).record)), "otherVault");
  const read = await quickCrypto.unseal(await keyFor(third, headerOf(first.record)), first.record);
  assert.equal(titlesOf(read.data), ["a"]);
  await refuses(quickCrypto.unseal(first.key, second.record), "seal");
  assert.equal(titlesOf((await quickCrypto.open(third.record, recoveryKey)).data), ["a"]);
  assert.equal(
    [first, third, read].map(({ key }) => key.extractable),
    [false, false, false],
  );
});

test("a header that only claims to follow our key is a rival, even with a proof copied from a real one", async () => {
  const ours = await create();
  const real = headerOf((await quickCrypto.rekey(ours, PASSPHRASE, "next")).record);
  for (const key of [
    { ...real.key, id: "forged" },
    { ...real.key, earlier: [{ id: ours.record.key.id }] },
    { ...real.key, earlier: [{ id: ours.record.key.id, proof: ours.record.seal }] },
  ])
    assert.is(await relationOf(ours, { ...real, key }), "rival");
});

test("a slot that was planted before a rescue gets no later key", async () => {
  const ours = await create();
  const planted = (await quickCrypto.create({ passphrase: "x", recoveryKey: "9".repeat(28) }, dataOf()))
    .record.slots[1];
  const rescued = await quickCrypto.open(
    { ...ours.record, slots: [...ours.record.slots, planted] },
    PASSPHRASE,
    true,
  );
  const { record } = await quickCrypto.rekey(rescued, PASSPHRASE);
  assert.equal(
    record.slots.slice(1).map(({ id }) => id),
    [ours.record.slots[1].id],
  );
});

test("another record under our key never replaces or removes a slot of ours", async () => {
  const ours = await create();
  const [{ id }] = ours.keyring.keyPairs;
  const weakened = await rewrap(ours, PASSPHRASE, PBKDF2);
  const theirs = { ...weakened, keyring: { ...ours.keyring, keyPairs: [], removedIds: [id] } };
  assert.is(await withKeysFrom(ours, theirs), ours);
});

test("taking another device's key does not double a damaged entry that both carry", async () => {
  const { record } = await create();
  const entries = [{ ...record.entries[0], data: flip(record.entries[0].data) }];
  const ours = await quickCrypto.open({ ...record, entries }, PASSPHRASE);
  const made = await quickCrypto.rekey(ours, PASSPHRASE, "other");
  const theirs = await quickCrypto.unlock(structuredClone(made.record), "other");
  assert.is(countDamaged(await underKeyOf(ours, theirs, ours.data)), 1);
});

test.run();
