// The main journey in WebKitGTK, by real clicks and keys.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { FILE_URL, scratch, serve } from "../support/browser.mjs";
import { systemClipboard } from "../support/display.mjs";
import { PASSPHRASE, until } from "../support/tab.mjs";
import { inWebKit } from "../support/webkit.mjs";

const test = suite("WebKitGTK");
const ROWS = "#entries [data-id]";

const holds = (wanted) =>
  until(
    () => `${wanted} on the clipboard`,
    async () => {
      const text = await systemClipboard();
      return typeof wanted === "string" ? text === wanted : wanted.test(text);
    },
  );

async function unlock(tab) {
  await tab.type("#passphrase", PASSPHRASE);
  await tab.click("#unlock");
  await tab.state("unlocked");
}

async function saveGenerated(tab) {
  await tab.click("#generate");
  const secret = await tab.text("#generated");
  await tab.click("#copy-generated");
  await holds(secret);
  await tab.click("#save-generated");
  for (const id of ["#new-passphrase", "#confirm-passphrase"]) await tab.type(id, PASSPHRASE);
  await tab.click("#create-vault");
  await tab.type("#entry-title", "Bank");
  await tab.type("#entry-totp", "JBSWY3DPEHPK3PXP");
  await tab.click("#save-entry");
  await tab.shows("#save-entry", 0);
  return secret;
}

async function importAndUndo(tab) {
  const path = join(scratch(), "export.csv");
  writeFileSync(path, "name,url,username,password\nShop,https://shop.example,mira,Otter-77\n");
  await tab.pick("#import-file", path);
  await tab.shows("#import-confirm");
  const background = await tab.run(
    () => getComputedStyle(document.querySelector("dialog[open]")).backgroundColor,
  );
  assert.is.not(background, "rgba(0, 0, 0, 0)");
  await tab.click("#import-confirm");
  await tab.shows(ROWS, 2);
  await tab.click("#undo-import");
  await tab.click("#ask-confirm");
  await tab.shows(ROWS, 1);
}

const ADDRESSES = { "a file": async () => FILE_URL, "the server": async () => (await serve()).url };

for (const [name, address] of Object.entries(ADDRESSES)) {
  test(`from ${name}: generate, save, copy, lock, reload, import, and leave for another address`, () =>
    inWebKit(async (tab) => {
      const url = await address();
      await tab.open(url);
      const secret = await saveGenerated(tab);
      await tab.click('#detail button[aria-label^="Copy one-time code"]');
      await holds(/^\d{6}$/);
      await tab.click("#lock");
      await tab.state("locked");
      await tab.click("#clear-clipboard");
      await holds("");
      await tab.post("refresh");
      await unlock(tab);
      await tab.click(`${ROWS} button[aria-label^="Copy password"]`);
      await holds(secret);
      await importAndUndo(tab);

      await tab.post("url", { url: (await serve()).url });
      await tab.post("window", await tab.post("window/new", { type: "tab" }));
      await tab.open(url);
      await unlock(tab);
      await tab.type("#search", "bank");
      await tab.shows(ROWS, 1);
    }));
}

test.run();
