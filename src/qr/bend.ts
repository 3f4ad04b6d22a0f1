// Bends a grid to fit a code that is not flat, such as one on curled paper or behind a cheap lens.
//
// The code is cut into small patches. Each is nudged to where its modules differ most from their neighbours,
// which is where the grid meets their centres. A patch starts from the shift of those before it, and the work
// spreads from the finders, where the grid is known to fit. So the shifts can add up to several modules.

import { eachInTurns } from "../base/batches.ts";
import { distance, type Grey, type Point, shadeAt } from "./grey.ts";
import type { Grid } from "./grid.ts";
import { FINDER_INSET } from "./perspective.ts";

/** The modules between the patches' centres. Patches are twice as wide, so they overlap. */
const SPACING = 4;

/** How far a patch is tried to each side, in modules. */
const NUDGE = 0.25;

/** The sum of the differences between neighbouring modules in the patch around `centre`. */
function crispness(grey: Grey, { size, project }: Grid, centre: Point, shift: Point): number {
  const above: number[] = [];
  let sum = 0;
  for (let row = Math.max(0, centre.y - SPACING); row < Math.min(size, centre.y + SPACING); row++) {
    let before: number | undefined;
    for (
      let column = Math.max(0, centre.x - SPACING);
      column < Math.min(size, centre.x + SPACING);
      column++
    ) {
      const { x, y } = project(column + 0.5 + shift.x, row + 0.5 + shift.y);
      const shade = shadeAt(grey, x, y);
      const index = column - centre.x + SPACING;
      sum += (shade - (before ?? shade)) ** 2 + (shade - (above[index] ?? shade)) ** 2;
      before = shade;
      above[index] = shade;
    }
  }
  return sum;
}

/** Crispness rises and falls once per module, like a wave. Four samples of it give the way to its crest. */
function wayToCrest(crispnessAt: (offset: number) => number): number {
  const sine = crispnessAt(NUDGE) - crispnessAt(-NUDGE);
  const cosine = crispnessAt(0) - (crispnessAt(2 * NUDGE) + crispnessAt(-2 * NUDGE)) / 2;
  return Math.max(-NUDGE, Math.min(NUDGE, Math.atan2(sine, cosine) / (2 * Math.PI)));
}

const meanOf = (points: Point[]): Point => ({
  x: points.reduce((sum, { x }) => sum + x / points.length, 0),
  y: points.reduce((sum, { y }) => sum + y / points.length, 0),
});

/** The same grid, with each part of it shifted to fit the picture. */
export async function bent(grey: Grey, grid: Grid): Promise<Grid> {
  const count = Math.ceil(grid.size / SPACING) + 1;
  const far = grid.size - FINDER_INSET;
  const finders = [
    { x: FINDER_INSET, y: FINDER_INSET },
    { x: far, y: FINDER_INSET },
    { x: FINDER_INSET, y: far },
  ];
  const patches = Array.from({ length: count * count }, (_, index) => {
    const column = index % count;
    const row = Math.floor(index / count);
    const centre = { x: column * SPACING, y: row * SPACING };
    return {
      column,
      row,
      centre,
      remoteness: Math.min(...finders.map((finder) => distance(finder, centre))),
    };
  }).sort((a, b) => a.remoteness - b.remoteness);

  const shifts = Array.from({ length: count }, (): Point[] => []);
  await eachInTurns(patches, ({ column, row, centre }) => {
    const near = [-1, 0, 1].flatMap((down) =>
      [-1, 0, 1].flatMap((across) => shifts[row + down]?.[column + across] ?? []),
    );
    const start = meanOf(near);
    const x =
      start.x + wayToCrest((offset) => crispness(grey, grid, centre, { x: start.x + offset, y: start.y }));
    const y = start.y + wayToCrest((offset) => crispness(grey, grid, centre, { x, y: start.y + offset }));
    (shifts[row] as Point[])[column] = { x, y };
  });

  const project = (x: number, y: number): Point => {
    const shift = shifts[Math.round(y / SPACING)]?.[Math.round(x / SPACING)] ?? { x: 0, y: 0 };
    return grid.project(x + shift.x, y + shift.y);
  };
  return { ...grid, project };
}
