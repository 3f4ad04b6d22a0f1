// Where a code's modules are in the picture, when the code is flat but seen from any angle.

import type { Corners } from "./corners.ts";
import type { Point } from "./grey.ts";

/** Takes a place in the code, in modules from its top left corner, to its place in the picture. */
export type Projection = (x: number, y: number) => Point;

/** How far two of the finders are from the camera, as multiples of the top left one's distance. */
export interface Depths {
  topRight: number;
  bottomLeft: number;
}

/** The depths in a screenshot or a scan. */
export const HEAD_ON: Depths = { topRight: 1, bottomLeft: 1 };

/** A finder's centre is this many modules from the code's edges. */
export const FINDER_INSET = 3.5;

/** Blends the three finders' places in space, and then divides by the depth, as a camera does. */
export function projectionOf(
  { topLeft, topRight, bottomLeft }: Corners,
  size: number,
  depths: Depths,
): Projection {
  const span = size - 2 * FINDER_INSET;
  return (x, y) => {
    const across = (x - FINDER_INSET) / span;
    const down = (y - FINDER_INSET) / span;
    const ofTopLeft = 1 - across - down;
    const ofTopRight = across * depths.topRight;
    const ofBottomLeft = down * depths.bottomLeft;
    const depth = ofTopLeft + ofTopRight + ofBottomLeft;
    return {
      x: (ofTopLeft * topLeft.x + ofTopRight * topRight.x + ofBottomLeft * bottomLeft.x) / depth,
      y: (ofTopLeft * topLeft.y + ofTopRight * topRight.y + ofBottomLeft * bottomLeft.y) / depth,
    };
  };
}

/** Twice the triangle's area, which is negative if its corners go anticlockwise. */
const area = (a: Point, b: Point, c: Point): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

/** The depths at which the place `along` modules across and down is seen at `point`. */
export function depthsThrough(corners: Corners, size: number, along: number, point: Point): Depths {
  const { topLeft, topRight, bottomLeft } = corners;
  const share = (along - FINDER_INSET) / (size - 2 * FINDER_INSET);
  // Each finder's weight in a point is as the area of the triangle that the point makes with the other two.
  const scale = (1 - 2 * share) / share / area(point, topRight, bottomLeft);
  return {
    topRight: scale * area(topLeft, point, bottomLeft),
    bottomLeft: scale * area(topLeft, topRight, point),
  };
}
