// Reads the text from a QR code's modules, however they were obtained.

import {
  dataPlaces,
  FORMATS,
  type Format,
  formatBits,
  formatPlaces,
  type Matrix,
  maskBit,
  transposed,
} from "./layout.ts";
import { mend } from "./reed-solomon.ts";
import { dataToText } from "./segments.ts";
import { blocksOf, versionOf } from "./versions.ts";

/** Any two formats differ in seven bits or more, so three wrong bits leave no doubt. */
const MOST_WRONG_FORMAT_BITS = 3;

/** The format that is nearest to either copy, unless even that one is too far. */
function readFormat({ size, modules }: Matrix): Format | null {
  const copies = formatPlaces(size);
  const guesses = FORMATS.flatMap((format) => {
    const bits = formatBits(format);
    return copies.map((copy) => ({
      format,
      wrong: copy.filter((place, bit) => modules[place] !== ((bits >> bit) & 1)).length,
    }));
  });
  const best = guesses.reduce((a, b) => (b.wrong < a.wrong ? b : a));
  return best.wrong <= MOST_WRONG_FORMAT_BITS ? best.format : null;
}

function readCodewords({ size, modules }: Matrix, mask: number): number[] {
  const codewords: number[] = [];
  dataPlaces(versionOf(size)).forEach((place, index) => {
    const bit = (modules[place] ?? 0) ^ maskBit(mask, place, size);
    codewords[index >> 3] = ((codewords[index >> 3] ?? 0) << 1) | bit;
  });
  return codewords;
}

function decodeUpright(matrix: Matrix): string | null {
  const format = readFormat(matrix);
  if (!format) return null;
  const version = versionOf(matrix.size);
  const codewords = readCodewords(matrix, format.mask);
  const { places, checkLength, mendable } = blocksOf(version, format.level);
  const data: number[] = [];
  for (const blockPlaces of places) {
    const received = blockPlaces.map((place) => codewords[place] ?? 0);
    const block = mend(received, checkLength, mendable);
    if (!block) return null;
    data.push(...block.slice(0, -checkLength));
  }
  return dataToText(data, version);
}

/** The text of a code or of its mirror image. Null if the damage is more than its checks can mend. */
export const decode = (matrix: Matrix): string | null =>
  decodeUpright(matrix) ?? decodeUpright(transposed(matrix));
