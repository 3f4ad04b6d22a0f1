// biome-ignore-all lint/style/noNonNullAssertion: every index is in range by construction
// ChaCha20 (RFC 8439) and Salsa20.
import { type Bytes, concat, toUtf8 } from "../bytes.ts";
import { QUARTERS, rotateLeft, toWords } from "./words.ts";

/** Encrypts or decrypts the next bytes. Each call goes on where the last one ended. */
export type Stream = (bytes: Bytes) => Bytes;

const CONSTANT = toUtf8("expand 32-byte k");

function stream(state: Int32Array, counter: number, quarter: (x: Int32Array, step: number) => void): Stream {
  const x = new Int32Array(16);
  const block = new Uint8Array(x.buffer);
  let used = 0;
  return (bytes) =>
    bytes.map((byte) => {
      if (used % 64 === 0) {
        x.set(state);
        for (let step = 0; step < 80; step++) quarter(x, step % 8);
        for (let i = 0; i < 16; i++) x[i]! += state[i]!;
        state[counter]!++;
      }
      return byte ^ block[used++ % 64]!;
    });
}

function chaChaMix(x: Int32Array, a: number, b: number, d: number, bits: number): void {
  x[a]! += x[b]!;
  x[d] = rotateLeft(x[d]! ^ x[a]!, bits);
}

export const chaCha20 = (key: Bytes, nonce: Bytes): Stream =>
  stream(toWords(concat([CONSTANT, key, new Uint8Array(4), nonce])), 12, (x, step) => {
    const [a, b, c, d] = QUARTERS[step]!;
    chaChaMix(x, a, b, d, 16);
    chaChaMix(x, c, d, b, 12);
    chaChaMix(x, a, b, d, 8);
    chaChaMix(x, c, d, b, 7);
  });

/** Each quarter starts on the diagonal, and goes down its column or along its row. */
function salsaQuarter(x: Int32Array, step: number): void {
  const line = step % 4;
  const at = (i: number): number => (step < 4 ? (5 * line + 4 * i) % 16 : 4 * line + ((line + i) % 4));
  [7, 9, 13, 18].forEach((bits, i) => {
    x[at(i + 1)]! ^= rotateLeft(x[at(i)]! + x[at(i + 3)]!, bits);
  });
}

export function salsa20(key: Bytes, nonce: Bytes): Stream {
  const words = toWords(concat([CONSTANT, key, nonce, new Uint8Array(8)]));
  const layout = [0, 4, 5, 6, 7, 1, 12, 13, 14, 15, 2, 8, 9, 10, 11, 3];
  return stream(
    Int32Array.from(layout, (at) => words[at]!),
    8,
    salsaQuarter,
  );
}
