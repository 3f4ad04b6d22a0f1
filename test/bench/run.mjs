// `npm run bench`, or `npm run bench -- 10000` for chosen sizes. docs/measurements.md explains the method.
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { builtPage, FILE_URL, scratch } from "../support/browser.mjs";
import { sleep } from "../support/tab.mjs";
import { benchArgon2 } from "./argon2.mjs";
import { benchEntries } from "./entries.mjs";
import { benchFolder } from "./folder.mjs";
import { benchKdbx } from "./kdbx.mjs";
import * as measures from "./measures.mjs";
import { benchQr } from "./qr.mjs";
import { inBrowser, newSamples, stepsFor } from "./rounds.mjs";
import { median, target } from "./side-by-side.mjs";
import { benchTouch } from "./touch.mjs";

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 1000, 10_000, 100_000];
const emptyPage = pathToFileURL(join(scratch(), "empty.html"));
writeFileSync(emptyPage, "<!DOCTYPE html><title>Empty</title><p>Empty");

// What the size of the file costs by itself, with nothing to run or lay out.
const paddedPage = pathToFileURL(join(scratch(), "padded.html"));
writeFileSync(
  paddedPage,
  `<!DOCTYPE html><title>Padded</title><script type="text/plain">${"padding\n".repeat(builtPage().length / 8)}</script><p>Empty`,
);

/** Gives `use` a function that times one run of kdbxweb, in a browser of its own. */
const withPeer = (entries, note, use) =>
  inBrowser(async (browser) => {
    const page = await browser.newPage();
    await page.goto(emptyPage.href);
    await page.addScriptTag({ path: "node_modules/kdbxweb/dist/kdbxweb.min.js" });
    await page.evaluate(measures.preparePeer, entries);
    const devtools = await page.createCDPSession();
    await use(async () => {
      const times = await page.evaluate(() => runPeer());
      for (const [name, time] of Object.entries(times)) note(`kdbxweb ${name}`, time);
      // Or its tidying up would share the two cores with our next run.
      await devtools.send("HeapProfiler.collectGarbage");
      await sleep(1000);
    });
  });

async function measureSize(size) {
  const entries = benchEntries(size);
  const runs = { 10000: 15, 100000: 3 }[size] ?? 5;
  const { note, medians } = newSamples();
  const steps = await stepsFor(resolve("."), entries, note);
  await withPeer(entries, note, (runPeer) =>
    inBrowser(async (browser) => {
      await steps.restore(browser);
      for (let run = 0; run < runs; run++) {
        await steps.visit();
        // In turns, as the machine's speed drifts.
        await runPeer();
      }
      for (let run = 0; run < runs; run++) await steps.mergeBackup();
    }),
  );
  for (let run = 0; run < 5; run++) await steps.importCsv();
  return medians();
}

const measureStart = () =>
  inBrowser(async (browser) => {
    console.log(`${await browser.version()}, ${cpus().length} × ${cpus()[0].model}`);
    const paints = { [emptyPage]: [], [FILE_URL]: [], [paddedPage]: [] };
    for (let run = 0; run < 21; run++) {
      for (const url of Object.keys(paints)) {
        const page = await browser.newPage();
        await sleep(300);
        await page.goto(url);
        paints[url].push(await page.evaluate(measures.firstPaint));
        await page.close();
      }
    }
    const devtools = await browser.target().createCDPSession();
    const cpuSeconds = async () =>
      (await devtools.send("SystemInfo.getProcessInfo")).processInfo.reduce(
        (sum, { cpuTime }) => sum + cpuTime,
        0,
      );
    const page = await browser.newPage();
    await page.setViewport({ width: 1280, height: 800 });
    for (const [name, url] of [
      ["an empty page", emptyPage.href],
      ["SecurePass", FILE_URL],
    ]) {
      await page.goto(url);
      await sleep(5000);
      const before = await cpuSeconds();
      await sleep(10_000);
      console.log(`Idle, ${name} takes ${(((await cpuSeconds()) - before) * 10).toFixed(1)}% of one core.`);
    }
    const [empty, ours, padded] = Object.values(paints).map(median);
    console.log(
      `First paint: ${ours} ms, against ${empty} ms for an empty page and ${padded} ms for one padded to the same size.`,
    );
    return ours / padded;
  });

const startRatio = await measureStart();
const results = {};
for (const size of SIZES.filter(Boolean)) results[size] = await measureSize(size);
const names = Object.keys(Object.values(results)[0] ?? {});
console.log("\nMedians, in ms unless named. A longest block of 0 means under 50 ms.");
console.table(
  Object.fromEntries(
    names.map((name) => [
      name,
      Object.fromEntries(
        SIZES.map((size) => [
          size,
          name in results[size] ? Number(results[size][name].toFixed(1)) : "not run",
        ]),
      ),
    ]),
  ),
);

target("first secret ÷ a blank page of the same size", startRatio, 1.5);
const longestBlock = (result) =>
  Math.max(
    ...names
      .filter((name) => name.endsWith("block") || name === "slowest keystroke")
      .map((name) => result[name] ?? 0),
  );
const { 1000: at1k, 10000: at10k, 100000: at100k } = results;
if (at10k) {
  target("unlock ÷ kdbxweb's load", at10k.unlock / at10k["kdbxweb load"], 0.15);
  target("edit ÷ kdbxweb's save", at10k.edit / at10k["kdbxweb save"], 0.1);
  target("keystroke, ms", at10k.keystroke, 16);
  target("health ÷ unlock", at10k.health / at10k.unlock, 1);
  target("health after one fix ÷ unlock", at10k["health after one fix"] / at10k.unlock, 0.1);
  target("longest block, ms", longestBlock(at10k), 100);
  target("heap, MB", at10k["heap, MB"], 60);
}
if (at100k) target("longest block at 100,000, ms", longestBlock(at100k), 100);
if (at1k && at100k) target("edit, 100,000 ÷ 1,000", at100k.edit / at1k.edit, 3);
if (at10k && at100k) {
  for (const name of ["unlock", "edit", "keystroke", "import", "health", "heap, MB"])
    target(`${name}, 100,000 ÷ 10,000`, at100k[name] / at10k[name], 12);
}
if (process.argv.length === 2) {
  for (const bench of [benchArgon2, benchKdbx, benchFolder, benchQr, benchTouch]) await bench();
}
