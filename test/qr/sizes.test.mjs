import { checkFileSize, sizeToScan, statedSize } from "../../src/qr/picture-size.ts";
import { paint, toPng } from "../support/pictures.mjs";
import { assert, refuses, suite } from "../support/vault.mjs";

const test = suite("sizes of pictures");
const sizeOf = (bytes) => statedSize(Uint8Array.from(bytes).buffer);

test("a PNG and a JPEG are measured by their start, and no cut makes that fail", () => {
  const png = toPng(paint(3, 2, () => 0));
  const jpeg = Buffer.from(`ffd8ffe10010${"00".repeat(14)}ffc20011080bb80fa003`, "hex");
  assert.equal(sizeOf(png), { width: 3, height: 2 });
  assert.equal(sizeOf(jpeg), { width: 4000, height: 3000 });
  for (let length = 0; length < 29; length++) assert.is(sizeOf(jpeg.subarray(0, length)), null);
  assert.is(sizeOf(Buffer.from("GIF89a".repeat(10))), null);
});

test("up to 4K a picture stays as it is, up to the limit it is shrunk, and past it refused", async () => {
  assert.equal(sizeToScan({ width: 3840, height: 2160 }), { width: 3840, height: 2160 });
  assert.equal(sizeToScan({ width: 7680, height: 4320 }), { width: 3840, height: 2160 });
  assert.equal(sizeToScan({ width: 1, height: 65_536 }), { width: 1, height: 16_384 });
  await refuses(async () => sizeToScan({ width: 10_000, height: 5001 }), "limit", /50 million pixels/);
  checkFileSize(30e6);
  await refuses(async () => checkFileSize(30e6 + 1), "limit", /30 MB/);
});

test.run();
