import { type Bytes, toHex } from "./bytes.ts";

export type RandomSource = (count: number) => Bytes;

export const randomBytes: RandomSource = (count) => crypto.getRandomValues(new Uint8Array(count));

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

export const randomIndex = (length: number): number => Number(randomBelow(BigInt(length)));

export const pickMany = <T>(items: readonly T[], count: number): T[] =>
  Array.from({ length: count }, () => items[randomIndex(items.length)] as T);

/** Fisher-Yates, in place. */
export function shuffle<T>(items: T[]): T[] {
  for (let last = items.length - 1; last > 0; last--) {
    const other = randomIndex(last + 1);
    [items[last], items[other]] = [items[other] as T, items[last] as T];
  }
  return items;
}
