// Writes text as a QR code.

import { Problem } from "../base/problem.ts";
import {
  dataPlaces,
  FORMATS,
  type Format,
  formatBits,
  formatPlaces,
  type Matrix,
  maskBit,
  patternsOf,
  transposed,
} from "./layout.ts";
import { checkBytes } from "./reed-solomon.ts";
import { textToData } from "./segments.ts";
import { blocksOf, dataLength, LAST_VERSION, type Level } from "./versions.ts";

/** Splits the data into blocks, adds each block's checks, and deals them all into one row. */
function toCodewords(data: number[], version: number, level: Level): number[] {
  const { places, checkLength } = blocksOf(version, level);
  const codewords: number[] = [];
  let start = 0;
  for (const blockPlaces of places) {
    const part = data.slice(start, start + blockPlaces.length - checkLength);
    const block = [...part, ...checkBytes(part, checkLength)];
    for (const [index, place] of blockPlaces.entries()) codewords[place] = block[index] ?? 0;
    start += part.length;
  }
  return codewords;
}

function draw(codewords: number[], version: number, format: Format): Matrix {
  const { size, modules } = patternsOf(version);
  for (const [index, place] of dataPlaces(version).entries()) {
    const bit = ((codewords[index >> 3] ?? 0) >> (7 - (index % 8))) & 1;
    modules[place] = bit ^ maskBit(format.mask, place, size);
  }
  for (const copy of formatPlaces(size)) {
    for (const [bit, place] of copy.entries()) modules[place] = (formatBits(format) >> bit) & 1;
  }
  return { size, modules };
}

/** Points against long runs of one colour in the rows, and against stretches that look like a finder. */
function rowPenalty({ size, modules }: Matrix): number {
  let points = 0;
  for (let y = 0; y < size; y++) {
    const row = modules.subarray(y * size, (y + 1) * size).join("");
    for (const [run] of row.matchAll(/0{5,}|1{5,}/g)) points += run.length - 2;
    points += 40 * [...`0000${row}0000`.matchAll(/(?=00001011101|10111010000)/g)].length;
  }
  return points;
}

/** The standard's measure of how hard a code is to read. It also counts plain squares, and uneven colours. */
function penalty(matrix: Matrix): number {
  const { size, modules } = matrix;
  const plainSquares = modules.filter(
    (colour, place) =>
      place % size < size - 1 && [1, size, size + 1].every((step) => modules[place + step] === colour),
  );
  const darkShare = modules.filter(Boolean).length / modules.length;
  const unevenness = Math.floor(Math.abs(darkShare - 0.5) * 20);
  return rowPenalty(matrix) + rowPenalty(transposed(matrix)) + 3 * plainSquares.length + 10 * unevenness;
}

/** The smallest code that holds the text. Whoever draws it must leave four light modules all round. */
export function encode(text: string, level: Level = "M"): Matrix {
  for (let version = 1; version <= LAST_VERSION; version++) {
    const data = textToData(text, version, dataLength(version, level));
    if (!data) continue;
    const codewords = toCodewords(data, version, level);
    const choices = FORMATS.filter((format) => format.level === level).map((format) => {
      const matrix = draw(codewords, version, format);
      return { matrix, points: penalty(matrix) };
    });
    return choices.reduce((best, choice) => (choice.points < best.points ? choice : best)).matrix;
  }
  throw new Problem("limit", "This is too long for a QR code. Copy it as text instead.");
}
