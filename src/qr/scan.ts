// Finds and reads the QR codes in a picture. The steps, each in a file of its own:
//
//   grey.ts       drops the colours
//   threshold.ts  tells dark from light
//   finders.ts    finds the big squares
//   corners.ts    groups them in threes
//   grid.ts       lays a grid over each group, which bend.ts can fit to a curved code
//   sample.ts     reads the modules under the grid
//   decode.ts     mends errors, and gives the text
//
// Each step only guesses. A guess counts when the code's own checks agree, so many can be tried safely.

import { pause } from "../base/batches.ts";
import { bent } from "./bend.ts";
import { type Corners, likelyCorners } from "./corners.ts";
import { decode } from "./decode.ts";
import { type Finder, findFinders } from "./finders.ts";
import { type Grey, type Picture, type Point, resized, toGrey } from "./grey.ts";
import { type Grid, likelyGrids } from "./grid.ts";
import { likelyMatrices, timingScore } from "./sample.ts";
import { type Bitmap, type Thresholding, toBitmap } from "./threshold.ts";

/** One way of looking at the picture. */
interface Look extends Thresholding {
  scale: number;
}

/** The first look reads nearly every screenshot. The others are for large, tiny, grainy or unevenly lit codes. */
const LOOKS: Look[] = [
  { scale: 1, reach: 6, bias: -2 },
  { scale: 0.5, reach: 8, bias: -2 },
  { scale: 0.25, reach: 10, bias: -2 },
  { scale: 2, reach: 4, bias: -2 },
  { scale: 1, reach: 2, bias: -16 },
  { scale: 1, reach: 2, bias: 16 },
];

// These bound the time that any picture can take.
const MOST_PIXELS_IN_ALL_LOOKS = 16_000_000;
const MOST_PIXELS_TO_ENLARGE = 1_000_000;
const MOST_FINDERS = 48;
const MOST_CORNERS = 600;
const MOST_MODULES_IN_VAIN = 400_000;

/** A grid whose timing lines score less is not worth reading. */
const LEAST_TIMING_SCORE = 0.7;

interface Search {
  found: { text: string; outline: Point[] }[];
  /** How many more modules may be sampled without a result. */
  modulesLeft: number;
  /** Whether the latest look saw what seems to be a code, and could not read it. */
  hasUnread: boolean;
}

async function readGrid(grey: Grey, grid: Grid): Promise<string | null> {
  for (const matrix of likelyMatrices(grey, grid)) {
    await pause();
    const text = decode(matrix);
    if (text) return text;
  }
  return null;
}

/** Tries each likely grid as it is, and then each of them bent. */
async function readCorners(
  search: Search,
  grey: Grey,
  bitmap: Bitmap,
  corners: Corners,
): Promise<[string, Grid] | null> {
  const failed: Grid[] = [];
  for (const grid of likelyGrids(grey, bitmap, corners)) {
    if (search.modulesLeft < 0) return null;
    search.modulesLeft -= 4 * grid.size;
    if (timingScore(grey, grid) < LEAST_TIMING_SCORE) continue;
    const text = await readGrid(grey, grid);
    if (text) return [text, grid];
    search.modulesLeft -= grid.size ** 2;
    failed.push(grid);
  }
  for (const grid of failed) {
    if (search.modulesLeft < 0) return null;
    const text = await readGrid(grey, await bent(grey, grid));
    if (text) return [text, grid];
    search.modulesLeft -= 4 * grid.size ** 2;
  }
  search.hasUnread ||= failed.length > 0;
  return null;
}

/** The code's four corners, clockwise, in the pixels of the original picture. */
function outlineOf({ size, project }: Grid, scale: number): Point[] {
  const corners = [project(0, 0), project(size, 0), project(size, size), project(0, size)];
  return corners.map(({ x, y }) => ({ x: x / scale, y: y / scale }));
}

const isWithin = (outline: Point[], x: number, y: number): boolean =>
  outline.every((from, index) => {
    const to = outline[(index + 1) % outline.length] ?? from;
    return (to.x - from.x) * (y - from.y) >= (to.y - from.y) * (x - from.x);
  });

async function takeLook(search: Search, grey: Grey, look: Look): Promise<void> {
  const isFree = ({ x, y }: Finder): boolean =>
    !search.found.some(({ outline }) => isWithin(outline, x / look.scale, y / look.scale));
  const bitmap = await toBitmap(grey, look);
  const finders = (await findFinders(bitmap)).filter(isFree).slice(0, MOST_FINDERS);
  await pause();
  search.hasUnread = false;
  let tries = 0;
  for (const corners of likelyCorners(finders)) {
    if (!Object.values(corners).every(isFree)) continue;
    if (++tries > MOST_CORNERS || search.modulesLeft < 0) return;
    await pause();
    const code = await readCorners(search, grey, bitmap, corners);
    if (code) search.found.push({ text: code[0], outline: outlineOf(code[1], look.scale) });
  }
}

/** The texts of the codes in a picture, each once. It never holds up the page for long, and keeps nothing. */
export async function scan(picture: Picture): Promise<string[]> {
  const grey = await toGrey(picture);
  const search: Search = { found: [], modulesLeft: MOST_MODULES_IN_VAIN, hasUnread: false };
  let pixelsLeft = MOST_PIXELS_IN_ALL_LOOKS;
  for (const look of LOOKS) {
    const pixels = grey.shades.length * look.scale ** 2;
    if (pixels > pixelsLeft || (look.scale > 1 && grey.shades.length > MOST_PIXELS_TO_ENLARGE)) continue;
    pixelsLeft -= pixels;
    await takeLook(search, look.scale === 1 ? grey : await resized(grey, look.scale), look);
    if (search.found.length > 0 && !search.hasUnread) break;
  }
  return [...new Set(search.found.map(({ text }) => text))];
}
