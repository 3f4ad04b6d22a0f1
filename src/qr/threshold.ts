// Decides which pixels are dark. Light falls unevenly on a photograph, so no one shade divides dark from light:
// each pixel is compared with the mean of its surroundings.

import { eachRow, type Grey } from "./grey.ts";

/** One byte to a pixel, row by row: 1 is dark and 0 is light. */
export interface Bitmap {
  width: number;
  height: number;
  bits: Uint8Array;
}

/** Means are taken over tiles of 8 by 8 pixels, which is much quicker than for each pixel. */
const TILE_SHIFT = 3;

/** The mean shade of each tile. */
async function tileMeans({ width, height, shades }: Grey): Promise<Grey> {
  const side = 1 << TILE_SHIFT;
  const columns = Math.ceil(width / side);
  const rows = Math.ceil(height / side);
  const sums = new Uint16Array(columns * rows);
  await eachRow(height, (y) => {
    const first = (y >> TILE_SHIFT) * columns;
    for (let x = 0; x < width; x++) {
      const tile = first + (x >> TILE_SHIFT);
      sums[tile] = (sums[tile] ?? 0) + (shades[y * width + x] ?? 0);
    }
  });
  const means = new Uint8Array(sums.length).map((_, tile) => {
    // The tiles at the right and at the bottom may be cut off.
    const tileWidth = Math.min(side, width - (tile % columns) * side);
    const tileHeight = Math.min(side, height - Math.floor(tile / columns) * side);
    return (sums[tile] ?? 0) / (tileWidth * tileHeight);
  });
  return { width: columns, height: rows, shades: means };
}

/** Blurs along the rows, and turns them into columns. Doing it twice blurs both ways, and turns them back. */
async function blurredAndTurned({ width, height, shades }: Grey, reach: number): Promise<Grey> {
  const turned = new Uint8Array(shades.length);
  await eachRow(height, (y) => {
    for (let x = 0; x < width; x++) {
      const first = Math.max(0, x - reach);
      const last = Math.min(width - 1, x + reach);
      let sum = 0;
      for (let near = first; near <= last; near++) sum += shades[y * width + near] ?? 0;
      turned[x * height + y] = Math.round(sum / (last - first + 1));
    }
  });
  return { width: height, height: width, shades: turned };
}

export interface Thresholding {
  /** How far the surroundings go each way, in tiles. They must be wider than a finder's centre. */
  reach: number;
  /** Added to the mean. It makes up for ink that has spread, or for light that has. */
  bias: number;
}

/** The picture in black and white. */
export async function toBitmap(grey: Grey, { reach, bias }: Thresholding): Promise<Bitmap> {
  const { width, height, shades } = grey;
  const means = await blurredAndTurned(await blurredAndTurned(await tileMeans(grey), reach), reach);
  const bits = new Uint8Array(shades.length);
  await eachRow(height, (y) => {
    const first = (y >> TILE_SHIFT) * means.width;
    for (let x = 0; x < width; x++) {
      const threshold = (means.shades[first + (x >> TILE_SHIFT)] ?? 0) + bias;
      bits[y * width + x] = (shades[y * width + x] ?? 0) < threshold ? 1 : 0;
    }
  });
  return { width, height, bits };
}
