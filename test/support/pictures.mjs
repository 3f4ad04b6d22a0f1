// Makes pictures of QR codes: clean ones, screenshots and imitated photographs.
import { execFileSync } from "node:child_process";
import { deflateSync, gzipSync } from "node:zlib";
import { toolPath } from "./tools.mjs";

/** The modules that qrencode makes of a text or of bytes. */
export function qrencode(input, ...options) {
  const drawn = execFileSync(toolPath("qrencode"), ["-t", "ASCII", "-m", "0", ...options], { input });
  const rows = drawn.toString().split("\n").filter(Boolean);
  const size = rows.length;
  const modules = new Uint8Array(size * size).map(
    (_, at) => rows[Math.floor(at / size)][2 * (at % size)] === "#",
  );
  return { size, modules };
}

/** `colourAt` gives a pixel's shade, or its red, green, blue and opacity. */
export function paint(width, height, colourAt) {
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let at = 0; at < width * height; at++) {
    const colour = colourAt(at % width, Math.floor(at / width));
    if (Array.isArray(colour)) data.set(colour, 4 * at);
    else data[4 * at] = data[4 * at + 1] = data[4 * at + 2] = colour;
  }
  return { width, height, data };
}

const isDark = ({ size, modules }, x, y) =>
  x >= 0 && y >= 0 && x < size && y < size && modules[Math.floor(y) * size + Math.floor(x)] === 1;

/** A clean picture, with `scale` pixels to a module and `margin` modules all round. */
export function pictureOf(matrix, { scale = 4, margin = 4, ink = 0, paper = 255 } = {}) {
  const side = Math.ceil((matrix.size + 2 * margin) * scale);
  return paint(side, side, (x, y) => (isDark(matrix, x / scale - margin, y / scale - margin) ? ink : paper));
}

/** Copies `part` onto `picture`, and gives that back. */
export function paste(picture, part, left, top) {
  for (let y = 0; y < part.height; y++) {
    const row = part.data.subarray(4 * y * part.width, 4 * (y + 1) * part.width);
    picture.data.set(row, 4 * ((top + y) * picture.width + left));
  }
  return picture;
}

/** A code seen turned, tilted, curled, out of focus, unevenly lit and through grain. */
export function photographOf(
  matrix,
  random,
  { scale = 5, turn = 0, tilt = 0, curl = 0, blur = 0.3, grain = 12 },
) {
  const side = Math.ceil(matrix.size * scale * 1.8);
  const isInk = (pixelX, pixelY) => {
    const [x, y] = [pixelX, pixelY].map((pixel) => (pixel - side / 2) / scale / matrix.size);
    const depth = 1 + tilt * (x + y / 2);
    const across = (x * Math.cos(turn) + y * Math.sin(turn)) / depth;
    const down = (y * Math.cos(turn) - x * Math.sin(turn)) / depth + curl * across ** 2;
    return isDark(matrix, (across + 0.5) * matrix.size, (down + 0.5) * matrix.size);
  };
  const spread = [-blur * scale, 0, blur * scale];
  return paint(side, side, (x, y) => {
    let ink = 0;
    for (const down of spread) for (const across of spread) ink += isInk(x + across, y + down) / 9;
    return (220 - 170 * ink) * (1 - (0.5 * x) / side) + grain * (random() - 0.5) * 2;
  });
}

function chunk(type, bytes) {
  const body = Buffer.concat([Buffer.from(type), bytes]);
  const framed = Buffer.alloc(body.length + 8);
  framed.writeUInt32BE(bytes.length);
  body.copy(framed, 4);
  // A gzip file ends with the same checksum that PNG wants, and then a length.
  framed.writeUInt32BE(gzipSync(body).subarray(-8).readUInt32LE(), body.length + 4);
  return framed;
}

export function toPng({ width, height, data }) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const rows = Array.from({ length: height }, (_, y) => [
    Buffer.of(0),
    Buffer.from(data.subarray(4 * y * width, 4 * (y + 1) * width)),
  ]);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

/** The bytes that zbarimg reads from a PNG, as UTF-8. */
export const zbarimg = (png) =>
  execFileSync(
    toolPath("zbarimg"),
    ["--quiet", "--nodbus", "--oneshot", "-Sdisable", "-Sqrcode.enable", "--raw", "png:-"],
    {
      input: png,
    },
  ).toString();
