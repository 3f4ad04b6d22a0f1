// What an outside program may rely on, first run against c32ced1. If this fails, mend the page: this file
// never changes. It finds everything by a stable id, and shares no steps with the other tests.
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { downloads, FILE_URL, launch, scratch } from "../support/browser.mjs";

const test = suite("the frozen journey");
const PASSPHRASE = "gravel-umpire-shrimp-ladle-quiver";

async function until(what, check) {
  for (let tries = 0; tries < 1200; tries++) {
    const value = await check();
    if (value) return value;
    await sleep(50);
  }
  throw new Error(`Gave up waiting for ${what}`);
}

async function open(browser, url) {
  const page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 900 });
  await page.goto(url);
  const isShown = (selector) =>
    page.evaluate((query) => document.querySelector(query)?.getClientRects().length > 0, selector);
  const isReady = async (selector) => (await isShown(selector)) && !(await page.$(`${selector}:disabled`));
  const tab = {
    page,
    text: (selector) => page.$eval(selector, (element) => element.textContent),
    hides: (selector) => until(`${selector} to go`, async () => !(await isShown(selector))),
    state: (name) => until(name, () => page.$(`body[data-state=${name}]`)),
    rows: (count) =>
      until(`${count} rows`, async () => (await page.$$("#entries [data-id]")).length === count),
    async click(selector) {
      await until(selector, () => isReady(selector));
      await page.$eval(selector, (element) => element.scrollIntoView({ block: "center" }));
      await page.click(selector);
    },
    async fill(selector, text) {
      await until(selector, () => isReady(selector));
      await page.$eval(selector, setValue, text);
    },
    async download(selector) {
      await tab.click(selector);
      const name = await until("a download", () => {
        const names = readdirSync(downloads).filter((file) => file.startsWith("securepass"));
        const isDone = names.length === 1 && !/\.(part|crdownload)$/.test(names[0]);
        return isDone && readFileSync(join(downloads, names[0])).length > 0 && names[0];
      });
      const path = join(scratch(), name);
      renameSync(join(downloads, name), path);
      return path;
    },
    pick: async (path) => (await page.$("#import-file")).uploadFile(path),
    async unlock() {
      await tab.fill("#passphrase", PASSPHRASE);
      await tab.click("#unlock");
      await tab.state("unlocked");
    },
    async copiedPassword(query) {
      await tab.fill("#search", query);
      await tab.rows(1);
      await tab.click('#entries [data-id] button[aria-label^="Copy password"]');
      await tab.fill("#search", "");
      return tab.paste();
    },
    async paste() {
      await sleep(300);
      const field = await page.evaluateHandle(() =>
        document.body.appendChild(document.createElement("input")),
      );
      await field.focus();
      await page.keyboard.down("Control");
      await page.keyboard.press("v");
      await page.keyboard.up("Control");
      return field.evaluate((element) => element.parentNode.removeChild(element).value);
    },
  };
  await tab.state("locked");
  return tab;
}

function setValue(field, value) {
  field.focus();
  field.value = value;
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
}

async function inNewProfile(url, work) {
  const browser = await launch({ userDataDir: scratch() });
  try {
    return await work(await open(browser, url));
  } finally {
    await browser.close();
  }
}

async function generate(tab) {
  await tab.click("#mode-pin");
  await tab.fill("#length", "8");
  assert.match(await tab.text("#generated"), /^\d{8}$/);
  await tab.click("#mode-passphrase");
  await tab.fill("#word-count", "5");
  assert.is(await tab.text("#entropy"), "64.6");
  await tab.click("#mode-password");
  await tab.fill("#length", "24");
  await tab.click("#generate");
  const secret = await tab.text("#generated");
  await tab.click("#copy-generated");
  assert.equal([secret.length, await tab.paste()], [24, secret]);
  return secret;
}

async function saveTwoEntries(tab) {
  await tab.click("#save-generated");
  await tab.fill("#new-passphrase", PASSPHRASE);
  await tab.fill("#confirm-passphrase", PASSPHRASE);
  await tab.click("#create-vault");
  await tab.fill("#entry-title", "Bank");
  await tab.click("#save-entry");
  await tab.hides("#save-entry");
  await tab.click("#new-entry");
  const mail = { title: "Mail", username: "mira", password: "Heron-41", notes: "blue wallet", tags: "home" };
  for (const [name, value] of Object.entries(mail)) await tab.fill(`#entry-${name}`, value);
  await tab.fill("#entry-totp", "JBSWY3DPEHPK3PXP");
  await tab.click("#save-entry");
  await tab.hides("#save-entry");
  await tab.rows(2);
  assert.match(await tab.text("#detail"), /mira[\s\S]*blue wallet/);
}

async function importAndUndo(tab) {
  const path = join(scratch(), "export.csv");
  writeFileSync(path, "name,url,username,password\nShop,https://shop.example,mira,Otter-77\n");
  await tab.pick(path);
  await tab.click("#import-confirm");
  await tab.hides("#import-confirm");
  assert.is(await tab.copiedPassword("shop"), "Otter-77");
  await tab.click("#undo-import");
  await tab.click("#ask-confirm");
  await tab.rows(2);
}

async function exportPlainly(tab) {
  for (const format of ["#export-xml", "#export-csv"]) {
    await tab.click("#open-export");
    await tab.click(format);
    await tab.fill("#export-passphrase", PASSPHRASE);
    assert.match(readFileSync(await tab.download("#export-confirm"), "utf8"), "Heron-41");
  }
}

test("generate, save, lock, import, export, and open the backup and the portable copy elsewhere", async () => {
  const { secret, backup, portable } = await inNewProfile(FILE_URL, async (tab) => {
    let secret = await generate(tab);
    // A cell that starts like a formula makes the CSV export ask a question, which has no stable id.
    while (/^[=+@-]/.test(secret)) secret = await generate(tab);
    await saveTwoEntries(tab);
    await tab.click("#lock");
    await tab.state("locked");
    await tab.page.reload();
    await tab.unlock();
    assert.is(await tab.copiedPassword("bank"), secret);
    await importAndUndo(tab);
    await exportPlainly(tab);
    assert.ok(readFileSync(await tab.download("#download-page")).equals(readFileSync(new URL(FILE_URL))));
    return {
      secret,
      backup: await tab.download("#export-backup"),
      portable: await tab.download("#export-portable"),
    };
  });
  await inNewProfile(FILE_URL, async (tab) => {
    await tab.pick(backup);
    await tab.fill("#import-secret", PASSPHRASE);
    await tab.click("#import-confirm");
    await tab.hides("#import-secret");
    await tab.click("#import-confirm");
    await tab.state("unlocked");
    assert.is(await tab.copiedPassword("bank"), secret);
  });
  await inNewProfile(pathToFileURL(portable).href, async (tab) => {
    await tab.unlock();
    assert.is(await tab.copiedPassword("mail"), "Heron-41");
  });
});

test.run();
