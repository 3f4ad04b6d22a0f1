import * as assert from "uvu/assert";
import { browserSuite, FILE_URL, serve } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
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

test("symbols take a tap each, repeats can be limited, and a site's rules are followed", async (visit) => {
  const tab = await visit();
  for (const name of ["Lower case", "Upper case", "Digits", "Clear", "#", "?"]) await tab.choose(name);
  await tab.fill("#recipe [name=maxRepeats]", "1");
  assert.match(await tab.text("#generated"), /^((#\?){10}|(\?#){10})$/);
  await tab.click("#rules");
  await tab.page.keyboard.type("required: digit; maxlength: 12; allowed: [!$]");
  await tab.choose("$");
  assert.match(await tab.text("#generated"), /^[\d!]{12}$/);
  assert.equal([await tab.value("#length"), await tab.text("#entropy")], ["12", "40.0"]);
  await tab.fill("#rules", "required: emoji");
  assert.match(await tab.text("#recipe-error"), /“required: emoji” cannot be read/);
  await tab.fill("#rules", "");
  assert.is((await tab.text("#generated")).length, 20);
});

test("an own word list is used but not stored, and is asked for again after a reload", async (visit) => {
  const tab = await vaultPage(visit);
  const words = Array.from({ length: 1024 }, (_, n) => `mø${n}`);
  await tab.click("#mode-passphrase");
  await tab.upload("#word-file", words.slice(0, 99).join("\n"));
  await tab.says(/99 different words, too few/);
  await tab.upload("#word-file", Buffer.from(words.join("\n"), "latin1"));
  await tab.says(/Loaded 1,024 words.*mø0/);
  assert.match(await tab.text("#generated"), /^(mø\d+-){5}mø\d+$/);
  assert.is(await tab.text("#entropy"), "60.0");
  await tab.fill("#recipe [data-part=encodings]", "windows-1250");
  await tab.says(/mř0/);
  await tab.click("#keep-recipe");
  await tab.says(/from now on/);
  await tab.reload();
  await tab.unlock();
  await tab.click("#generate");
  assert.match(await tab.text("#recipe-error"), /“upload-\d+” is not loaded/);
  await tab.fill("#recipe [data-part=word-list]", "long");
  assert.is(await tab.text("#entropy"), "77.5");
});

test("beside a locked vault the secret is veiled until it is asked for, and New is announced", async (visit) => {
  const tab = await vaultPage(visit);
  const isLegible = () =>
    tab.page.$eval("#generated", (secret) => getComputedStyle(secret).fontSize !== "0px");
  for (const control of ["#generate", "#show-generated", "#mode-pin"]) {
    await tab.lock();
    assert.equal([await isLegible(), (await tab.text("#generated")).length], [false, 20]);
    await tab.click(control);
    assert.ok(await isLegible());
    await tab.unlock();
  }
  assert.is(await tab.text("#generator-news"), "New Password made. Very strong.");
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
