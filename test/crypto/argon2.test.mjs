import { createHash } from "node:crypto";
import fc from "fast-check";
import outside from "hash-wasm";
import { toHex } from "../../src/crypto/bytes.ts";
import { argon2, calibratePasses, checkArgon2, hasFastArgon2 } from "../../src/crypto/own/argon2.ts";
import { plainEngine } from "../../src/crypto/own/argon2-plain.ts";
import { simdEngine } from "../../src/crypto/own/argon2-simd.ts";
import { blake2b } from "../../src/crypto/own/blake2b.ts";
import { assert, suite } from "../support/vault.mjs";

const test = suite("Argon2");
const ENGINES = { plain: async (blocks) => plainEngine(blocks), simd: simdEngine };
const filled = (length, byte) => new Uint8Array(length).fill(byte);
const SMALL = {
  type: "id",
  password: filled(32, 1),
  salt: filled(16, 2),
  memory: 32,
  iterations: 3,
  parallelism: 4,
};
const causeOf = (promise) =>
  promise.then(
    () => "none",
    ({ cause }) => cause,
  );

async function replacing(owner, name, value, run) {
  const real = owner[name];
  owner[name] = value;
  try {
    await run();
  } finally {
    owner[name] = real;
  }
}

test("BLAKE2b gives RFC 7693's answer, and agrees with others at each length around a block's end", async () => {
  assert.match(
    toHex(blake2b(Buffer.from("abc"), 64)),
    /^ba80a53f981c4d0d6a2797b69f12f6e9.*dbf1925ab92386edd4009923$/,
  );
  for (const size of [0, 1, 127, 128, 129, 255, 256, 257, 1028]) {
    const input = Uint8Array.from({ length: size }, (_, i) => i * 7);
    assert.is(toHex(blake2b(input, 64)), createHash("blake2b512").update(input).digest("hex"));
    assert.is(toHex(blake2b(input, 20)), await outside.blake2b(input, 160));
  }
});

for (const [name, engine] of Object.entries(ENGINES)) {
  test(`the ${name} engine gives RFC 9106's answers`, async () => {
    const input = { ...SMALL, secret: filled(8, 3), data: filled(12, 4) };
    const tag = async (type) => toHex(await argon2({ ...input, type }, {}, engine));
    assert.is(await tag("d"), "512b391b6f1162975371d30919734294f868e3be3984f3c1a13a4db9fabe4acb");
    assert.is(await tag("id"), "0d640df58d78766c08c037a34a8b53c9d01ef0452d75b65eb52520e96b01e659");
  });

  test(`the ${name} engine agrees with hash-wasm on random parameters`, async () => {
    const inputs = fc.record({
      type: fc.constantFrom("d", "id"),
      password: fc.uint8Array({ minLength: 1, maxLength: 200, size: "max" }),
      salt: fc.uint8Array({ minLength: 8, maxLength: 40 }),
      secret: fc.uint8Array(),
      memory: fc.integer({ min: 40, max: 2600 }),
      iterations: fc.integer({ min: 1, max: 3 }),
      parallelism: fc.integer({ min: 1, max: 5 }),
      length: fc.integer({ min: 4, max: 200 }),
    });
    const agrees = async (input) => {
      const theirs = { ...input, memorySize: input.memory, hashLength: input.length };
      assert.is(toHex(await argon2(input, {}, engine)), await outside[`argon2${input.type}`](theirs));
    };
    await fc.assert(fc.asyncProperty(inputs, agrees), { seed: 9106, numRuns: 25 });
  });

  test(`the ${name} engine reports progress, stops when cancelled, and wipes its memory either way`, async () => {
    for (const [stopAt, cause] of [
      [0.5, "cancelled"],
      [2, "none"],
    ]) {
      const used = { ...(await engine(SMALL.memory + 4)), blocksPerPause: 2 };
      const controller = new AbortController();
      const seen = [];
      const progress = (fraction) => {
        seen.push(fraction);
        if (fraction > 0) assert.ok(used.memory.some(Boolean));
        if (fraction >= stopAt) controller.abort();
      };
      assert.is(
        await causeOf(argon2(SMALL, { progress, signal: controller.signal }, async () => used)),
        cause,
      );
      assert.equal(
        seen,
        seen.toSorted((a, b) => a - b),
      );
      assert.is(seen.at(-1), Math.min(stopAt, 47 / 48));
      assert.not(used.memory.some(Boolean));
    }
  });
}

test("without WebAssembly the plain engine takes over", async () => {
  assert.is(hasFastArgon2(), true);
  const fast = await argon2(SMALL);
  await replacing(globalThis, "WebAssembly", undefined, async () => {
    assert.is(hasFastArgon2(), false);
    assert.equal(await argon2(SMALL), fast);
  });
});

test("too little memory, costs past the limits and impossible settings each have their own cause", async () => {
  assert.is(await causeOf(argon2(SMALL, {}, async () => plainEngine(2 ** 40))), "memory");
  for (const costly of [
    { memory: 2 ** 20 + 1 },
    { iterations: 2 ** 20 + 1 },
    { memory: 4096, parallelism: 257 },
  ]) {
    assert.is(await causeOf(argon2({ ...SMALL, ...costly })), "limit");
  }
  for (const wrong of [
    { memory: 31 },
    { iterations: 0 },
    { iterations: 1.5 },
    { parallelism: 0 },
    { version: 0x14 },
  ]) {
    assert.is(await causeOf(argon2({ ...SMALL, ...wrong })), "damaged");
  }
});

test("the known answer catches an engine that computes something else", async () => {
  assert.is(await causeOf(checkArgon2()), "none");
  const faulty = async () => ({ exports: { g: () => {} } });
  await replacing(WebAssembly, "instantiate", faulty, async () =>
    assert.is(await causeOf(checkArgon2()), "refused"),
  );
});

test("calibration aims at half a second, within its bounds", async () => {
  for (const [perPass, passes] of [
    [0, 12],
    [100, 5],
    [5000, 3],
  ]) {
    let readings = 0;
    assert.is(await calibratePasses(() => perPass * readings++), passes);
  }
});

test.run();
