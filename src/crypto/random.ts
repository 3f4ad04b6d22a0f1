import { type Bytes, toHex } from "./bytes.ts";

export type RandomSource = (count: number) => Bytes;

/** Bytes from the browser's secure generator. All of the page's randomness starts here. */
export const randomBytes: RandomSource = (count) => crypto.getRandomValues(new Uint8Array(count));

/** 128 random bits, in hex. */
export const randomId = (): string => toHex(randomBytes(16));

/** The one sampler. A draw at or past the limit is thrown away, never folded back, so none is favoured. */
export function randomBelow(limit: bigint, source: RandomSource = randomBytes): bigint {
  if (limit < 1n) throw new RangeError("The limit must be at least 1.");
  const bits = (limit - 1n).toString(2).length;
  for (;;) {
    const draw = BigInt.asUintN(bits, BigInt(`0x${toHex(source(Math.ceil(bits / 8)))}`));
    if (draw < limit) return draw;
  }
}

/** A whole number from 0 up to, but not including, `length`. Each is equally likely. */
export const randomIndex = (length: number): number => Number(randomBelow(BigInt(length)));

/** So many independent picks, so an item may come more than once. */
export const pickMany = <T>(items: readonly T[], count: number): T[] =>
  Array.from({ length: count }, () => items[randomIndex(items.length)] as T);
