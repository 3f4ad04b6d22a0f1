// What stands where in a QR code. Writing and reading share all of it.
//
// Three corners hold a finder, a square within a square. Two dotted timing lines join the finders, and small
// alignment patterns are spread over larger codes. The format, beside the finders, names the level and the
// mask. Every other module is one bit of a codeword.

import { alignmentLines, type Level, sizeOf } from "./versions.ts";

/** A code's modules, row by row: 1 is dark and 0 is light. */
export interface Matrix {
  size: number;
  modules: Uint8Array;
}

export interface Format {
  level: Level;
  /** An index into `MASKS`. */
  mask: number;
}

/** A mask flips the data modules that it is true for. The writer picks the one that leaves the least pattern. */
const MASKS: ((x: number, y: number) => boolean)[] = [
  (x, y) => (x + y) % 2 === 0,
  (_, y) => y % 2 === 0,
  (x) => x % 3 === 0,
  (x, y) => (x + y) % 3 === 0,
  (x, y) => (Math.floor(y / 2) + Math.floor(x / 3)) % 2 === 0,
  (x, y) => ((x * y) % 2) + ((x * y) % 3) === 0,
  (x, y) => (((x * y) % 2) + ((x * y) % 3)) % 2 === 0,
  (x, y) => (((x + y) % 2) + ((x * y) % 3)) % 2 === 0,
];

/** 1 if the mask flips the module at this place, and otherwise 0. */
export const maskBit = (mask: number, place: number, size: number): number =>
  Number(MASKS[mask]?.(place % size, Math.floor(place / size)));

/** Appends the remainder of a division by `divisor`, a polynomial over bits. That makes a BCH code. */
function withCheckBits(value: number, divisor: number): number {
  const shifted = value << (31 - Math.clz32(divisor));
  let rest = shifted;
  while (Math.clz32(rest) <= Math.clz32(divisor)) rest ^= divisor << (Math.clz32(divisor) - Math.clz32(rest));
  return shifted | rest;
}

const LEVELS_BY_NUMBER: Level[] = ["M", "L", "H", "Q"];

/** All 32 formats. */
export const FORMATS: Format[] = LEVELS_BY_NUMBER.flatMap((level) =>
  MASKS.map((_, mask) => ({ level, mask })),
);

/** The 15 bits that stand for a format. The last constant keeps them from being all light. */
export const formatBits = ({ level, mask }: Format): number =>
  withCheckBits((LEVELS_BY_NUMBER.indexOf(level) << 3) | mask, 0b10100110111) ^ 0b101010000010010;

/** The places of the format's two copies, lowest bit first. A place is an index into `Matrix.modules`. */
export function formatPlaces(size: number): number[][] {
  const inColumn = (y: number): number => y * size + 8;
  const inRow = (x: number): number => 8 * size + x;
  return [
    [...[0, 1, 2, 3, 4, 5, 7, 8].map(inColumn), ...[7, 5, 4, 3, 2, 1, 0].map(inRow)],
    [
      ...[1, 2, 3, 4, 5, 6, 7, 8].map((back) => inRow(size - back)),
      ...[7, 6, 5, 4, 3, 2, 1].map((back) => inColumn(size - back)),
    ],
  ];
}

/** The colours of a pattern's rings, from its centre outwards. A finder's last ring sets it off from the data. */
const FINDER_RINGS = [1, 1, 0, 1, 0];
export const ALIGNMENT_RINGS = [1, 0, 1];

/** Marks a module of `patternsOf` that no pattern takes. */
const FREE = 2;

function drawRings({ size, modules }: Matrix, centreX: number, centreY: number, rings: number[]): void {
  const reach = rings.length - 1;
  for (let y = Math.max(0, centreY - reach); y <= Math.min(size - 1, centreY + reach); y++) {
    for (let x = Math.max(0, centreX - reach); x <= Math.min(size - 1, centreX + reach); x++) {
      modules[y * size + x] = rings[Math.max(Math.abs(x - centreX), Math.abs(y - centreY))] ?? 0;
    }
  }
}

/** From version 7 on, a code names its version in 18 bits, beside two of the finders. */
function drawVersion({ size, modules }: Matrix, version: number): void {
  const bits = withCheckBits(version, 0b1111100100101);
  for (let bit = 0; bit < 18; bit++) {
    const along = Math.floor(bit / 3);
    const across = size - 11 + (bit % 3);
    modules[along * size + across] = (bits >> bit) & 1;
    modules[across * size + along] = (bits >> bit) & 1;
  }
}

/** A new matrix with all that the codes of one version have in common. The format's modules are light. */
export function patternsOf(version: number): Matrix {
  const size = sizeOf(version);
  const modules = new Uint8Array(size * size).fill(FREE);
  const matrix = { size, modules };
  drawRings(matrix, 3, 3, FINDER_RINGS);
  drawRings(matrix, size - 4, 3, FINDER_RINGS);
  drawRings(matrix, 3, size - 4, FINDER_RINGS);
  const lines = alignmentLines(version);
  for (const y of lines) {
    for (const x of lines) if (modules[y * size + x] === FREE) drawRings(matrix, x, y, ALIGNMENT_RINGS);
  }
  for (let along = 8; along < size - 8; along++) {
    modules[6 * size + along] = 1 - (along % 2);
    modules[along * size + 6] = 1 - (along % 2);
  }
  for (const place of formatPlaces(size).flat()) modules[place] = 0;
  // This one module beside the format is always dark.
  modules[(size - 8) * size + 8] = 1;
  if (version >= 7) drawVersion(matrix, version);
  return matrix;
}

/** The places of the data's bits, in order: up and down in strips two modules wide, from the bottom right. */
export function dataPlaces(version: number): number[] {
  const { size, modules } = patternsOf(version);
  const places: number[] = [];
  let isUpwards = true;
  for (let right = size - 1; right > 0; right -= 2) {
    // No strip includes the upright timing line.
    if (right === 6) right = 5;
    for (let step = 0; step < size; step++) {
      const place = (isUpwards ? size - 1 - step : step) * size + right;
      if (modules[place] === FREE) places.push(place);
      if (modules[place - 1] === FREE) places.push(place - 1);
    }
    isUpwards = !isUpwards;
  }
  return places;
}

/** The code flipped over its diagonal, which is how a mirror image comes out of the picture. */
export const transposed = ({ size, modules }: Matrix): Matrix => ({
  size,
  modules: modules.map((_, place) => modules[(place % size) * size + Math.floor(place / size)] ?? 0),
});
