import { createCipheriv, createHash } from "node:crypto";
import fc from "fast-check";
import kdbxweb from "kdbxweb";
import { concat, fromHex, toHex } from "../../src/crypto/bytes.ts";
import { aesKdf } from "../../src/crypto/kdbx.ts";
import { chaCha20, salsa20 } from "../../src/crypto/own/streams.ts";
import { decryptTwofish } from "../../src/crypto/own/twofish.ts";
import { assert, suite } from "../support/vault.mjs";

const test = suite("KeePass's ciphers");
const zeros = (length) => new Uint8Array(length);
const exactly = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const pieces = fc.array(fc.uint8Array({ maxLength: 150, size: "max" }));

test("ChaCha20 gives RFC 8439's block (2.3.2)", () => {
  const key = zeros(32).map((_, index) => index);
  assert.is(
    toHex(chaCha20(key, fromHex("000000090000004a00000000"))(zeros(128)).slice(64)),
    "10f1e7e4d13b5915500fdd1fa32071c4c7d1f4c733c068030422aa9ac3d46c4ed2826446079faa0914c2d705d98b02a2b5129cd1de164eb9cbd083e8a2503c4e",
  );
});

test("Salsa20 gives eSTREAM's first vector for 256-bit keys", () => {
  assert.is(
    toHex(salsa20(concat([Uint8Array.of(0x80), zeros(31)]), zeros(8))(zeros(64))),
    "e3be8fdd8beca2e3ea8ef9475b29a6e7003951e1097a5c38d23b7a5fad9f6844b22c97559e2723c7cbbd3fe4fc8d9a0744652a83e72a9c461876af4d7ef1a117",
  );
});

test("the streams agree with OpenSSL and kdbxweb, however the input is cut", () => {
  const agrees = (key, nonce, parts) => {
    const whole = concat(parts);
    const openssl = createCipheriv("chacha20", key, concat([zeros(4), nonce])).update(whole);
    assert.is(toHex(concat(parts.map(chaCha20(key, nonce)))), toHex(openssl));
    const theirs = new kdbxweb.Salsa20(key, nonce.slice(0, 8)).getBytes(whole.length);
    assert.equal(
      concat(parts.map(salsa20(key, nonce.slice(0, 8)))),
      whole.map((byte, at) => byte ^ theirs[at]),
    );
  };
  fc.assert(fc.property(exactly(32), exactly(12), pieces, agrees), { seed: 20 });
});

test("Twofish gives its authors' answers, and chains its blocks", () => {
  const key = fromHex("0123456789abcdeffedcba987654321000112233445566778899aabbccddeeff");
  const sealed = "37527be0052334b89f0cfccae87cfa20";
  const iv = "000102030405060708090a0b0c0d0e0f";
  assert.equal(decryptTwofish(zeros(32), zeros(16), fromHex("57ff739d4dc92c1bd7fc01700cc8216f")), zeros(16));
  assert.is(toHex(decryptTwofish(key, fromHex(iv), fromHex(sealed + sealed))), iv + sealed);
});

test("AES-KDF equals AES applied again and again, across its chunks", async () => {
  const [secret, seed] = [zeros(32).map((_, index) => index), zeros(32).fill(9)];
  const aes = createCipheriv("aes-256-ecb", seed, null);
  let state = secret;
  for (let rounds = 0; rounds <= 65_537; rounds++) {
    if (rounds < 3 || rounds > 65_534) {
      assert.is(
        toHex(await aesKdf(secret, seed, rounds, {})),
        createHash("sha256").update(state).digest("hex"),
      );
    }
    state = aes.update(state);
  }
});

test.run();
