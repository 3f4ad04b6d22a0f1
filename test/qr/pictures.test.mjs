// Finding codes in pictures. The codes are qrencode's.
import { transposed } from "../../src/qr/layout.ts";
import { scan } from "../../src/qr/scan.ts";
import { paint, paste, photographOf, pictureOf, qrencode } from "../support/pictures.mjs";
import { assert, seeded, suite } from "../support/vault.mjs";

const test = suite("QR pictures");
const LINK = "otpauth://totp/Example:mira?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ&issuer=Example";
const code = qrencode(LINK, "-l", "M");
const reads = async (picture, text, name) => assert.equal(await scan(picture), [text], name);

test("any scale, with or without a margin, and in a mirror", async () => {
  for (const scale of [1, 2, 2.5, 3.3, 8, 40]) {
    for (const margin of [0, 4]) await reads(pictureOf(code, { scale, margin }), LINK, `${scale}, ${margin}`);
  }
  await reads(pictureOf(transposed(code)), LINK);
  for (const version of ["1", "2", "7", "25", "40"])
    await reads(pictureOf(qrencode("SIZE", "-v", version), { scale: 3 }), "SIZE", version);
});

test("dark mode, colours, faint ink and transparent backgrounds", async () => {
  const looks = {
    inverted: { ink: 230, paper: 20 },
    coloured: { ink: [20, 90, 220, 255], paper: [255, 240, 200, 255] },
    faint: { ink: 200, paper: 235 },
    "black on nothing": { ink: 0, paper: [0, 0, 0, 0] },
    "white on nothing": { ink: 255, paper: [255, 255, 255, 0] },
    "cut out of white": { ink: [0, 0, 0, 0], paper: 255 },
  };
  for (const [name, look] of Object.entries(looks)) await reads(pictureOf(code, look), LINK, name);
  const darkPage = paint(600, 400, () => 16);
  await reads(paste(darkPage, pictureOf(code, { margin: 1 }), 200, 90), LINK, "on a dark page");
});

test("a logo over the middle is mended", async () => {
  const logo = paint(36, 36, (x, y) => (x + y > 36 ? 0 : 255));
  await reads(paste(pictureOf(qrencode(LINK, "-l", "H")), logo, 96, 96), LINK);
});

test("all the codes of a screenshot are read, each text once", async () => {
  const screen = paint(1280, 720, () => 250);
  const texts = Array.from({ length: 12 }, (_, index) => `${LINK}${index % 11}`);
  for (const [index, text] of texts.entries()) {
    const look = index === 5 ? { ink: 255, paper: 0 } : { scale: index === 7 ? 2 : 4 };
    paste(screen, pictureOf(qrencode(text), look), 200 * (index % 4), 200 * Math.floor(index / 4));
  }
  paste(screen, pictureOf(qrencode("LARGE"), { scale: 16 }), 810, 100);
  assert.equal((await scan(screen)).sort(), [...new Set(texts), "LARGE"].sort());
});

test("photographs: turned, tilted and curled", async () => {
  const random = seeded(2);
  for (const version of ["1", "4", "12"]) {
    const matrix = qrencode("PHOTO", "-v", version);
    for (const view of [{ turn: 0.8 }, { turn: 3, tilt: 0.25 }, { turn: 5, curl: 0.1 }])
      await reads(photographOf(matrix, random, view), "PHOTO", JSON.stringify({ version, ...view }));
  }
});

test("fuzz: noise, patterns and spoilt pictures give the right text or none", async () => {
  const random = seeded(3);
  const below = (limit) => Math.floor(random() * limit);
  const finder = pictureOf(code, { scale: 2, margin: 1 }).data;
  const finderAt = (x, y) => finder[4 * ((y % 18) * 2 * (code.size + 2) + (x % 18))];
  const empty = [
    paint(0, 0),
    paint(1, 1, () => 0),
    paint(900, 1, (x) => (x % 2) * 255),
    paint(400, 400, finderAt),
  ];
  for (let round = 0; round < 20; round++)
    empty.push(paint(1 + below(150), 1 + below(150), () => below(256)));
  for (const picture of empty) assert.equal(await scan(picture), []);

  const outcomes = new Set();
  for (let round = 0; round < 40; round++) {
    const picture = pictureOf(code, { scale: 3 });
    for (let stains = below(8); stains > 0; stains--) {
      const stain = paint(1 + below(30), 1 + below(30), () => below(2) * 255);
      paste(picture, stain, below(picture.width - 30), below(picture.height - 30));
    }
    outcomes.add((await scan(picture)).join());
  }
  assert.equal([...outcomes].sort(), ["", LINK]);
});

test.run();
