// Each thing that the page must refuse or drop, tried in the built page. `npm test` runs these.
import * as assert from "uvu/assert";
import { browserSuite, isFirefox } from "../support/browser.mjs";
import { movableClock, vaultPage } from "../support/pages.mjs";
import { NOTHING_STORED, OTHER_PASSPHRASE, PASSPHRASE, until } from "../support/tab.mjs";

const test = browserSuite("guards");
const MAIL = { title: "Zebra", password: "hunter" };

/** Sends the button's form, and gives the error that it ends with. */
async function refusalOf(tab, button) {
  await tab.click(button);
  const finished = (query) => {
    const { form } = document.querySelector(query);
    return form.ariaBusy !== "true" && { error: form.querySelector(".error").textContent };
  };
  return (await (await tab.page.waitForFunction(finished, {}, button)).jsonValue()).error;
}

/** Counts the keys that are in reach of the page. Only Chromium lets a test look at the heap. */
async function countKeys(tab) {
  const prototype = await tab.page.evaluateHandle(() => CryptoKey.prototype);
  const keys = await tab.page.queryObjects(prototype);
  const count = await keys.evaluate((found) => found.length);
  await keys.dispose();
  return count;
}

async function assertHoldsKey(tab, expected) {
  if (isFirefox) return;
  const count = await countKeys(tab);
  assert.is(count > 0, expected, `the page holds ${count} keys`);
}

async function assertLocked(tab) {
  await tab.state("locked");
  assert.not.match(await tab.everything(), /Zebra|hunter/);
  await assertHoldsKey(tab, false);
}

/** The page is cleared at once. A write that was under way keeps the key until it has finished. */
async function assertCrashed(tab) {
  await tab.says(/unexpected error and locked itself/);
  assert.not.match(await tab.everything(), /Zebra|hunter/);
  await until(
    () => "the last key to go",
    async () => isFirefox || (await countKeys(tab)) === 0,
  );
  await assertLocked(tab);
}

async function revealed(visit, options) {
  const tab = await vaultPage(visit, [MAIL], options);
  await tab.openEntry("Zebra");
  await tab.choose("Show password");
  await tab.says(/hunter/);
  await assertHoldsKey(tab, true);
  return tab;
}

/** Runs in the page. Counts the files that it hands to the browser. */
function countingDownloads() {
  const { createObjectURL } = URL;
  window.handedOut = 0;
  URL.createObjectURL = (blob) => {
    window.handedOut++;
    return createObjectURL(blob);
  };
}

test("no export, new passphrase or recovery key is given without the passphrase", async (visit) => {
  const tab = await vaultPage(visit, [MAIL], { before: countingDownloads });
  const stored = await tab.storage();
  await tab.click("#open-export");
  for (const format of ["kdbx", "xml", "csv"]) {
    await tab.click(`#export-${format}`);
    for (const wrong of ["", OTHER_PASSPHRASE]) {
      await tab.fill("#export-passphrase", wrong);
      assert.match(await refusalOf(tab, "#export-confirm"), /passphrase/i, format);
    }
  }
  assert.is(await tab.run(() => window.handedOut), 0);
  await tab.fill("#export-passphrase", PASSPHRASE);
  assert.match(String(await tab.download("#export-confirm")), "hunter");
  assert.is(await tab.run(() => window.handedOut), 1);

  await tab.click("#open-settings");
  await tab.fill("#current-passphrase", OTHER_PASSPHRASE);
  assert.match(await refusalOf(tab, "#make-recovery"), /Wrong passphrase/);
  for (const id of ["#next-passphrase", "#next-confirm"]) await tab.fill(id, `${OTHER_PASSPHRASE}-new`);
  assert.match(await refusalOf(tab, "#change-passphrase"), /Wrong passphrase/);
  assert.equal(await tab.storage(), stored);
});

test("a weak or mistyped passphrase makes no vault", async (visit) => {
  const tab = await visit();
  for (const [first, second] of [
    ["", ""],
    ["password1234", "password1234"],
    [PASSPHRASE, OTHER_PASSPHRASE],
  ]) {
    await tab.fill("#new-passphrase", first);
    await tab.fill("#confirm-passphrase", second);
    assert.ok(await refusalOf(tab, "#create-vault"), first);
  }
  assert.equal(await tab.storage(), NOTHING_STORED);
});

test("the Lock button, idleness and leaving the page each drop the key and clear the page", async (visit) => {
  const tab = await revealed(visit, { before: movableClock });
  await tab.click("#lock");
  await assertLocked(tab);
  await tab.fill("#passphrase", OTHER_PASSPHRASE);
  assert.match(await refusalOf(tab, "#unlock"), /Wrong passphrase/);
  await assertLocked(tab);
  for (const leave of [() => window.skip(301_000), () => dispatchEvent(new Event("pagehide"))]) {
    await tab.unlock();
    await tab.lists("Zebra");
    await tab.run(leave);
    await assertLocked(tab);
  }
});

test("a lock that throws still drops the key and clears the page", async (visit) => {
  const tab = await revealed(visit);
  await tab.run(() => {
    const { reset } = HTMLFormElement.prototype;
    HTMLFormElement.prototype.reset = () => {
      HTMLFormElement.prototype.reset = reset;
      throw new Error("planted in the lock");
    };
  });
  await tab.click("#lock");
  await assertCrashed(tab);
});

test("an error in a chart drops the key and clears the page", async (visit) => {
  const tab = await revealed(visit);
  await tab.run(() => {
    const { abs } = Math;
    Math.abs = () => {
      Math.abs = abs;
      throw new Error("planted in a guard of the machine");
    };
  });
  await assertCrashed(tab);
});

test.run();
