// out/generator.html, the generator alone.
import { readFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { browserSuite, FILE_URL } from "../support/browser.mjs";
import { NOTHING_STORED } from "../support/tab.mjs";

const test = browserSuite("the generator alone");
const url = FILE_URL.replace("index.html", "generator.html");

test("it makes, hides and copies each kind of secret, and stores nothing", async (visit) => {
  const tab = await visit({ url });
  async function expect(pattern, bits) {
    assert.match(await tab.text("#generated"), pattern);
    assert.is(await tab.text("#entropy"), bits);
  }
  await expect(/^\S{20}$/, "130.0");
  const first = await tab.text("#generated");
  await tab.click("#generate");
  assert.is.not(await tab.text("#generated"), first);
  await tab.fill("#length", "200");
  await tab.says(/from 8 to 128/);
  assert.ok(await tab.page.$("#copy-generated:disabled"));
  await tab.click("#mode-pin");
  await tab.fill("#length", "4");
  await tab.press("Enter");
  await expect(/^\d{4}$/, "13.3");
  await tab.click("#mode-passphrase");
  await tab.fill("#word-count", "3");
  await expect(/^(\w+-){2}\w+$/, "38.8");
  const secret = await tab.text("#generated");
  await tab.click("#show-generated");
  assert.not.match(await tab.everything(), secret);
  await tab.click("#copy-generated");
  await tab.says(/Copied/);
  assert.is(await tab.clipboard(), secret);
  assert.equal(await tab.storage(), NOTHING_STORED);
});

test("a refused clipboard leaves the secret selected, and axe finds no fault in either theme", async (visit) => {
  const before = () => {
    // Firefox also runs this in the blank page before ours, which has no clipboard.
    if (navigator.clipboard) navigator.clipboard.writeText = () => Promise.reject(new Error("Refused"));
  };
  const tab = await visit({ url, before, viewport: { width: 360, height: 740 } });
  await tab.click("#show-generated");
  await tab.click("#copy-generated");
  await tab.says(/refused the clipboard/);
  assert.match(await tab.run(() => String(getSelection()).trim()), /^[!-~]{20}$/);
  await tab.run(readFileSync("node_modules/axe-core/axe.min.js", "utf8"));
  for (const theme of ["light", "dark"]) {
    const faults = await tab.run(async (name) => {
      document.documentElement.dataset.theme = name;
      return (await axe.run({ preload: false })).violations.map(({ id }) => id);
    }, theme);
    assert.equal(faults, []);
  }
});

test.run();
