// The sizes of QR codes, from ISO/IEC 18004. A code is a square of light and dark "modules". Its version,
// 1 to 40, gives the side. Its level says how many of its bytes, or "codewords", only serve to mend damage.

/** The levels mend about 7, 15, 25 and 30 in 100 codewords. */
export type Level = "L" | "M" | "Q" | "H";

export const LAST_VERSION = 40;

/** The modules along one side. */
export const sizeOf = (version: number): number => 17 + 4 * version;

/** The inverse of `sizeOf`. A size that was only measured gives a fraction. */
export const versionOf = (size: number): number => (size - 17) / 4;

/** Table 9 of the standard: how many blocks the codewords are split into, for versions 1 to 40. */
const BLOCK_COUNTS: Record<Level, number[]> = {
  L: [
    1, 1, 1, 1, 1, 2, 2, 2, 2, 4, 4, 4, 4, 4, 6, 6, 6, 6, 7, 8, 8, 9, 9, 10, 12, 12, 12, 13, 14, 15, 16, 17,
    18, 19, 19, 20, 21, 22, 24, 25,
  ],
  M: [
    1, 1, 1, 2, 2, 4, 4, 4, 5, 5, 5, 8, 9, 9, 10, 10, 11, 13, 14, 16, 17, 17, 18, 20, 21, 23, 25, 26, 28, 29,
    31, 33, 35, 37, 38, 40, 43, 45, 47, 49,
  ],
  Q: [
    1, 1, 2, 2, 4, 4, 6, 6, 8, 8, 8, 10, 12, 16, 12, 17, 16, 18, 21, 20, 23, 23, 25, 27, 29, 34, 34, 35, 38,
    40, 43, 45, 48, 51, 53, 56, 59, 62, 65, 68,
  ],
  H: [
    1, 1, 2, 4, 4, 4, 5, 6, 8, 8, 11, 11, 16, 16, 18, 16, 19, 21, 25, 25, 25, 34, 30, 32, 35, 37, 40, 42, 45,
    48, 51, 54, 57, 60, 63, 66, 70, 74, 77, 81,
  ],
};

/** The same table: how many check codewords end each block. */
const CHECK_LENGTHS: Record<Level, number[]> = {
  L: [
    7, 10, 15, 20, 26, 18, 20, 24, 30, 18, 20, 24, 26, 30, 22, 24, 28, 30, 28, 28, 28, 28, 30, 30, 26, 28, 30,
    30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30,
  ],
  M: [
    10, 16, 26, 18, 24, 16, 18, 22, 22, 26, 30, 22, 22, 24, 24, 28, 28, 26, 26, 26, 26, 28, 28, 28, 28, 28,
    28, 28, 28, 28, 28, 28, 28, 28, 28, 28, 28, 28, 28, 28,
  ],
  Q: [
    13, 22, 18, 26, 18, 24, 18, 22, 20, 24, 28, 26, 24, 20, 30, 24, 28, 28, 26, 30, 28, 30, 30, 30, 30, 28,
    30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30,
  ],
  H: [
    17, 28, 22, 16, 22, 28, 26, 26, 24, 28, 24, 28, 22, 24, 24, 30, 28, 28, 26, 28, 30, 24, 30, 30, 30, 30,
    30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30,
  ],
};

/** The smallest codes hold some check codewords back from mending, so that noise is not mended into text. */
const HELD_BACK: Record<Level, number[]> = { L: [3, 2, 1], M: [2], Q: [1], H: [1] };

/** Annex E: the rows, which are also the columns, on which alignment patterns are centred. */
export function alignmentLines(version: number): number[] {
  if (version === 1) return [];
  const gaps = Math.floor(version / 7) + 1;
  const last = sizeOf(version) - 7;
  // The gaps are even and equal, but for the first. Version 32 alone is rounded down.
  const gap = version === 32 ? 26 : 2 * Math.ceil((last - 6) / gaps / 2);
  return [6, ...Array.from({ length: gaps }, (_, index) => last - (gaps - 1 - index) * gap)];
}

/** How many codewords fit between the patterns. */
function codewordCount(version: number): number {
  const size = sizeOf(version);
  const lines = alignmentLines(version).length;
  const findersAndFormat = 3 * 64 + 31;
  const timing = 2 * (size - 16);
  // Three alignment patterns give way to finders, and those on a timing line share five modules with it.
  const alignment = lines && 25 * (lines * lines - 3) - 5 * 2 * (lines - 2);
  const versionBits = version >= 7 ? 36 : 0;
  return Math.floor((size * size - findersAndFormat - timing - alignment - versionBits) / 8);
}

export interface Blocks {
  /** For each block, where its codewords stand among all of the code's: first its data, then its checks. */
  places: number[][];
  /** The check codewords of one block. */
  checkLength: number;
  /** The most codewords that may be mended in one block. */
  mendable: number;
}

/** How many codewords are left for the text. */
export function dataLength(version: number, level: Level): number {
  const checks = (BLOCK_COUNTS[level][version - 1] ?? 0) * (CHECK_LENGTHS[level][version - 1] ?? 0);
  return codewordCount(version) - checks;
}

/** Codewords are dealt to the blocks in turn, like cards, so that a stain costs each block only a few. */
export function blocksOf(version: number, level: Level): Blocks {
  const count = BLOCK_COUNTS[level][version - 1] ?? 0;
  const checkLength = CHECK_LENGTHS[level][version - 1] ?? 0;
  const places = Array.from({ length: count }, (): number[] => []);
  let next = 0;
  const deal = (blocks: number[][], rounds: number): void => {
    for (let round = 0; round < rounds; round++) for (const block of blocks) block.push(next++);
  };
  const data = dataLength(version, level);
  deal(places, Math.floor(data / count));
  // What does not divide evenly goes to the last blocks.
  deal(places.slice(count - (data % count)), 1);
  deal(places, checkLength);
  const mendable = Math.floor((checkLength - (HELD_BACK[level][version - 1] ?? 0)) / 2);
  return { places, checkLength, mendable };
}
