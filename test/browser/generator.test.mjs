import * as assert from "uvu/assert";
import { browserSuite, FILE_URL, serve } from "../support/browser.mjs";
import { NOTHING_STORED } from "../support/tab.mjs";

const test = browserSuite("generator in the page");

test("a secret is there at once, and follows each option", async (visit) => {
  const tab = await visit();
  const expect = async (pattern, bits) => {
    assert.match(await tab.text("#generated"), pattern);
    assert.is(await tab.text("#entropy"), bits);
  };
  await expect(/^\S{20}$/, "130.0");
  const first = await tab.text("#generated");
  await tab.click("#generate");
  assert.is.not(await tab.text("#generated"), first);
  await tab.fill("#length", "8");
  await expect(/^\S{8}$/, "51.0");
  await tab.fill("#recipe [type=range]", "30");
  for (const kind of ["Upper case", "Digits", "Symbols"]) await tab.choose(kind);
  await expect(/^[a-z]{30}$/, "141.0");
  await tab.click("#mode-passphrase");
  await expect(/^([a-z]+-){5}[a-z]+$/, "77.5");
  await tab.choose("Add a digit");
  await expect(/^\D+\d\D*$/, "83.5");
  await tab.fill("#word-count", "3");
  await expect(/^(\w+-){2}\w+$/, "43.7");
  await tab.click("#mode-pin");
  await tab.fill("#length", "4");
  await expect(/^\d{4}$/, "13.3");
  await tab.click("#mode-password");
  assert.is(await tab.value("#length"), "30");
});

test("an impossible recipe says why and shows no secret", async (visit) => {
  const tab = await visit();
  await tab.fill("#length", "200");
  await tab.says(/from 8 to 128/);
  assert.equal([await tab.text("#generated"), await tab.text("#entropy")], ["", ""]);
  assert.ok(await tab.page.$("#copy-generated:disabled"));
});

test("a hidden secret is out of the page, and still copies", async (visit) => {
  const tab = await visit();
  const secret = await tab.text("#generated");
  await tab.click("#show-generated");
  assert.match(await tab.text("#generated"), /^•+$/);
  await tab.click("#copy-generated");
  await tab.says(/Password copied/);
  assert.is(await tab.clipboard(), secret);
});

test("where the clipboard is refused, the secret is selected to copy by hand", async (visit) => {
  const tab = await visit({
    before: () => Object.defineProperty(navigator, "clipboard", { value: undefined }),
  });
  await tab.click("#copy-generated");
  await tab.says(/refused the clipboard/);
  await tab.withControl("c");
  await tab.choose("Done");
  assert.equal([await tab.clipboard(), await tab.value("#copy-text")], [await tab.text("#generated"), ""]);
});

test("only generating leaves nothing behind and makes no request", async (visit) => {
  const server = await serve();
  for (const url of [server.url, FILE_URL]) {
    const tab = await visit({ url });
    for (const control of ["#generate", "#mode-passphrase", "#copy-generated", "#theme"])
      await tab.click(control);
    assert.equal(await tab.storage(), NOTHING_STORED);
  }
  assert.equal(server.requests, ["/"]);
});

test.run();
