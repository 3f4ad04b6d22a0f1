// Door: pictures. The pixels of a chosen picture or of the camera's frame come in here. Nothing leaves or is kept.
import { pause } from "../base/batches.ts";

interface Size {
  width: number;
  height: number;
}

/** Pixels are fetched in strips, so that the page can draw in between. */
const STRIP_HEIGHT = 256;

/** The pixels, at the size that `fit` gives for the picture's own. Null if the browser cannot open it. */
export async function pixelsOf(
  source: Blob | HTMLVideoElement,
  fit: (size: Size) => Size,
): Promise<(Size & { data: Uint8ClampedArray }) | null> {
  const bitmap = await createImageBitmap(source).catch(() => null);
  if (!bitmap) return null;
  try {
    const { width, height } = fit(bitmap);
    const strip = new OffscreenCanvas(width, STRIP_HEIGHT).getContext("2d", { willReadFrequently: true });
    if (!strip) return null;
    const data = new Uint8ClampedArray(4 * width * height);
    for (let top = 0; top < height; top += STRIP_HEIGHT) {
      strip.clearRect(0, 0, width, STRIP_HEIGHT);
      strip.drawImage(bitmap, 0, -top, width, height);
      data.set(strip.getImageData(0, 0, width, Math.min(STRIP_HEIGHT, height - top)).data, 4 * width * top);
      await pause();
    }
    return { width, height, data };
  } finally {
    bitmap.close();
  }
}
