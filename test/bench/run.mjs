// `npm run bench`, or `npm run bench -- 10000` for chosen sizes. docs/measurements.md explains the method.
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PBKDF2 } from "../../src/crypto/keys.ts";
import { randomId } from "../../src/crypto/random.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { newEnding } from "../../src/vault/entries/entry.ts";
import { fromTimeline } from "../../src/vault/entries/history.ts";
import { EMPTY_VAULT, withEntries } from "../../src/vault/entries/vault-data.ts";
import { builtPage, downloads, FILE_URL, launch, scratch } from "../support/browser.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { sleep, Tab } from "../support/tab.mjs";
import { backupOf, NOW, PASSPHRASE, quickCrypto } from "../support/vault.mjs";
import { benchArgon2 } from "./argon2.mjs";
import { benchEntries } from "./entries.mjs";
import { benchFolder } from "./folder.mjs";
import { benchKdbx } from "./kdbx.mjs";
import * as measures from "./measures.mjs";
import { benchQr } from "./qr.mjs";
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

/** A fresh profile on disk, so that a write costs what it does for a user. */
async function inBrowser(use) {
  const browser = await launch({ userDataDir: scratch(), protocolTimeout: 1_200_000 });
  return use(browser).finally(() => browser.close());
}

const openTab = (browser) =>
  Tab.open(browser, { url: FILE_URL, downloads, before: `(${inPageHelpers})(); (${measures.timing})()` });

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

async function measureVault(entries, runs, note, runPeer) {
  const made = entries.map(({ url, tag, ...rest }) => {
    const versions = [{ ...EMPTY_CONTENT, ...rest, urls: [url], tags: [tag], at: NOW }];
    return fromTimeline({ id: randomId(), createdAt: NOW, trashed: false, versions }, newEnding());
  });
  const backup = await backupOf(
    await quickCrypto.create({ passphrase: PASSPHRASE, kdf: PBKDF2 }, withEntries(EMPTY_VAULT, made)),
  );
  note("backup, MB", backup.length / 1e6);
  await inBrowser(async (browser) => {
    const tab = await openTab(browser);
    await tab.preview(backup);
    await tab.confirmImport();
    const devtools = await tab.page.createCDPSession();
    for (let run = 0; run < runs; run++) {
      await tab.reload();
      note("page load to record read", await tab.run(() => window.readyAt));
      note("unlock", await tab.run(measures.unlock, PASSPHRASE));
      const strokes = await tab.run(measures.keystrokes);
      note("keystroke", median(strokes));
      note("slowest keystroke", Math.max(...strokes));
      note("edit", await tab.run(measures.edit));
      note("health", await tab.run(measures.health));
      note("health after one fix", await tab.run(measures.healthAfterFix));
      await devtools.send("HeapProfiler.collectGarbage");
      note("heap, MB", (await devtools.send("Runtime.getHeapUsage")).usedSize / 1e6);
      // In turns, as the machine's speed drifts.
      await runPeer();
    }
    await tab.choose("All");
    for (let run = 0; run < runs; run++) note("merge a backup", await tab.run(measures.importFile, backup));
  });
}

async function measureSize(size) {
  const entries = benchEntries(size);
  const runs = { 10000: 15, 100000: 3 }[size] ?? 5;
  const samples = {};
  function note(name, value) {
    samples[name] = [...(samples[name] ?? []), value.time ?? value];
    if (value.block !== undefined) note(`${name}: longest block`, value.block);
  }
  await withPeer(entries, note, (runPeer) => measureVault(entries, runs, note, runPeer));
  const csv = `title,username,password,url,notes,folder\n${entries.map((entry) => `"${Object.values(entry).join('","')}"`).join("\n")}`;
  for (let run = 0; run < 5; run++) {
    note(
      "import",
      await inBrowser(async (browser) =>
        (await (await openTab(browser)).create()).run(measures.importFile, csv),
      ),
    );
  }
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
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
