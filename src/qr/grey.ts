// Pictures in shades of grey, which is all that the search for a code needs.

import { eachInTurns } from "../base/batches.ts";

/** Four bytes to a pixel, row by row, as a canvas gives them: red, green, blue and opacity. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

/** One byte to a pixel, row by row: 0 is black and 255 is white. */
export interface Grey {
  width: number;
  height: number;
  shades: Uint8Array;
}

/** In pixels from the top left corner, so the first pixel's centre is at 0.5, 0.5. */
export interface Point {
  x: number;
  y: number;
}

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** Does `work` for each row from the top, and lets the page draw in between. */
export const eachRow = (height: number, work: (y: number) => void): Promise<void> =>
  eachInTurns([...new Array(height).keys()], work);

/** Transparent parts count as white, or as black if what is drawn on them is mostly light. */
export async function toGrey({ width, height, data }: Picture): Promise<Grey> {
  const shades = new Uint8Array(width * height);
  let lightness = 0;
  let isOpaque = true;
  await eachRow(height, (y) => {
    let rowLightness = 0;
    for (let at = y * width; at < (y + 1) * width; at++) {
      const shade =
        (77 * (data[4 * at] ?? 0) + 150 * (data[4 * at + 1] ?? 0) + 29 * (data[4 * at + 2] ?? 0)) >> 8;
      const opacity = data[4 * at + 3] ?? 0;
      shades[at] = shade;
      rowLightness += (shade - 128) * opacity;
      if (opacity < 255) isOpaque = false;
    }
    lightness += rowLightness;
  });
  if (isOpaque) return { width, height, shades };
  const backdrop = lightness > 0 ? 0 : 255;
  await eachRow(height, (y) => {
    for (let at = y * width; at < (y + 1) * width; at++) {
      shades[at] = backdrop + (((shades[at] ?? 0) - backdrop) * (data[4 * at + 3] ?? 0)) / 255;
    }
  });
  return { width, height, shades };
}

/** The shade at any point, blended from the four nearest pixels. Outside the picture, its edge goes on. */
export function shadeAt({ width, height, shades }: Grey, x: number, y: number): number {
  const column = Math.max(0, Math.min(width - 1, x - 0.5));
  const row = Math.max(0, Math.min(height - 1, y - 0.5));
  const across = column - Math.floor(column);
  const down = row - Math.floor(row);
  const at = Math.floor(row) * width + Math.floor(column);
  const upper = (shades[at] ?? 0) * (1 - across) + (shades[at + 1] ?? 0) * across;
  const lower = (shades[at + width] ?? 0) * (1 - across) + (shades[at + width + 1] ?? 0) * across;
  return upper * (1 - down) + lower * down;
}

/** The picture at another size. At a factor of one half, each pixel is the mean of four. */
export async function resized(grey: Grey, factor: number): Promise<Grey> {
  const width = Math.floor(grey.width * factor);
  const height = Math.floor(grey.height * factor);
  const shades = new Uint8Array(width * height);
  await eachRow(height, (y) => {
    for (let x = 0; x < width; x++)
      shades[y * width + x] = shadeAt(grey, (x + 0.5) / factor, (y + 0.5) / factor);
  });
  return { width, height, shades };
}
