// The crypto core alone: bundled by itself, and run inside a happy-dom window.
import { createHash, webcrypto } from "node:crypto";
import { build } from "esbuild";
import { Window } from "happy-dom";
import { suite } from "uvu";
import * as assert from "uvu/assert";

const test = suite("crypto core");
const hex = (text) => new Uint8Array(Buffer.from(text, "hex"));
const hexOf = (bytes) => Buffer.from(bytes).toString("hex");
const base64 = (text) => Buffer.from(text, "hex").toString("base64");
let core;
let window;
/** Stand-ins for the next random draws and the next derived key, to reach the published vectors. */
const planted = { random: [], derived: null };

test.before(async () => {
  const contents = ["bytes", "random", "cipher", "keys"]
    .map((name) => `export * from "./src/crypto/${name}.ts";`)
    .join("");
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    write: false,
    globalName: "core",
  });
  window = new Window();
  const subtle = new Proxy(webcrypto.subtle, {
    get: (real, name) =>
      name === "deriveBits" && planted.derived
        ? async () => hex(planted.derived).buffer
        : real[name].bind(real),
  });
  const getRandomValues = (bytes) =>
    planted.random.length > 0 ? hex(planted.random.shift()) : webcrypto.getRandomValues(bytes);
  Object.defineProperty(window, "crypto", { value: { subtle, getRandomValues } });
  core = window.eval(`${outputFiles[0].text}; core`);
});
test.after.each(() => Object.assign(planted, { random: [], derived: null }));
test.after(() => window.happyDOM.close());

const QUICK = { kdf: "PBKDF2-SHA-256", iterations: 1 };
const gcmKey = (key) => core.importKey(hex(key), "AES-GCM", ["encrypt", "decrypt"]);

test("text becomes the same UTF-8 with and without a scratch buffer, at any length", () => {
  const scratch = core.newScratchBuffer();
  for (const length of [0, 1, 127, 128, 2729, 2730, 8191, 8192, 8193, 3]) {
    for (const last of ["", "\0", "\x7f", "\x80", "é", "Ā", "🔑", "\ud83d"]) {
      for (const text of ["a".repeat(length) + last, "語".repeat(length) + last]) {
        const expected = Buffer.from(text);
        assert.is(core.utf8Length(text), expected.length);
        for (const place of [scratch, undefined])
          assert.ok(expected.equals(Buffer.from(core.toUtf8(text, place))), `${length} ${last}`);
      }
    }
  }
});

test("PBKDF2-SHA-256 gives the vectors of RFC 7914, section 11", async () => {
  assert.is(
    hexOf(await core.pbkdf2("passwd", core.toUtf8("salt"), 1)),
    "55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc",
  );
  assert.is(
    hexOf(await core.pbkdf2("Password", core.toUtf8("NaCl"), 80_000)),
    "4ddcd8f60b98be21830cee5ef22701f9641a4418d04c0414aeff08876b34ab56",
  );
});

test("AES-256-GCM gives test cases 13 and 14 of the GCM specification", async () => {
  const key = await gcmKey("00".repeat(32));
  planted.random = ["00".repeat(12), "00".repeat(12)];
  assert.is((await core.encrypt(key, "", "")).data, base64("530f8afbc74536b9a963b4f1c4cb738b"));
  const box = await core.encrypt(key, "\0".repeat(16), "");
  assert.is(box.data, base64("cea7403d4d606b6e074ec5d3baf39d18d0d1c8a799996bf0265b98b5d48ab919"));
  assert.is(await core.decrypt(key, box, ""), "\0".repeat(16));
});

test("AES-KW gives the vector of RFC 3394, section 4.6", async () => {
  const keyData = "00112233445566778899aabbccddeeff000102030405060708090a0b0c0d0e0f";
  planted.derived = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";
  planted.random = [keyData];
  const wrapped = await core.wrapWithSecret(await core.newVaultKey(), "any", QUICK);
  assert.is(
    wrapped.key,
    base64("28c9f404c4b810f4cbccb35cfb87f8263f5786e2d80ed326cbc7f0e71a99f43bfb988b9b7a02dd21"),
  );
  const box = await core.encrypt(await gcmKey(keyData), "same key", "");
  assert.is(await core.decrypt(await core.unwrapWithSecret("any", wrapped), box, ""), "same key");
});

test("each box has a fresh 12-byte IV, and opens only in its context", async () => {
  const key = await gcmKey("11".repeat(32));
  const box = await core.encrypt(key, "secret", "here");
  assert.is(core.fromBase64(box.iv).length, 12);
  assert.is.not((await core.encrypt(key, "secret", "here")).iv, box.iv);
  assert.is(await core.decrypt(key, box, "here"), "secret");
  assert.is(await core.decrypt(key, box, "there"), null);
  assert.is(await core.decrypt(key, { ...box, iv: "not base64!" }, "here"), null);
});

test("boxes are right even if Web Crypto reads its inputs late, and the plain bytes are then wiped", async () => {
  const key = await gcmKey("11".repeat(32));
  const texts = ["one", "two".repeat(100), "語".repeat(9000), ""];
  const { encrypt } = crypto.subtle;
  const inputs = [];
  crypto.subtle.encrypt = async (...given) => {
    inputs.push(given[2]);
    await new Promise((resolve) => setTimeout(resolve));
    return encrypt.apply(crypto.subtle, given);
  };
  const sealing = Promise.all(texts.map((text, place) => core.encrypt(key, text, `place ${place}`)));
  const boxes = await sealing.finally(() => delete crypto.subtle.encrypt);
  assert.equal(await Promise.all(boxes.map((box, place) => core.decrypt(key, box, `place ${place}`))), texts);
  assert.equal(
    inputs.map((bytes) => bytes.some(Boolean)),
    [false, false, false, false],
  );
});

test("a working key cannot be extracted, salts are fresh, and secrets are compared in NFC", async () => {
  const key = await core.newVaultKey();
  const wrap = () => core.wrapWithSecret(key, "caf\u00e9", QUICK);
  const [wrapped, again] = [await wrap(), await wrap()];
  const working = await core.toWorkingKey(await core.unwrapWithSecret("cafe\u0301", wrapped));
  assert.equal([working.extractable, working.usages.toSorted().join()], [false, "decrypt,encrypt"]);
  assert.is(core.fromBase64(wrapped.salt).length, 16);
  assert.is.not(wrapped.salt, again.salt);
  assert.is(await core.unwrapWithSecret("cafe", wrapped), null);
});

test("calibration aims at 0.4 s, within its bounds", async () => {
  const withProbeOf = (ms) => core.calibrateIterations(Array.prototype.shift.bind([0, ms]));
  assert.equal(await Promise.all([1000, 80, 0].map(withProbeOf)), [600_000, 1_000_000, 4_000_000]);
});

test("the sampler takes limit − 1, and throws away the limit and above", () => {
  function sample(limit, ...draws) {
    const value = core.randomBelow(limit, () => hex(draws.shift()));
    assert.is(draws.length, 0, "every planted draw is used");
    return value;
  }
  assert.is(sample(10n, "09"), 9n);
  assert.is(sample(10n, "0a", "0f", "00"), 0n);
  assert.is(sample(256n, "ff"), 255n);
  assert.is(sample(257n, "0101", "0100"), 256n);
  assert.is(sample(1n, "01", "00"), 0n);
  assert.is(sample(2n ** 64n + 1n, "010000000000000001", "010000000000000000"), 2n ** 64n);
  assert.throws(() => core.randomBelow(0n), /at least 1/);
});

test("over all bytes, the sampler gives each value equally often", () => {
  for (const limit of [3, 10, 29, 91, 200]) {
    const counts = Array(limit).fill(0);
    for (let byte = 0; byte < 256; byte++) {
      let draws = 0;
      const value = core.randomBelow(BigInt(limit), () => Uint8Array.of(draws++ ? 0 : byte));
      if (draws === 1) counts[value]++;
    }
    assert.is(new Set(counts).size, 1);
  }
});

test("base64 and SHA-256 agree with Node's", async () => {
  const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
  assert.is(core.toBase64(bytes), Buffer.from(bytes).toString("base64"));
  assert.is(hexOf(core.fromBase64(core.toBase64(bytes))), hexOf(bytes));
  assert.is(await core.sha256("é"), createHash("sha256").update("é").digest("base64"));
});

test.run();
