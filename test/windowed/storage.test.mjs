// Leaving the page, blocked site data and refused downloads.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as assert from "uvu/assert";
import { builtPage, downloads, scratch, serve } from "../support/browser.mjs";
import { sleep } from "../support/tab.mjs";
import { windowedSuite } from "../support/windowed.mjs";

const test = windowedSuite("storage with default settings");

/** Today's page, carrying this backup. */
function portableOf(backup) {
  const path = join(scratch(), "portable.html");
  writeFileSync(
    path,
    String(builtPage()).replace('id="portable-vault">', (start) => start + backup),
  );
  return pathToFileURL(path).href;
}

test("going to another address holds up neither other tabs nor Back", async ({ visit }) => {
  const [{ url }, elsewhere] = [await serve(), await serve()];
  const tab = await (await visit({ url })).create();
  await tab.add({ title: "Mail" });
  for (const title of ["Second", "Third"]) {
    await tab.page.goto(elsewhere.url);
    const other = await visit({ url });
    await other.unlock();
    await other.add({ title });
    await other.page.close();
    await tab.page.bringToFront();
    await Promise.all([tab.page.waitForNavigation(), tab.run(() => history.back())]);
    await tab.state("locked");
    await tab.unlock();
    await tab.says(new RegExp(title));
  }
});

test(
  "with cookies blocked, the page says so, and a portable vault opens",
  async ({ visit }) => {
    const fixtures = "test/fixtures/v2";
    const { passphrase } = JSON.parse(readFileSync(`${fixtures}/expected.json`));
    for (const options of [{}, await serve()]) {
      const tab = await visit(options);
      await tab.says(/storage is blocked/);
      assert.not(await tab.isShown("#create-vault"));
    }
    const portable = await visit({ url: portableOf(readFileSync(`${fixtures}/backup.json`, "utf8")) });
    await portable.unlock(passphrase);
    await portable.shows("#entries [data-id]");
  },
  { only: "firefox", prefs: { "network.cookie.cookieBehavior": 2 } },
);

test(
  "a refused download is not called a backup",
  async ({ visit }) => {
    const tab = await (await visit()).create();
    await tab.add({ title: "Mail" });
    const before = readdirSync(downloads);
    await tab.click("#export-backup");
    await tab.says(/Downloading|last downloaded/);
    await sleep(1000);
    const said = await tab.visibleText();
    await tab.reload();
    await tab.unlock();
    assert.equal(readdirSync(downloads), before);
    assert.not.match(said + (await tab.visibleText()), /No changes to back up|backed up/i);
  },
  { refusesDownloads: true },
);

test.run();
