// Between text and modules, held against qrencode and zbarimg.
import { decode } from "../../src/qr/decode.ts";
import { encode } from "../../src/qr/encode.ts";
import { dataPlaces, transposed } from "../../src/qr/layout.ts";
import { checkBytes, mend } from "../../src/qr/reed-solomon.ts";
import { dataToText } from "../../src/qr/segments.ts";
import { blocksOf, dataLength, sizeOf } from "../../src/qr/versions.ts";
import { wifiText } from "../../src/qr/wifi.ts";
import { pictureOf, qrencode, toPng, zbarimg } from "../support/pictures.mjs";
import { assert, refuses, seeded, suite } from "../support/vault.mjs";

const test = suite("QR codes");
const LEVELS = ["L", "M", "Q", "H"];
const random = seeded(1);
const below = (limit) => Math.floor(random() * limit);
const bytes = (length) => Array.from({ length }, () => below(256));
const letters = (length) => String.fromCharCode(...bytes(length).map((byte) => 33 + (byte % 94)));
const capacity = (version, level) => dataLength(version, level) - (version > 9 ? 3 : 2);

test("we read qrencode's fullest code of every version and level", () => {
  for (let version = 1; version <= 40; version++) {
    for (const level of LEVELS) {
      const text = letters(capacity(version, level));
      const matrix = qrencode(text, "-8", "-l", level);
      assert.is(matrix.size, sizeOf(version));
      assert.is(decode(matrix), text, `${version}-${level}`);
    }
  }
});

test("we read each mode, at each width of its count", () => {
  const kanji = Buffer.from("8abf8e9a82a9e4aa", "hex");
  for (const version of ["1", "9", "10", "26", "27"]) {
    for (const text of ["7", "00", "0012345", "AB $%*+-./:", "ABCDEFGHIJ0123456789012345abc", "Größe 🔑"])
      assert.is(decode(qrencode(text, "-v", version)), text);
    assert.is(decode(qrencode(kanji, "-k", "-v", version)), "漢字か茗");
  }
  assert.is(decode(qrencode(kanji, "-8")), "漢字か茗");
  assert.is(decode(qrencode(Buffer.from("Größe, café, Fähre", "latin1"), "-8")), "Größe, café, Fähre");
});

test("a named character set is obeyed, and broken data gives no text", () => {
  assert.is(dataToText([0x70, 0x74, 0x02, 0xb4, 0xd0, 0x00], 1), "Да");
  assert.is(dataToText([0xd1, 0x01, 0x1e, 0x08, 0x00], 1), "阿");
  assert.is(dataToText([0x40, 0x96, 0x10], 1), null, "nine bytes are promised");
  assert.is(dataToText([0x10, 0x0f, 0xff, 0x00], 1), null, "1023 is not three digits");
  assert.is(dataToText([0xf0, 0x00], 1), null, "no such mode");
});

test("zbarimg reads our codes, which are as small as qrencode's", () => {
  for (const [index, version] of [1, 2, 6, 7, 9, 10, 14, 21, 27, 32, 40].entries()) {
    const level = LEVELS[index % 4];
    for (const extra of version < 10 ? [0, 1] : [0]) {
      const text = letters(capacity(version, level) + extra);
      const matrix = encode(text, level);
      assert.is(matrix.size, qrencode(text, "-8", "-l", level).size);
      assert.is(zbarimg(toPng(pictureOf(matrix, { scale: 3 }))), text);
    }
  }
});

test("our modules are qrencode's, whenever we choose the same mask", () => {
  const same = Array.from({ length: 12 }, (_, index) => letters(5 + 20 * index)).filter((text) =>
    Buffer.from(encode(text).modules).equals(qrencode(text, "-8", "-l", "M").modules),
  );
  assert.ok(same.length >= 6, `${same.length} of 12`);
});

test("text that no code can hold is refused", () =>
  refuses(async () => encode("x".repeat(2332)), "limit", /too long/));

test("Wi-Fi text escapes its five signs, and comes through zbarimg", () => {
  const texts = [
    [{ name: "Home", password: "correct horse" }, "WIFI:T:WPA;S:Home;P:correct horse;;"],
    [{ name: 'a;b,"c"', password: "x:\\y;" }, String.raw`WIFI:T:WPA;S:a\;b\,\"c\";P:x\:\\y\;;;`],
    [{ name: "Café 🏠", password: "" }, "WIFI:T:nopass;S:Café 🏠;;"],
    [
      { name: "Old", password: "12345", security: "wep", isHidden: true },
      "WIFI:T:WEP;S:Old;P:12345;H:true;;",
    ],
  ];
  for (const [network, text] of texts) {
    assert.is(wifiText(network), text);
    assert.is(zbarimg(toPng(pictureOf(encode(text)))), text);
  }
});

test("a block is mended up to its limit, and refused beyond it", () => {
  for (let round = 0; round < 300; round++) {
    const { places, checkLength, mendable } = blocksOf(1 + below(12), LEVELS[round % 4]);
    const data = bytes(places[0].length - checkLength);
    const block = [...data, ...checkBytes(data, checkLength)];
    const order = [...block.keys()].sort(() => random() - 0.5);
    const spoilt = (count) =>
      block.map((byte, at) => (order.indexOf(at) < count ? byte ^ (1 + below(255)) : byte));
    for (const count of [below(mendable), mendable])
      assert.equal(mend(spoilt(count), checkLength, mendable), block);
    assert.is(mend(spoilt(mendable + 1), checkLength, mendable), null);
  }
});

test("fuzz: a damaged code gives its own text or none, and any data gives no exception", () => {
  const outcomes = new Set();
  for (let round = 0; round < 40; round++) {
    const text = letters(1 + below(100));
    const { size, modules } = encode(text, LEVELS[round % 4]);
    const places = round % 2 ? [...modules.keys()] : dataPlaces((size - 17) / 4);
    for (let step = 0; step < 20; step++) {
      for (let flips = below(size / 4); flips >= 0; flips--) modules[places[below(places.length)]] ^= 1;
      const read = decode(step % 2 ? transposed({ size, modules }) : { size, modules });
      assert.ok(read === text || read === null);
      outcomes.add(read === null);
    }
  }
  assert.is(outcomes.size, 2);
  for (let round = 0; round < 5000; round++) {
    const read = dataToText(bytes(below(40)), 1 + below(40));
    assert.ok(read === null || typeof read === "string");
  }
});

test.run();
