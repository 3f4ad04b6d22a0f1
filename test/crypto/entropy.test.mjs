// Every random value has its full entropy. A value passes if it is the browser's own bytes, used for nothing
// else, or if its samples vary in as many independent bits as it claims.
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { encrypt } from "../../src/crypto/cipher.ts";
import { aesCbc } from "../../src/crypto/kdbx.ts";
import { newKeyPair, wrapToPublicKey } from "../../src/crypto/key-pairs.ts";
import { exportVaultKey, newVaultKey, PBKDF2, wrapWithSecret } from "../../src/crypto/keys.ts";
import { randomBelow, randomBytes, randomId } from "../../src/crypto/random.ts";
import { cursor, FIELD, readFields, readHeader } from "../../src/exchange/containers/kdbx-header.ts";
import { compositeKey, expandKey } from "../../src/exchange/containers/kdbx-key.ts";
import { writeKdbx } from "../../src/exchange/writers/kdbx.ts";
import { generate } from "../../src/generator/generate.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { createTouchUnlock } from "../../src/machine/flows/touch.ts";
import { newDraft } from "../../src/vault/entries/drafts.ts";
import { newEnding } from "../../src/vault/entries/entry.ts";
import { newRecoveryKey } from "../../src/vault/keys/recovery.ts";
import { assert, PASSPHRASE, quickCrypto, refuses, suite, vaultOf, wordLists } from "../support/vault.mjs";

const test = suite("entropy");
const hex = (text) => Buffer.from(text, "hex");
const base64 = (text) => Buffer.from(text, "base64");
const toNumber = (bytes) => BigInt(`0x${Buffer.from(bytes).toString("hex")}`);

/** Gives what `make` gives, and a copy of each draw that it took from the browser's generator. */
async function watched(make) {
  const draws = [];
  const real = crypto.getRandomValues.bind(crypto);
  crypto.getRandomValues = (bytes) => {
    draws.push(Buffer.from(real(bytes)));
    return bytes;
  };
  try {
    return { made: await make(), draws };
  } finally {
    delete crypto.getRandomValues;
  }
}

/** `make` gives each value by name, with the bytes that it must have. Each must be a fresh draw of its own. */
async function assertDrawn(make) {
  // The second run would show a value that was kept from the first.
  for (let run = 0; run < 2; run++) {
    const { made, draws } = await watched(make);
    for (const [name, [value, length]] of Object.entries(made)) {
      const bytes = Buffer.from(value);
      assert.is(bytes.length, length, `the length of ${name}`);
      const place = draws.findIndex((draw) => draw.subarray(0, length).equals(bytes));
      assert.ok(place >= 0, `${name} is not a draw of its own`);
      draws.splice(place, 1);
    }
  }
}

/** In how many independent bits the numbers vary: the rank of their differences over GF(2). */
function rankOf([first, ...others]) {
  const basis = [];
  for (const number of others) {
    let rest = number ^ first;
    for (const row of basis) if ((rest ^ row) < rest) rest ^= row;
    if (rest > 0n) basis.push(rest);
  }
  return basis.length;
}

/** With 64 samples to spare, a sound source falls short once in 2^63 runs. A stretched seed draws too few bytes. */
async function assertVaries(name, bits, make) {
  const samples = [];
  for (let count = 0; count < bits + 64; count++) {
    const { made, draws } = await watched(make);
    assert.ok(8 * Buffer.concat(draws).length >= bits, `${name} draws too little`);
    samples.push(made);
  }
  assert.is(rankOf(samples), bits, `the bits of ${name}`);
}

/** The symbols as the digits of one number. */
const numberOf = (symbols, alphabet) =>
  symbols.reduce((sum, symbol) => sum * BigInt(alphabet.length) + BigInt(alphabet.indexOf(symbol)), 0n);

test("the checks notice a padded, repeated, shared, kept or stretched value", async () => {
  const passes = (check) =>
    check.then(
      () => true,
      (error) => !(error instanceof assert.Assertion),
    );
  const fails = async (check) => assert.not(await passes(check));
  const kept = randomBytes(12);
  const padded = () => Buffer.concat([randomBytes(4), Buffer.alloc(8)]);
  const repeated = () => Buffer.alloc(12, randomBytes(12).subarray(0, 4));
  const stretched = async () => (await crypto.subtle.digest("SHA-256", randomBytes(4))).slice(0, 12);
  for (const weak of [padded, repeated, stretched, () => kept]) {
    await fails(assertDrawn(async () => ({ value: [await weak(), 12] })));
    await fails(assertVaries("value", 96, async () => toNumber(await weak())));
  }
  const twice = (bytes) => ({ one: [bytes, 12], other: [bytes, 12] });
  await fails(assertDrawn(() => twice(randomBytes(12))));
});

test("ids, IVs, salts and vault keys are whole draws", () =>
  assertDrawn(async () => {
    const key = await newVaultKey();
    const pair = await newKeyPair(new Uint8Array(16));
    const { id, key: draftKey } = newDraft(undefined, {});
    return {
      id: [hex(randomId()), 16],
      "an entry's id": [hex(id), 16],
      "a draft's key": [hex(draftKey), 16],
      "a write's ending": [hex(newEnding().slice(1)), 5],
      "the vault key": [await exportVaultKey(key), 32],
      "a box's IV": [base64((await encrypt(key, "a", "")).iv), 12],
      "a slot's salt": [base64((await wrapWithSecret(key, "any", { kdf: PBKDF2, iterations: 1 })).salt), 16],
      "a key pair's salt": [base64(pair.salt), 16],
      "a key pair's IV": [base64(pair.privateKey.iv), 12],
    };
  }));

test("so is every random part of a new vault", () =>
  assertDrawn(async () => {
    const { record, data } = await vaultOf({ title: "One" }, { title: "Two" });
    const { exportableKey } = await quickCrypto.unlock(record, PASSPHRASE);
    const ivs = [...JSON.stringify(record).matchAll(/"iv":"(.*?)"/g)];
    assert.ok(ivs.length >= 3);
    return {
      ...Object.fromEntries(ivs.map(([, iv], place) => [`IV ${place}`, [base64(iv), 12]])),
      "the key": [await exportVaultKey(exportableKey), 32],
      "the vault's id": [hex(record.id), 16],
      "the key's id": [hex(record.key.id), 16],
      "the salt": [base64(record.slots[0].salt), 16],
      "the parking key": [base64(data.parkingKey), 32],
      "the vault's secret": [base64(data.vaultSecret), 32],
    };
  }));

test("so is every random part of a KeePass export", () =>
  assertDrawn(async () => {
    const file = await writeKdbx([], PASSPHRASE);
    const input = cursor(file);
    const { fields, kdf } = await readHeader(file, input);
    const keys = await expandKey(fields[FIELD.seed], await kdf(await compositeKey(PASSPHRASE), {}));
    // The signatures of the header and of the one block.
    input.take(64);
    const body = gunzipSync(await aesCbc("decrypt", keys.cipher, fields[FIELD.iv], input.sized()));
    return {
      "the seed": [fields[FIELD.seed], 32],
      "the IV": [fields[FIELD.iv], 16],
      "the salt, which is the KDF's last setting": [fields[FIELD.kdf].slice(-33, -1), 32],
      "the key of protected values": [readFields(cursor(body), 4)[2], 64],
    };
  }));

test("so are a passkey's salt and user id", () =>
  assertDrawn(async () => {
    const given = {};
    async function create(_name, userId, salt) {
      Object.assign(given, { "the user id": [userId, 16], "the salt": [salt, 32] });
      return { hasPrf: false };
    }
    const touch = createTouchUnlock({ services: { passkeys: { create } }, status: () => ({}), request() {} });
    await refuses(touch.turnOn(PASSPHRASE, {}), "refused", /lacks PRF/);
    return given;
  }));

test("key pairs are never used twice", async () => {
  const key = await newVaultKey();
  const [one, other] = [await newKeyPair(new Uint8Array(16)), await newKeyPair(new Uint8Array(16))];
  assert.is.not(one.publicKey, other.publicKey);
  const wrap = async () => (await wrapToPublicKey(key, one.publicKey)).ephemeralKey;
  assert.is.not(await wrap(), await wrap());
});

test("a recovery key has 140 bits", () =>
  assertVaries("a recovery key", 140, async () => {
    const { text } = await newRecoveryKey({ at: 0, device: "" });
    return numberOf([...text.replaceAll("-", "")], "0123456789ABCDEFGHJKMNPQRSTVWXYZ");
  }));

test("the sampler, passwords and passphrases have the bits that are shown", async () => {
  await assertVaries("a large number", 200, () => randomBelow(2n ** 200n));
  const words = wordLists.long.filter((word) => !word.includes("-")).slice(0, 1024);
  const kinds = { lower: false, upper: false, symbols: false };
  for (const [changes, bits, read] of [
    [{ ...kinds, exclude: "89", length: 40 }, 120, (secret) => numberOf([...secret], "01234567")],
    [{ mode: "passphrase", wordCount: 12 }, 120, (secret) => numberOf(secret.split("-"), words)],
  ]) {
    const make = () => generate({ ...DEFAULT_RECIPE, ...changes }, { long: words, short: [] });
    assert.is(make().bits, bits);
    await assertVaries(JSON.stringify(changes), bits, () => read(make().secret));
  }
});

test("no other module draws bytes or picks symbols; one that starts to needs a case here", () => {
  const drawing = readdirSync("src", { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .filter((path) =>
      /\b(randomBytes|randomBelow|randomIndex|pickMany)\(/.test(readFileSync(`src/${path}`, "utf8")),
    )
    .map((path) => path.replaceAll("\\", "/"));
  assert.equal(drawing.sort(), [
    "crypto/cipher.ts",
    "crypto/key-pairs.ts",
    "crypto/keys.ts",
    "crypto/random.ts",
    "exchange/writers/kdbx.ts",
    "generator/passphrase.ts",
    "generator/strings.ts",
    "machine/flows/touch.ts",
    "vault/format/sealing.ts",
    "vault/keys/recovery.ts",
  ]);
});

test.run();
