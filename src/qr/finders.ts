// Looks for finders, the three big squares in a code's corners. Any line through a finder's centre, at any
// angle, crosses five runs of alternating colour whose lengths are as 1 : 1 : 3 : 1 : 1.

import { distance, eachRow, type Point } from "./grey.ts";
import type { Bitmap } from "./threshold.ts";

export interface Finder extends Point {
  /** The colour of its centre: 1, or 0 in a code that is light on dark. */
  ink: number;
  /** Roughly, in pixels. */
  moduleSize: number;
  /** How many rows of pixels found it. Chance shapes are found by few. */
  rows: number;
}

/** The five runs that a line crosses. */
interface Crossing {
  /** The middle of the runs. */
  centre: Point;
  /** A seventh of their length, in pixels. */
  moduleSize: number;
}

/**
 * Blur and spreading ink widen one colour at the cost of the other. So this judges the runs in pairs of a dark
 * and a light one, which should be 2, 4, 4 and 2 modules long.
 */
function isFinderShaped(a: number, b: number, centre: number, d: number, e: number): boolean {
  const module = (a + 2 * (b + centre + d) + e) / 12;
  const slack = 0.55 * module + 0.4;
  return (
    centre > 1.8 * module &&
    Math.abs(a + b - 2 * module) < slack &&
    Math.abs(d + e - 2 * module) < slack &&
    Math.abs(b + centre - 4 * module) < slack &&
    Math.abs(d + centre - 4 * module) < slack
  );
}

/** In how many steps the colour changes for the first, second and third time. The picture's edge is a change. */
function edgesFrom({ width, height, bits }: Bitmap, finder: Finder, stepX: number, stepY: number): number[] {
  const edges: number[] = [];
  let colour = finder.ink;
  const mostSteps = (8 * finder.moduleSize) / Math.max(Math.abs(stepX), Math.abs(stepY));
  for (let steps = 1; edges.length < 3 && steps < mostSteps; steps++) {
    const x = Math.floor(finder.x + steps * stepX);
    const y = Math.floor(finder.y + steps * stepY);
    const isInside = x >= 0 && x < width && y >= 0 && y < height;
    const here = isInside ? bits[y * width + x] : 1 - finder.ink;
    if (here === colour) continue;
    edges.push(steps - 0.5);
    colour = 1 - colour;
  }
  return edges;
}

/** Measures a finder along the line with this step. Null if it does not look like one there. */
export function cross(bitmap: Bitmap, finder: Finder, stepX: number, stepY: number): Crossing | null {
  const [back1 = 0, back2 = 0, back3] = edgesFrom(bitmap, finder, -stepX, -stepY);
  if (back3 === undefined) return null;
  const [on1 = 0, on2 = 0, on3] = edgesFrom(bitmap, finder, stepX, stepY);
  if (on3 === undefined) return null;
  if (!isFinderShaped(back3 - back2, back2 - back1, back1 + on1, on2 - on1, on3 - on2)) return null;
  const shift = (on1 + on2 + on3 - back1 - back2 - back3) / 6;
  return {
    centre: { x: finder.x + shift * stepX, y: finder.y + shift * stepY },
    // The outer ring is 7 modules across outside and 5 inside, and spreading ink cancels out in the sum.
    moduleSize: ((back3 + on3 + back2 + on2) / 12) * Math.hypot(stepX, stepY),
  };
}

/** Checks what one row suggests down, across and aslant, and finds its true centre. */
function confirm(bitmap: Bitmap, guess: Finder): Finder | null {
  const down = cross(bitmap, guess, 0, 1);
  if (!down) return null;
  const across = cross(bitmap, { ...guess, y: Math.floor(down.centre.y) + 0.5 }, 1, 0);
  if (!across) return null;
  const moduleSize = (across.moduleSize + down.moduleSize) / 2;
  const finder = { ...guess, x: across.centre.x, y: down.centre.y, moduleSize };
  return cross(bitmap, finder, 0.5, 0.5) || cross(bitmap, finder, 0.5, -0.5) ? finder : null;
}

/** The places in one row whose runs have a finder's lengths, in either colour. */
function guessesInRow({ width, bits }: Bitmap, y: number): Finder[] {
  const guesses: Finder[] = [];
  const row = bits.subarray(y * width, (y + 1) * width);
  // The lengths of the last five runs, the latest last.
  let [a, b, centre, d, e] = [0, 0, 0, 0, 0];
  for (let start = 0, end = 0; start < width; start = end) {
    const ink = row[start] ?? 0;
    while (end < width && row[end] === ink) end++;
    a = b;
    b = centre;
    centre = d;
    d = e;
    e = end - start;
    if (a === 0 || !isFinderShaped(a, b, centre, d, e)) continue;
    const x = Math.floor(end - e - d - centre / 2) + 0.5;
    guesses.push({ x, y: y + 0.5, ink, moduleSize: (a + b + centre + d + e) / 7, rows: 1 });
  }
  return guesses;
}

/** Takes another row's sighting into the finder's means. */
function absorb(finder: Finder, sighting: Finder): void {
  finder.rows++;
  finder.x += (sighting.x - finder.x) / finder.rows;
  finder.y += (sighting.y - finder.y) / finder.rows;
  finder.moduleSize += (sighting.moduleSize - finder.moduleSize) / finder.rows;
}

/** All that looks like a finder, the most often seen first. */
export async function findFinders(bitmap: Bitmap): Promise<Finder[]> {
  const finders: Finder[] = [];
  let nearRow: Finder[] = [];
  await eachRow(bitmap.height, (y) => {
    nearRow = nearRow.filter((finder) => y < finder.y + 3 * finder.moduleSize);
    for (const guess of guessesInRow(bitmap, y)) {
      const sighting = confirm(bitmap, guess);
      if (!sighting) continue;
      const known = nearRow.find(
        (finder) => finder.ink === sighting.ink && distance(finder, sighting) < 2 * finder.moduleSize,
      );
      if (known) absorb(known, sighting);
      else for (const list of [finders, nearRow]) list.push(sighting);
    }
  });
  return finders.sort((a, b) => b.rows - a.rows);
}
