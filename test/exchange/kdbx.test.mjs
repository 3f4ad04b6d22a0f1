import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import outside from "hash-wasm";
import { Problem } from "../../src/base/problem.ts";
import { cursor, FIELD, readHeader } from "../../src/exchange/containers/kdbx-header.ts";
import { writeKdbx } from "../../src/exchange/writers/kdbx.ts";
import { BITWARDEN, brief, KEEPASS, messagesOf, protectedBitwarden, read } from "../support/exports.mjs";
import {
  AES_KDF,
  ARGON2,
  byHand,
  byKdbxweb,
  credentials,
  hex,
  innerBytes,
  kdbxweb,
  le,
  TIMELINES,
  withoutIds,
} from "../support/kdbx.mjs";
import { assert, RICH, refuses, suite } from "../support/vault.mjs";

const test = suite("KeePass databases");
const utf8 = (text) => new TextEncoder().encode(text);
const INNER = innerBytes(KEEPASS);
const PW = { password: "pw" };

function expectSample(reading) {
  assert.equal(
    reading.entries.map(({ trashed, versions }) => [trashed, ...versions.map(brief)]),
    [
      [
        false,
        { title: "Mail", password: RICH.password, totp: RICH.totp, tags: ["home"], fields: ["*PIN=0042"] },
        { title: "Mail", password: "older" },
      ],
      [false, { title: "Empty" }],
      [true, { title: "Gone", password: "пароль 🔑" }],
    ],
  );
  assert.match(messagesOf(reading), /Attachments.*\b1\b/);
  assert.match(messagesOf(reading), /scan\.pdf.*Mail|Mail.*scan\.pdf/);
}

test("each version, cipher and KDF opens, with history, codes, tags, the bin and named attachments", async () => {
  const kinds = ["Aes", "ChaCha20"].flatMap((cipher) =>
    ["Aes", "Argon2d", "Argon2id"].map((kdf) => ({ cipher, kdf })),
  );
  for (const kind of [...kinds, { gzip: 0 }, { major: 3 }, { major: 3, gzip: 0 }]) {
    expectSample(await read(await byKdbxweb({ ...kind, ...PW }), PW));
  }
});

test("a Twofish database that KeePassXC saved opens", async () => {
  const { entries } = await read(readFileSync("test/fixtures/kdbx/twofish.kdbx"), PW);
  assert.equal(
    entries.map(({ versions }) => brief(versions[0])),
    [{ title: "Fish", username: "two", password: "blöw <&>" }],
  );
});

test("each kind of key file opens, alone or with a password", async () => {
  const keyFiles = [
    await kdbxweb.Credentials.createRandomKeyFile(1),
    await kdbxweb.Credentials.createRandomKeyFile(2),
    ...[
      "k".repeat(32),
      "aF".repeat(32),
      "x".repeat(64),

      "long ".repeat(2000),
    ].map(utf8),
  ];
  for (const keyFile of keyFiles) {
    for (const password of [undefined, "", "e\u0301"]) {
      const file = await byKdbxweb({ password, keyFile: keyFile.slice() });
      expectSample(await read(file, { password: password ?? "", keyFile }));
      await refuses(read(file, { password: password ?? "" }), "kdbxKey", /Wrong password or key file/);
    }
  }
});

test("a key file whose check fails is called damaged", async () => {
  for (const data of ['<Data Hash="00000000">AB CD</Data>', "<Data>not hex</Data>"]) {
    const keyFile = utf8(`<KeyFile><Meta><Version>2.0</Version></Meta><Key>${data}</Key></KeyFile>`);
    await refuses(read(byHand(INNER), { keyFile }), "kdbxKey", /key file is damaged/);
  }
});

test("no key, a wrong key and damage are told apart", async () => {
  for (const major of [3, 4]) {
    const file = await byKdbxweb({ major, ...PW });
    await refuses(read(file), "kdbxKey", /is locked/);
    await refuses(read(file, { password: "Pw" }), "kdbxKey", /Wrong password.*hardware key/);
    // Version 3's last 16 bytes may be all padding, and without those the database is still whole.
    for (const cut of [20, -1, -32, -64]) await refuses(read(file.slice(0, cut), PW), "damaged", /cut short/);
    // Byte 8 is the minor version, which only the header's checksum covers.
    for (const at of [8, file.length >> 1, file.length - 20]) {
      await refuses(read(file.with(at, file[at] ^ 1), PW), "damaged");
    }
  }
});

test("plug-ins, other versions and costs past the limits are refused before a key is asked for", async () => {
  const unknown = "ab".repeat(16);
  for (const [settings, cause, message] of [
    [{ cipher: unknown }, "foreign", /plug-in's cipher/],
    [{ kdf: { $UUID: hex(unknown) } }, "foreign", /key with a plug-in/],
    [{ kdf: { ...AES_KDF, R: le(300_000_001, 8) } }, "limit", /300 million/],
    [{ kdf: { ...AES_KDF, R: le(300_000_000, 8) } }, "kdbxKey"],
    [{ kdf: { ...ARGON2, M: le(2 ** 30 + 1024, 8) } }, "limit", /1 GiB/],
    [{ kdf: { ...ARGON2, M: le(2 ** 30, 8), I: le(33, 8) } }, "limit"],
    [{ kdf: { ...ARGON2, M: le(2 ** 30, 8), I: le(32, 8) } }, "kdbxKey"],
    [{ kdf: { ...ARGON2, I: le(-1, 8) } }, "limit"],
    [{ kdf: { ...ARGON2, P: le(0, 4) } }, "damaged"],
  ]) {
    await refuses(read(byHand(INNER, settings)), cause, message);
  }
  await refuses(read(byHand(INNER).with(4, 0x65)), "foreign", /KeePass 1/);
  await refuses(read(byHand(INNER).with(10, 5)), "foreign", /newer/);
});

test("an unknown inner cipher, and more than 100 MB after gzip, are refused", async () => {
  await refuses(read(byHand(innerBytes(KEEPASS, 1)), PW), "foreign", /unknown cipher/);
  await refuses(read(byHand(Buffer.alloc(100_000_001)), PW), "limit", /100 MB/);
});

test("Bitwarden's Argon2 export opens, and its cost is limited too", async () => {
  const cost = { memorySize: 1024, iterations: 2, parallelism: 3, hashLength: 32, outputType: "binary" };
  const salt = createHash("sha256").update(protectedBitwarden("", "").salt).digest();
  const master = await outside.argon2id({ ...cost, password: "pw", salt });
  const file = {
    ...protectedBitwarden(BITWARDEN, "pw", master),
    kdfType: 1,
    kdfMemory: 1,
    kdfIterations: 2,
    kdfParallelism: 3,
  };
  const open = (changes, options) => read(JSON.stringify({ ...file, ...changes }), options);
  assert.equal(withoutIds((await open({}, PW)).entries), withoutIds((await read(BITWARDEN)).entries));
  await refuses(open({}, { password: "other" }), "passphrase", /Wrong password/);
  await refuses(open({}, { ...PW, signal: AbortSignal.abort() }), "cancelled");
  await refuses(open({ kdfMemory: 1025 }), "limit");
  await refuses(open({ kdfMemory: null }), "damaged");
  await refuses(open({ kdfType: 2 }), "foreign", /unknown KDF/);
});

test("reading and writing can be cancelled", async () => {
  const signal = AbortSignal.abort();
  for (const kdf of [ARGON2, { ...AES_KDF, R: le(10, 8) }]) {
    await refuses(read(byHand(INNER, { kdf }), { ...PW, signal }), "cancelled");
  }
  await refuses(writeKdbx(TIMELINES, "pw", { signal }), "cancelled");
});

test("what we write comes back the same, over several blocks", async () => {
  const noise = () => Buffer.from(crypto.getRandomValues(new Uint8Array(60_000))).toString("base64");
  const bulky = Array.from({ length: 20 }, (_, id) => ({
    ...TIMELINES[2],
    id: `bulky ${id}`,
    versions: [{ ...TIMELINES[2].versions[0], notes: noise() }],
  }));
  const entries = [...bulky, ...TIMELINES];
  const file = await writeKdbx(entries, "pw");
  assert.ok(file.length > 2 ** 20);
  assert.equal(withoutIds((await read(file, PW)).entries), withoutIds(entries));
});

test("exports share their UUIDs and no seed; without WebAssembly the KDF is AES-KDF", async () => {
  const fast = await writeKdbx(TIMELINES, "pw");
  const real = WebAssembly;
  globalThis.WebAssembly = undefined;
  const slow = await writeKdbx(TIMELINES, "pw").finally(() => {
    globalThis.WebAssembly = real;
  });
  const [first, second] = await Promise.all(
    [fast, slow].map((file) => kdbxweb.Kdbx.load(file.buffer, credentials("pw"))),
  );
  const uuids = (database) =>
    [...database.getDefaultGroup().allGroupsAndEntries()].map(({ uuid }) => uuid.id);
  assert.equal(uuids(first), uuids(second));
  assert.is(new Set(uuids(first)).size, TIMELINES.length + 2);
  assert.ok(uuids(first).includes(hex(TIMELINES[0].id).toString("base64")));
  const setting = ({ header }, name) => header.kdfParameters.get(name);
  const kdfOf = (database) => Buffer.from(setting(database, "$UUID")).toString("base64");
  assert.equal([kdfOf(first), setting(first, "M").value], [kdbxweb.Consts.KdfId.Argon2id, 32 * 2 ** 20]);
  assert.is(kdfOf(second), kdbxweb.Consts.KdfId.Aes);
  const [one, other] = await Promise.all([fast, slow].map((file) => readHeader(file, cursor(file))));
  for (const id of [FIELD.seed, FIELD.iv]) assert.not.equal(one.fields[id], other.fields[id]);
  assert.not.equal(Buffer.from(setting(first, "S")), Buffer.from(setting(second, "S")));
});

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 })), {
  minLength: 1,
  maxLength: 3,
});

function edited(sample, changes) {
  const bytes = [...sample];
  for (const [at, removed, added] of changes) bytes.splice(at % bytes.length, removed, ...added);
  return Uint8Array.from(bytes);
}

/** Null for a refusal. The deadline cuts short a cost that an edit has raised. */
const entriesOf = (file) =>
  read(file, { ...PW, signal: AbortSignal.timeout(200) }).then(
    ({ entries }) => withoutIds(entries),
    (error) => (error instanceof Problem ? null : Promise.reject(error)),
  );

test("fuzzed files give the same entries or a refusal", async () => {
  for (const sample of [await byKdbxweb({ major: 3, ...PW }), byHand(INNER)]) {
    const expected = withoutIds((await read(sample, PW)).entries);
    const holds = async (changes) => {
      const file = edited(sample.subarray(4), changes);
      assert.equal((await entriesOf(Buffer.concat([sample.subarray(0, 4), file]))) ?? expected, expected);
    };
    await fc.assert(fc.asyncProperty(edits, holds), { seed: 14, numRuns: 300 });
  }
});

test("fuzzed content under sound checksums gives entries or a refusal", async () => {
  const inner = innerBytes(KEEPASS.replace('ProtectInMemory="True">w', 'Protected="True">AAAA'));
  const outcomes = new Set();
  const holds = async (changes) =>
    void outcomes.add((await entriesOf(byHand(edited(inner, changes)))) === null);
  await fc.assert(fc.asyncProperty(edits, holds), { seed: 14, numRuns: 300 });
  assert.is(outcomes.size, 2);
});

test.run();
