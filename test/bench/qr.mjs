// Reading QR codes, beside jsQR, in Chromium. docs/qr.md explains the method.
//
//   node --import ./test/support/typescript.mjs test/bench/qr.mjs [FOLDER]
//
// FOLDER, or the setting QR_PICTURES, holds photographs at any depth: each `name.png` beside its `name.txt`.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { launch } from "../support/browser.mjs";
import { paint, pictureOf, qrencode, toPng } from "../support/pictures.mjs";
import { seeded } from "../support/vault.mjs";
import { freshTabs, isMain, median, target } from "./side-by-side.mjs";

const LINK = "otpauth://totp/Example:mira?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ&issuer=Example";
const RUNS = 5;

/** Runs in the page. Gives each picture's texts and times, ours and jsQR's in turns, and our longest block. */
async function readAll(files, runs, withPeer) {
  const results = [];
  for (const file of files) {
    const bitmap = await createImageBitmap(
      new Blob([Uint8Array.from(atob(file), (sign) => sign.charCodeAt(0))]),
    );
    const canvas = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
    canvas.drawImage(bitmap, 0, 0);
    const picture = canvas.getImageData(0, 0, bitmap.width, bitmap.height);
    const result = { times: [], peerTimes: [], block: 0 };
    for (let run = 0; run < runs; run++) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      const start = performance.now();
      let lastTurn = start;
      const noteTurn = () => {
        result.block = Math.max(result.block, performance.now() - lastTurn);
        lastTurn = performance.now();
      };
      const timer = setInterval(noteTurn, 0);
      result.texts = await ours.scan(picture);
      noteTurn();
      clearInterval(timer);
      result.times.push(lastTurn - start);
      if (!withPeer) continue;
      result.peerText = jsQR(picture.data, picture.width, picture.height)?.data;
      result.peerTimes.push(performance.now() - lastTurn);
    }
    results.push(result);
  }
  return results;
}

/** Pages of text at 1,920 by 1,080, as the browser draws them. */
async function screenshots(browser) {
  const page = await browser.newPage();
  await page.setViewport({ width: 1920, height: 1080 });
  const code = toPng(pictureOf(qrencode(LINK, "-l", "M"))).toString("base64");
  const text = "Scan this code with your authenticator app, then type the 6 digits that it shows. ".repeat(
    150,
  );
  const dark = "background: #111; color: #ddd";
  const views = {
    "small code": ["", "width: 150px"],
    "large code": ["", "width: 500px"],
    "dark page": [dark, "width: 230px"],
    "light on dark": [dark, "width: 230px; filter: invert(1)"],
    "no code": ["", "display: none"],
  };
  const shots = {};
  for (const [name, [body, image]] of Object.entries(views)) {
    await page.setContent(`<body style="font: 16px/1.5 sans-serif; ${body}">
      <img style="float: right; margin: 200px; ${image}" src="data:image/png;base64,${code}">${text}`);
    shots[name] = await page.screenshot({ encoding: "base64" });
  }
  await page.close();
  return shots;
}

async function benchScreenshots(browser, inTab) {
  const shots = await screenshots(browser);
  const results = await inTab(readAll, Object.values(shots), RUNS, true);
  for (const [index, name] of Object.keys(shots).entries()) {
    const { texts, times, peerTimes } = results[index];
    if (texts.join() !== (name === "no code" ? "" : LINK)) throw new Error(`Misread: ${name}`);
    const [time, peerTime] = [times, peerTimes].map((all) => Math.round(median(all)));
    target(`1080p, ${name}: ${time} ms ÷ jsQR's ${peerTime} ms`, time / peerTime, 1);
  }
  return results;
}

/** The pictures without a code that cost most, at the largest size that the page hands to the reader. */
async function benchWorstCases(inTab) {
  const random = seeded(1);
  const isRing = (x, y) => ![2, 4].includes(Math.max(Math.abs((x % 8) - 3), Math.abs((y % 8) - 3)));
  const spoilt = qrencode("SPOILT", "-v", "40");
  for (let place = 177 * 60; place < 177 * 160; place++)
    if (place % 177 > 6) spoilt.modules[place] ^= random() < 0.3;
  const cases = {
    noise: paint(3840, 2160, () => 256 * random()),
    "finders only": paint(3840, 2160, (x, y) => (isRing(x >> 2, y >> 2) ? 0 : 255)),
    "a spoilt code of version 40": pictureOf(spoilt, { scale: 5 }),
  };
  const results = [];
  for (const [name, picture] of Object.entries(cases)) {
    const [result] = await inTab(readAll, [toPng(picture).toString("base64")], 1, false);
    target(`giving up on ${name}, ms`, result.times[0], 2000);
    results.push(result);
  }
  return results;
}

async function benchPhotographs(inTab, folder) {
  const paths = (folder && existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
    .filter((name) => name.endsWith(".png"))
    .map((name) => join(folder, name.slice(0, -4)))
    .filter((path) => existsSync(`${path}.txt`));
  if (paths.length === 0) {
    const cause = folder ? `${folder} holds no name.png beside a name.txt` : "QR_PICTURES names no folder";
    console.log(`NOT RUN  photographs: ${cause}. See docs/qr.md.`);
    return [];
  }
  const files = paths.map((path) => readFileSync(`${path}.png`, "base64"));
  const results = await inTab(readAll, files, 1, true);
  const isRight = (text, index) =>
    text?.replaceAll("\r\n", "\n") === readFileSync(`${paths[index]}.txt`, "utf8").replaceAll("\r\n", "\n");
  const read = results.filter(({ texts }, index) => texts.some((text) => isRight(text, index))).length;
  const wrong = results.filter(({ texts }, index) => texts.some((text) => !isRight(text, index))).length;
  const peerRead = results.filter(({ peerText }, index) => isRight(peerText, index)).length;
  console.log(`Of ${paths.length} photographs we read ${read}, and jsQR ${peerRead}.`);
  target("photographs not read", paths.length - read, Math.floor(paths.length / 9));
  target("photographs with a wrong text", wrong, 0);
  return results;
}

export async function benchQr(folder = process.env.QR_PICTURES) {
  console.log("\nQR codes");
  const browser = await launch({ protocolTimeout: 600_000 });
  try {
    const inTab = freshTabs(browser, 'export { scan } from "./src/qr/scan.ts"', [
      "node_modules/jsqr/dist/jsQR.js",
    ]);
    const results = [
      ...(await benchPhotographs(inTab, folder)),
      ...(await benchScreenshots(browser, inTab)),
      ...(await benchWorstCases(inTab)),
    ];
    target("longest block, ms", Math.max(...results.map(({ block }) => block)), 100);
  } finally {
    await browser.close();
  }
}

if (isMain(import.meta.url)) await benchQr(process.argv[2]);
