import { ARGON2, calibrate, PBKDF2 } from "../../src/crypto/keys.ts";
import { isLaterKey, shareKey } from "../../src/vault/format/record.ts";
import { countDamaged } from "../../src/vault/format/sealing.ts";
import { underKeyOf } from "../../src/vault/format/vault-crypto.ts";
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
const kdfsOf = ({ slots }) => slots.map(({ kdf }) => kdf);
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

test("a new vault's passphrase is under Argon2id, and its recovery key under PBKDF2", async () => {
  const { record } = await create();
  assert.equal(kdfsOf(record), [ARGON2, PBKDF2]);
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
    await refuses(quickCrypto.rewrap(vault, PASSPHRASE, PBKDF2), "memory");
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
  await refuses(quickCrypto.rewrap(before, "wrong", ARGON2), "passphrase");
  const after = await quickCrypto.rewrap(before, PASSPHRASE, ARGON2);
  const { record } = after;
  assert.equal([kdfsOf(record), record.key], [[ARGON2, PBKDF2], { ...before.record.key, wrapping: 1 }]);
  assert.equal([record.slots[1], record.entries], [before.record.slots[1], before.record.entries]);
  assert.ok(shareKey(record, before.record));
  for (const opened of [
    quickCrypto.open(record, PASSPHRASE),
    quickCrypto.open(record, recoveryKey),
    quickCrypto.unseal(before.key, record),
  ])
    assert.equal(titlesOf((await opened).data), ["a"]);
  assert.equal(kdfsOf((await quickCrypto.rewrap(after, PASSPHRASE, PBKDF2)).record), [PBKDF2, PBKDF2]);
});

test("a new passphrase makes a later key, which the old key does not open", async () => {
  const old = await create();
  const change = () => quickCrypto.create({ passphrase: "other" }, old.data, old);
  const [{ record }, { record: rival }] = [await change(), await change()];
  assert.equal([record.id, shareKey(record, old.record)], [old.record.id, false]);
  assert.equal(
    [isLaterKey(record.key, old.record.key), isLaterKey(old.record.key, record.key)],
    [true, false],
  );
  assert.is(isLaterKey(record.key, rival.key), !isLaterKey(rival.key, record.key));
  await refuses(quickCrypto.unseal(old.key, record), "seal");
});

test("taking another device's key does not double a damaged entry that both carry", async () => {
  const { record } = await create();
  const entries = [{ ...record.entries[0], data: flip(record.entries[0].data) }];
  const ours = await quickCrypto.open({ ...record, entries }, PASSPHRASE);
  const made = await quickCrypto.create({ passphrase: "other" }, ours.data, ours);
  const theirs = await quickCrypto.open(structuredClone(made.record), "other");
  assert.is(countDamaged(await underKeyOf(theirs, ours.data, ours)), 1);
});

test.run();
