// biome-ignore-all lint/style/noNonNullAssertion: every index is in range by construction
// Twofish with a 256-bit key, decrypting in CBC mode. Names are those of its paper, section 4.
import { type Bytes, concat, fromHex } from "../bytes.ts";
import { rotateLeft, toWords } from "./words.ts";

/** The tables t0 to t3 of q0 and of q1; then which q each byte goes through at each step of h. */
const T = [
  "817d6f320b59eca4ecb81235f4a6709dba5e6d90c8f32471d7f4126e9b3085ca",
  "28bdf76e31940ac51e2b4c376da5f9084c75169a0ed82b3fb951c3de647f208a",
];
const Q_ORDER = ["11001", "01100", "00011", "10110"];

/** The matrices, a column to a word. */
const MDS = fromHex("015befefefef5b015bef01ef5b01ef5b");
const RS = fromHex("01a402a4a456a1555582fc8787f3c15a5a1e475858c6aedbdb683d9e9ee51903");

function q(which: number, byte: number): number {
  let [a, b] = [byte >> 4, byte & 15];
  const t = (at: number): number => Number.parseInt(T[which]![at]!, 16);
  for (const at of [0, 32])
    [a, b] = [t(at + (a ^ b)), t(at + 16 + ((a ^ (b >> 1) ^ (b << 3) ^ (a << 3)) & 15))];
  return 16 * b + a;
}

/** A column times a byte, in GF(256). */
function multiply(matrix: Bytes, column: number, byte: number, polynomial: number): number {
  let word = toWords(matrix)[column]!;
  let product = 0;
  for (let bit = 1; bit < 256; bit *= 2) {
    if (byte & bit) product ^= word;
    word = ((word & 0x7f7f7f7f) << 1) ^ (((word >>> 7) & 0x01010101) * polynomial);
  }
  return product;
}

/** The function h, as a table for each byte. `list` is in the order of use. */
function h(list: number[]): (word: number) => number {
  const table = new Int32Array(1024).map((_, at) => {
    const column = at >> 8;
    const step = (byte: number, word: number, i: number): number =>
      q(Number(Q_ORDER[column]![i]), byte) ^ ((word >> (8 * column)) & 255);
    return multiply(MDS, column, [...list, 0].reduce(step, at & 255), 0x69);
  });
  return (x) =>
    table[x & 255]! ^
    table[256 + ((x >> 8) & 255)]! ^
    table[512 + ((x >> 16) & 255)]! ^
    table[768 + (x >>> 24)]!;
}

/** Decrypts in CBC mode, and leaves the padding on. */
export function decryptTwofish(key: Bytes, iv: Bytes, data: Bytes): Bytes {
  const m = toWords(key);
  const even = h([m[6]!, m[4]!, m[2]!, m[0]!]);
  const odd = h([m[7]!, m[5]!, m[3]!, m[1]!]);
  const k: number[] = [];
  for (let i = 0; i < 40; i += 2) {
    const a = even(i * 0x01010101);
    const b = rotateLeft(odd((i + 1) * 0x01010101), 8);
    k.push((a + b) | 0, rotateLeft(a + 2 * b, 9));
  }
  const s = [0, 0, 0, 0];
  for (const [i, byte] of key.entries()) s[i >> 3]! ^= multiply(RS, i % 8, byte, 0x4d);
  const g = h(s);
  const x = toWords(data).map((word, i) => word ^ k[4 + (i % 4)]!);
  for (let at = 0; at < x.length; at += 4) {
    for (let round = 15; round >= 0; round--) {
      const from = at + 2 * (1 - (round % 2));
      const t0 = g(x[from]!);
      const t1 = g(rotateLeft(x[from + 1]!, 8));
      x[from ^ 2] = rotateLeft(x[from ^ 2]!, 1) ^ (t0 + t1 + k[2 * round + 8]!);
      x[from ^ 3] = rotateLeft(x[from ^ 3]! ^ (t0 + 2 * t1 + k[2 * round + 9]!), 31);
    }
  }
  const chain = toWords(concat([iv, data]));
  return new Uint8Array(x.map((_, i) => x[i ^ 2]! ^ k[i % 4]! ^ chain[i]!).buffer);
}
