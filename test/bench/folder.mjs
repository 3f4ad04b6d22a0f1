// What a linked folder costs, and how soon an edit shows in a second browser. See docs/measurements.md.
import { randomId } from "../../src/crypto/random.ts";
import { EMPTY_VAULT, withEntries } from "../../src/vault/entries/vault-data.ts";
import { scratch } from "../support/browser.mjs";
import { launchTrusting, linkFolder, openFromFolder, openWindow, upToDate } from "../support/folder.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { sleep } from "../support/tab.mjs";
import { backupOf, PASSPHRASE, put, quickCrypto } from "../support/vault.mjs";
import { benchEntries } from "./entries.mjs";
import { isMain, median, target } from "./side-by-side.mjs";

const ARRIVALS = 9;
const SAVES = 31;

function backupWith(count) {
  const entries = benchEntries(count).flatMap(
    ({ url, tag, ...rest }) => put(EMPTY_VAULT, randomId(), { ...rest, urls: [url], tags: [tag] }).all,
  );
  return quickCrypto.create({ passphrase: PASSPHRASE }, withEntries(EMPTY_VAULT, entries)).then(backupOf);
}

/** Gives `use` two browsers, each with a profile on disk. */
async function inTwoBrowsers(use) {
  const browsers = [await launchTrusting(), await launchTrusting()];
  try {
    return await use(
      ...(await Promise.all(browsers.map((each) => openWindow(each, { before: inPageHelpers })))),
    );
  } finally {
    for (const browser of browsers) await browser.close();
  }
}

async function restore(tab, backup) {
  await tab.preview(backup);
  await tab.confirmImport();
  await tab.reload();
  await tab.unlock();
}

/** Runs in the page. Gives the first entry a username, and tells when Save was pressed and how long it took. */
async function edit(username) {
  document.querySelector("#entries .opener").click();
  work.byId("edit-entry").click();
  await work.when(() => !work.byId("editor").hidden);
  work.type("entry-username", username);
  // As a person's would, the save comes after the draft is stored, and at any moment between two rounds.
  await new Promise((resolve) => setTimeout(resolve, 1100 + Math.random() * 1000));
  const [at, started] = [Date.now(), performance.now()];
  await work.saveEditor();
  return { at, time: performance.now() - started };
}

/** Runs in the page. */
const shownAt = (text) => work.when(() => work.byId("entries").textContent.includes(text)).then(Date.now);

/** Runs in the page. The browser reports blocks of 50 ms or more. */
function watchBlocks() {
  window.blocks = [0];
  new PerformanceObserver((list) =>
    blocks.push(...list.getEntries().map(({ duration }) => duration)),
  ).observe({
    type: "longtask",
  });
}

async function arrival(from, to, text) {
  const [{ at }, shown] = await Promise.all([from.run(edit, text), to.run(shownAt, text)]);
  return shown - at;
}

async function measureArrivals(first, second) {
  const folder = scratch();
  await restore(first, await backupWith(1000));
  await linkFolder(first, folder);
  await openFromFolder(second, folder);
  const times = [];
  for (let run = 0; run < ARRIVALS; run++) times.push(await arrival(first, second, `arrival ${run}`));
  console.log(`1,000 entries: an edit shows in a second browser after ${median(times)} ms (median).`);
  target("slowest arrival at 1,000 entries, s", Math.max(...times) / 1000, 3);
}

async function measureCost(linked, plain) {
  const folder = scratch();
  const backup = await backupWith(10_000);
  for (const tab of [linked, plain]) await restore(tab, backup);
  await linked.run(watchBlocks);
  await linkFolder(linked, folder);
  const times = { linked: [], plain: [] };
  for (let run = 0; run < SAVES; run++) {
    times.plain.push((await plain.run(edit, `save ${run}`)).time);
    times.linked.push((await linked.run(edit, `save ${run}`)).time);
    await upToDate(linked);
  }
  await plain.run(watchBlocks);
  await linkFolder(plain, folder);
  for (let run = 0; run < 3; run++) await arrival(plain, linked, `arrival ${run}`);
  await sleep(2000);
  const blocks = await Promise.all([linked, plain].map((tab) => tab.run(() => window.blocks)));
  const [withFolder, without] = [median(times.linked), median(times.plain)];
  console.log(`10,000 entries: saved in ${withFolder.toFixed(1)} ms linked, ${without.toFixed(1)} ms not.`);
  target("time until Saved at 10,000 entries, linked ÷ not", withFolder / without, 1.1);
  target("longest block while linking, writing and merging, ms", Math.max(...blocks.flat()), 100);
}

export async function benchFolder() {
  await inTwoBrowsers(measureArrivals);
  await inTwoBrowsers(measureCost);
}

if (isMain(import.meta.url)) await benchFolder();
