import type { Bytes } from "../bytes.ts";

export type Quarter = [number, number, number, number];

/** The columns, then the diagonals, of 4 × 4 words: the order of mixing in BLAKE2b, Argon2 and ChaCha20. */
export const QUARTERS: Quarter[] = [
  [0, 4, 8, 12],
  [1, 5, 9, 13],
  [2, 6, 10, 14],
  [3, 7, 11, 15],
  [0, 5, 10, 15],
  [1, 6, 11, 12],
  [2, 7, 8, 13],
  [3, 4, 9, 14],
];

// Typed arrays are little-endian wherever browsers run, and so is everything in this folder.
export const le32 = (...words: number[]): Bytes => new Uint8Array(Uint32Array.from(words).buffer);

export const toWords = (bytes: Bytes): Int32Array<ArrayBuffer> => new Int32Array(bytes.slice().buffer);

export const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** The upper half of a product of 32-bit words, in two steps that each fit a double. */
export const multiplyHigh = (a: number, b: number): number =>
  (((a >>> 16) * b + ((((a & 0xffff) * b) / 0x10000) >>> 0)) / 0x10000) >>> 0;
