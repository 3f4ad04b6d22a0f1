// Picks the sets of three finders that could be the corners of one code.

import type { Finder } from "./finders.ts";
import { distance } from "./grey.ts";

/** Named as the code has them, however it is turned in the picture. */
export interface Corners {
  topLeft: Finder;
  topRight: Finder;
  bottomLeft: Finder;
}

/** Beyond this, a slanted view does not explain the shape. */
const MOST_DISTORTION = 2;

const mismatch = (a: number, b: number): number => Math.abs(Math.log(a / b));

/** Least for three equal finders at a right angle with equal arms, and more the further they are from that. */
function distortionOf({ topLeft, topRight, bottomLeft }: Corners): number {
  const top = distance(topLeft, topRight);
  const left = distance(topLeft, bottomLeft);
  const modules = (top + left) / 2 / topLeft.moduleSize;
  // The centres are 14 to 170 modules apart, but a turned finder's modules measure up to 1.4 times too large.
  if (modules < 8 || modules > 200) return Number.POSITIVE_INFINITY;
  const cosine = (top ** 2 + left ** 2 - distance(topRight, bottomLeft) ** 2) / (2 * top * left);
  // Among many codes side by side, a finder's own partners are the nearer ones.
  const remoteness = 0.15 * mismatch(modules, 14);
  return (
    remoteness +
    mismatch(top, left) +
    1.5 * Math.abs(cosine) +
    mismatch(topLeft.moduleSize, topRight.moduleSize) +
    mismatch(topLeft.moduleSize, bottomLeft.moduleSize)
  );
}

const isClockwise = ({ topLeft, topRight, bottomLeft }: Corners): boolean =>
  (topRight.x - topLeft.x) * (bottomLeft.y - topLeft.y) >
  (topRight.y - topLeft.y) * (bottomLeft.x - topLeft.x);

/** The likely sets, the squarest first. The work grows with the cube of the finders' number. */
export function likelyCorners(finders: Finder[]): Corners[] {
  const likely: { corners: Corners; distortion: number }[] = [];
  for (const topLeft of finders) {
    const others = finders.filter((other) => other !== topLeft && other.ink === topLeft.ink);
    for (const topRight of others) {
      for (const bottomLeft of others) {
        const corners = { topLeft, topRight, bottomLeft };
        const distortion = isClockwise(corners) ? distortionOf(corners) : MOST_DISTORTION;
        if (distortion < MOST_DISTORTION) likely.push({ corners, distortion });
      }
    }
  }
  return likely.sort((a, b) => a.distortion - b.distortion).map(({ corners }) => corners);
}
