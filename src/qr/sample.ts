// Reads the colour of each module under a grid.

import { type Grey, shadeAt } from "./grey.ts";
import type { Grid } from "./grid.ts";
import type { Matrix } from "./layout.ts";

/** The mean of the values up to `reach` modules from a place. */
function meanAround(values: Float32Array, size: number, place: number, reach: number): number {
  const column = place % size;
  const row = Math.floor(place / size);
  let sum = 0;
  let count = 0;
  for (let y = Math.max(0, row - reach); y <= Math.min(size - 1, row + reach); y++) {
    for (let x = Math.max(0, column - reach); x <= Math.min(size - 1, column + reach); x++) {
      sum += values[y * size + x] ?? 0;
      count++;
    }
  }
  return sum / count;
}

/** The shade at the centre of each module, row by row. */
function moduleShades(grey: Grey, { size, project }: Grid): Float32Array {
  return new Float32Array(size * size).map((_, place) => {
    const { x, y } = project((place % size) + 0.5, Math.floor(place / size) + 0.5);
    return shadeAt(grey, x, y);
  });
}

/** The modules under a grid, by three ways of telling dark from light. */
export function* likelyMatrices(grey: Grey, grid: Grid): Generator<Matrix> {
  const { size, ink } = grid;
  const shades = moduleShades(grey, grid);
  const splitAt = (threshold: (place: number) => number): Matrix => ({
    size,
    modules: new Uint8Array(size * size).map((_, place) =>
      (shades[place] ?? 0) < threshold(place) ? ink : 1 - ink,
    ),
  });
  // One threshold suits even light, and large patches of one colour.
  const sorted = shades.toSorted();
  const middle = ((sorted[size] ?? 0) + (sorted.at(-size) ?? 0)) / 2;
  yield splitAt(() => middle);
  // The mean of the surroundings follows shadows.
  const surroundings = shades.map((_, place) => meanAround(shades, size, place, 3));
  yield splitAt((place) => surroundings[place] ?? 0);
  // Blur gives a module some of its neighbours' shade, so here they count for more.
  yield splitAt((place) => 0.4 * (surroundings[place] ?? 0) + 0.6 * meanAround(shades, size, place, 1));
}

/** The share of the timing lines' modules that alternate as they should. By chance it is about a half. */
export function timingScore(grey: Grey, { size, project, ink }: Grid): number {
  const shade = (across: number, down: number): number => {
    const { x, y } = project(across + 0.5, down + 0.5);
    return shadeAt(grey, x, y);
  };
  let right = 0;
  for (let along = 6; along < size - 7; along++) {
    const shouldLighten = along % 2 !== ink;
    if (shade(along + 1, 6) > shade(along, 6) === shouldLighten) right++;
    if (shade(6, along + 1) > shade(6, along) === shouldLighten) right++;
  }
  return right / (2 * (size - 13));
}
