// How large a picture may be. A small file can unpack to gigabytes, so the usual kinds are measured unopened.

import { Problem } from "../base/problem.ts";

const MOST_MEGABYTES = 30;
const MOST_MEGAPIXELS = 50;

/** Larger pictures are shrunk to this many pixels, which is a 4K screen, before they are searched. */
const MOST_PIXELS_TO_SCAN = 3840 * 2160;

/** No browser refuses a canvas for a side of this length. */
const LONGEST_SIDE = 16_384;

export interface Size {
  width: number;
  height: number;
}

function tooLarge(limit: string): Problem {
  const advice = "Crop it to the QR code, or take a screenshot of it.";
  return new Problem("limit", `This picture is too large: the limit is ${limit}. ${advice}`);
}

/** Throws a Problem if a file of this length is too large. */
export function checkFileSize(bytes: number): void {
  if (bytes > MOST_MEGABYTES * 1e6) throw tooLarge(`${MOST_MEGABYTES} MB`);
}

/** The size at which to search a picture. Throws a Problem if it has too many pixels. */
export function sizeToScan({ width, height }: Size): Size {
  const pixels = width * height;
  if (pixels > MOST_MEGAPIXELS * 1e6) throw tooLarge(`${MOST_MEGAPIXELS} million pixels`);
  const scale = Math.min(1, Math.sqrt(MOST_PIXELS_TO_SCAN / pixels), LONGEST_SIDE / Math.max(width, height));
  return { width: Math.ceil(width * scale), height: Math.ceil(height * scale) };
}

/** A JPEG is a row of segments, each with a marker and a length. One of the first three "frame" kinds has the size. */
function jpegSize(file: DataView): Size | null {
  for (let at = 2; at + 9 <= file.byteLength; at += 2 + file.getUint16(at + 2)) {
    const marker = file.getUint16(at);
    if (marker < 0xff00) return null;
    if (marker >= 0xffc0 && marker <= 0xffc2)
      return { width: file.getUint16(at + 7), height: file.getUint16(at + 5) };
  }
  return null;
}

/** The size that the start of a PNG or JPEG file states. Null for any other file. */
export function statedSize(start: ArrayBuffer): Size | null {
  const file = new DataView(start);
  if (file.byteLength < 24) return null;
  if (file.getUint32(0) === 0x89504e47) return { width: file.getUint32(16), height: file.getUint32(20) };
  return file.getUint16(0) === 0xffd8 ? jpegSize(file) : null;
}
