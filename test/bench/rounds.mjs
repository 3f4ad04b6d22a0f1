// One release of the page under measurement: its vault, its browser and a round of timed steps.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { downloads, launch, scratch } from "../support/browser.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { PASSPHRASE, Tab } from "../support/tab.mjs";
import { median } from "./side-by-side.mjs";

/** A fresh profile on disk, so that a write costs what it does for a user. */
export async function inBrowser(use) {
  const browser = await launch({ userDataDir: scratch(), protocolTimeout: 1_200_000 });
  return use(browser).finally(() => browser.close());
}

/** Collects samples by name. A sample is a number, or a time with its longest block. */
export function newSamples() {
  const samples = {};
  function note(name, value) {
    samples[name] = [...(samples[name] ?? []), value.time ?? value];
    if (value.block !== undefined) note(`${name}: longest block`, value.block);
  }
  const medians = () =>
    Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
  return { note, medians };
}

/** Gives a backup of these entries, in the format of the release that is in `root`. */
async function backupBy(root, entries) {
  // Releases differ in which of these modules they have.
  const entryModules = ["vault-data", "contents", "content", "entry", "history", "timeline"]
    .map((name) => `src/vault/entries/${name}.ts`)
    .filter((path) => existsSync(join(root, path)));
  const paths = [...entryModules, "src/crypto/keys.ts", "src/crypto/random.ts", "test/support/vault.mjs"];
  const modules = await Promise.all(paths.map((path) => import(pathToFileURL(join(root, path)))));
  const its = Object.assign({}, ...modules);
  const made = entries.map(({ url, tag, ...rest }) => {
    const versions = [{ ...its.EMPTY_CONTENT, ...rest, urls: [url], tags: [tag], at: its.NOW }];
    const item = { id: its.randomId(), createdAt: its.NOW, trashed: false, versions };
    return its.fromTimeline(item, its.newEnding());
  });
  const data = its.withEntries(its.EMPTY_VAULT ?? its.EMPTY_CONTENTS, made);
  return its.backupOf(await its.quickCrypto.create({ passphrase: PASSPHRASE, kdf: its.PBKDF2 }, data));
}

const csvOf = (entries) =>
  `title,username,password,url,notes,folder\n${entries.map((entry) => `"${Object.values(entry).join('","')}"`).join("\n")}`;

/** Gives the timed steps for the built project in `root`. Each release is driven by its own `measures.mjs`. */
export async function stepsFor(root, entries, note) {
  const measures = await import(pathToFileURL(join(root, "test/bench/measures.mjs")));
  const url = pathToFileURL(join(root, "out/index.html")).href;
  const before = `(${inPageHelpers})(); (${measures.timing})()`;
  const openTab = (browser) => Tab.open(browser, { url, downloads, before });
  const backup = await backupBy(root, entries);
  note("backup, MB", backup.length / 1e6);
  let tab;
  let devtools;
  return {
    async restore(browser) {
      tab = await openTab(browser);
      devtools = await tab.page.createCDPSession();
      await tab.preview(backup);
      await tab.confirmImport();
    },
    async visit() {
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
    },
    async mergeBackup() {
      await tab.choose("All");
      note("merge a backup", await tab.run(measures.importFile, backup));
    },
    importCsv: () =>
      inBrowser(async (browser) => {
        const fresh = await (await openTab(browser)).create();
        note("import", await fresh.run(measures.importFile, csvOf(entries)));
      }),
  };
}
