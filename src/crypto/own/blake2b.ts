// biome-ignore-all lint/style/noNonNullAssertion: every index is in range by construction
// BLAKE2b (RFC 7693), without a key. Argon2 calls it so rarely that BigInt will do.
import { type Bytes, fromHex } from "../bytes.ts";
import { QUARTERS } from "./words.ts";

const IV = [
  0x6a09e667f3bcc908n,
  0xbb67ae8584caa73bn,
  0x3c6ef372fe94f82bn,
  0xa54ff53a5f1d36f1n,
  0x510e527fade682d1n,
  0x9b05688c2b3e6c1fn,
  0x1f83d9abfb41bd6bn,
  0x5be0cd19137e2179n,
];

/** For each round, the order of the message's words. A byte holds the two that one quarter takes. */
const SIGMA = fromHex(
  "0123456789abcdefea489fd61c02b753b8c052fdae3671947931dcbe265a40f8905724afe1bc683d" +
    "2c6a0b834d75fe19c51fed4a0763928bdb7ec13950f4862a6fe9b308c2d714a5a2847615fb9e3cd0",
);

function mix(v: BigUint64Array, a: number, b: number, d: number, word: bigint, bits: bigint): void {
  v[a]! += v[b]! + word;
  const mixed = v[d]! ^ v[a]!;
  v[d] = (mixed >> bits) | (mixed << (64n - bits));
}

/** The digest of `length` bytes, from 1 to 64, with no key. */
export function blake2b(input: Bytes, length: number): Bytes {
  const state = BigUint64Array.from(IV);
  state[0]! ^= BigInt(0x01010000 + length);
  const v = new BigUint64Array(16);
  const message = new BigUint64Array(16);
  for (let at = 0; at === 0 || at < input.length; at += 128) {
    new Uint8Array(message.fill(0n).buffer).set(input.subarray(at, at + 128));
    v.set([...state, ...IV]);
    v[12]! ^= BigInt(Math.min(at + 128, input.length));
    if (at + 128 >= input.length) v[14] = ~v[14]!;
    for (let step = 0; step < 12 * 8; step++) {
      const [a, b, c, d] = QUARTERS[step % 8]!;
      const pair = SIGMA[step % 80]!;
      mix(v, a, b, d, message[pair >> 4]!, 32n);
      mix(v, c, d, b, 0n, 24n);
      mix(v, a, b, d, message[pair & 15]!, 16n);
      mix(v, c, d, b, 0n, 63n);
    }
    for (let i = 0; i < 8; i++) state[i]! ^= v[i]! ^ v[i + 8]!;
  }
  message.fill(0n);
  v.fill(0n);
  return new Uint8Array(state.buffer, 0, length);
}
