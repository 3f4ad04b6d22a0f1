// Lays a grid of modules over three finders: how many modules there are, and how the code is tilted.

import type { Corners } from "./corners.ts";
import { cross, type Finder } from "./finders.ts";
import { distance, type Grey, type Point, shadeAt } from "./grey.ts";
import { ALIGNMENT_RINGS } from "./layout.ts";
import {
  type Depths,
  depthsThrough,
  FINDER_INSET,
  HEAD_ON,
  type Projection,
  projectionOf,
} from "./perspective.ts";
import type { Bitmap } from "./threshold.ts";
import { LAST_VERSION, sizeOf, versionOf } from "./versions.ts";

export interface Grid {
  size: number;
  project: Projection;
  /** The colour of the finders' centres: 1, or 0 in a code that is light on dark. */
  ink: number;
}

/** What the line between two finders shows. */
interface Arm {
  /** The code's side, in modules, going by the finders' own. */
  size: number;
  /** The far finder's distance from the camera, as a multiple of the near one's. */
  depth: number;
  /** The code's side going by its timing line, if that is clean enough to count. */
  countedSize: number | null;
}

/** Modules seem to shrink along a line with the square of their depth. */
function measureArm(bitmap: Bitmap, near: Finder, far: Finder, third: Finder): Arm | null {
  const length = distance(near, far);
  const moduleTowards = (finder: Finder, other: Finder, end: Finder): number | undefined => {
    const steps = 4 * distance(other, end);
    return cross(bitmap, finder, (end.x - other.x) / steps, (end.y - other.y) / steps)?.moduleSize;
  };
  const nearModule = moduleTowards(near, near, far);
  const farModule = moduleTowards(far, near, far);
  if (!nearModule || !farModule) return null;
  const size = length / Math.sqrt(nearModule * farModule) + 2 * FINDER_INSET;
  // The timing line runs three modules to the side of the finders' centres.
  const beside = (finder: Finder): Point => {
    const share = (3 * (moduleTowards(finder, near, third) ?? nearModule)) / distance(near, third);
    return { x: finder.x + share * (third.x - near.x), y: finder.y + share * (third.y - near.y) };
  };
  const countedSize = changesBetween(bitmap, beside(near), beside(far)) + 13;
  const isCredible = Math.abs(countedSize - size) < 0.2 * size && Number.isInteger(versionOf(countedSize));
  return { size, depth: Math.sqrt(nearModule / farModule), countedSize: isCredible ? countedSize : null };
}

/** How often the colour changes on the straight way from one point to another. */
function changesBetween({ width, bits }: Bitmap, from: Point, to: Point): number {
  const steps = Math.ceil(distance(from, to));
  const colours = Array.from({ length: steps + 1 }, (_, step) => {
    const x = from.x + ((to.x - from.x) * step) / steps;
    const y = from.y + ((to.y - from.y) * step) / steps;
    return bits[Math.floor(y) * width + Math.floor(x)];
  });
  return colours.filter((colour, step) => step > 0 && colour !== colours[step - 1]).length;
}

/** The sizes to try, the likeliest first. */
function likelySizes(top: Arm, left: Arm): number[] {
  const measured = versionOf((top.size + left.size) / 2);
  const nearest = Math.round(measured);
  const counted = [top, left].flatMap(({ countedSize }) => (countedSize ? [versionOf(countedSize)] : []));
  const versions = new Set([...counted, nearest, nearest + (measured > nearest ? 1 : -1)]);
  return [...versions].filter((version) => version >= 1 && version <= LAST_VERSION).map(sizeOf);
}

/** How much darker the dark rings are than the light one, if an alignment pattern is centred here. */
function alignmentContrast(grey: Grey, { project, ink }: Grid, centreX: number, centreY: number): number {
  // The rings have 1, 8 and 16 modules. These weights sum to zero over them, and let the centre count.
  const weights = [8, 3, 1];
  let contrast = 0;
  for (let down = -2; down <= 2; down++) {
    for (let across = -2; across <= 2; across++) {
      const ring = Math.max(Math.abs(across), Math.abs(down));
      const { x, y } = project(centreX + across, centreY + down);
      contrast += (ALIGNMENT_RINGS[ring] === ink ? -1 : 1) * (weights[ring] ?? 0) * shadeAt(grey, x, y);
    }
  }
  return contrast;
}

/** The bottom right alignment pattern is centred this many modules from the code's edges. */
const ALIGNMENT_INSET = 6.5;

/** The point within `reach` modules of `around` that looks most like an alignment pattern. */
function bestAlignment(grey: Grey, grid: Grid, around: Point, reach: number, step: number): Point {
  let best = { ...around, contrast: 0 };
  for (let y = around.y - reach; y <= around.y + reach; y += step) {
    for (let x = around.x - reach; x <= around.x + reach; x += step) {
      const contrast = alignmentContrast(grey, grid, x, y);
      if (contrast > best.contrast) best = { x, y, contrast };
    }
  }
  return best;
}

/** The tilt that the bottom right alignment pattern shows. It is sought roughly first, and then finely. */
function depthsByAlignment(grey: Grey, corners: Corners, grid: Grid): Depths {
  const along = grid.size - ALIGNMENT_INSET;
  const rough = bestAlignment(grey, grid, { x: along, y: along }, 3 + Math.floor(grid.size / 20), 0.5);
  const fine = bestAlignment(grey, grid, rough, 0.375, 0.125);
  return depthsThrough(corners, grid.size, along, grid.project(fine.x, fine.y));
}

/** The grids that these corners may have, the likeliest first. There are none if they do not face each other. */
export function* likelyGrids(grey: Grey, bitmap: Bitmap, corners: Corners): Generator<Grid> {
  const { topLeft, topRight, bottomLeft } = corners;
  const top = measureArm(bitmap, topLeft, topRight, bottomLeft);
  const left = measureArm(bitmap, topLeft, bottomLeft, topRight);
  if (!top || !left || Math.abs(top.size - left.size) > 0.15 * (top.size + left.size)) return;
  for (const size of likelySizes(top, left)) {
    const gridAt = (depths: Depths): Grid => ({
      size,
      project: projectionOf(corners, size, depths),
      ink: topLeft.ink,
    });
    const tilted = gridAt({ topRight: top.depth, bottomLeft: left.depth });
    yield gridAt(HEAD_ON);
    if (size > sizeOf(1)) yield gridAt(depthsByAlignment(grey, corners, tilted));
    yield tilted;
  }
}
