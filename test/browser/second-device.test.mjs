// A phone joins by hand, as its owner would do it; the lock screen; and the emergency sheet.
import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { browserSuite, isFirefox, scratch } from "../support/browser.mjs";
import { movableClock, vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, until } from "../support/tab.mjs";
import { toolPath } from "../support/tools.mjs";
import { assert } from "../support/vault.mjs";

const test = browserSuite("a second device");
const PHONE = { viewport: { width: 360, height: 640 } };
const BANK = { title: "Bank", password: "hunter" };

const front = (tab) => tab.page.bringToFront().then(() => tab);
const getChanges = async (tab, ...files) => (await front(tab)).upload("#get-changes", ...files);
const send = async (tab, button = "#send-file") => (await front(tab)).download(button);

async function answer(tab, secret) {
  await tab.fill("#import-secret", secret);
  await tab.click("#import-confirm");
  await tab.hides("#import-secret");
}

async function changePassphrase(tab, next) {
  await (await front(tab)).click("#open-settings");
  await tab.fill("#current-passphrase", PASSPHRASE);
  for (const id of ["#next-passphrase", "#next-confirm"]) await tab.fill(id, next);
  await tab.click("#change-passphrase");
  await tab.says(/Passphrase changed/);
}

async function laptopAndPhone(visit) {
  const laptop = await vaultPage(visit, [BANK]);
  await laptop.click("#add-device");
  await laptop.choose("A phone, a tablet, Firefox or Safari");
  await laptop.choose("Next");
  const file = await laptop.download(() => laptop.choose("Send the file"));
  await laptop.says(/Step 3 of 4/);
  await laptop.choose("Close");
  const phone = await visit(PHONE);
  await phone.shows("#have-vault");
  assert.ok(
    await phone.page.$eval("#have-vault", (button) => button.getBoundingClientRect().bottom < innerHeight),
  );
  await getChanges(phone, file);
  await answer(phone, PASSPHRASE);
  await phone.confirmImport();
  return { laptop, phone };
}

test("a round trip is one tap to send and one to get on each side, under one file name", async (visit) => {
  const { laptop, phone } = await laptopAndPhone(visit);
  assert.equal([await phone.isShown("#quick-get"), await phone.isShown("#quick-send")], [true, false]);
  await phone.add({ title: "Mail" });
  await phone.choose("← All entries");
  assert.is(await phone.text("#quick-send"), "Send 1 change");
  const names = [];
  const noteName = async (button) => {
    await phone.click(button);
    names.push(
      await until(phone.visibleText, () =>
        readdirSync(phone.downloads).find((name) => /^securepass.*json$/.test(name)),
      ),
    );
  };
  const file = await send(phone, () => noteName("#quick-send"));
  await phone.hides("#quick-send");
  await getChanges(laptop, file);
  await laptop.lists("Bank", "Mail");
  assert.equal([await laptop.isShown("#import-dialog"), await laptop.isShown("#quick-send")], [false, false]);
  await laptop.add({ title: "Shop" });
  await getChanges(phone, await send(laptop, "#quick-send"));
  await phone.lists("Bank", "Mail", "Shop");
  await getChanges(phone, file);
  await phone.says(/Nothing new was in that file/);
  await phone.choose("More");
  await send(phone, () => noteName("#send-file"));
  assert.is(names[1], names[0]);
});

test("two passphrases are both shown with their devices, and the owner's choice holds on both", async (visit) => {
  const { laptop, phone } = await laptopAndPhone(visit);
  await changePassphrase(phone, "a passphrase that the phone chose");
  await phone.click("#open-settings");
  await phone.fill("#current-passphrase", "a passphrase that the phone chose");
  await phone.click("#make-recovery");
  await phone.shows("#recovery-key");
  const paper = await phone.text("#recovery-key");
  await phone.choose("I have kept it");
  await phone.choose("More");
  const phones = await send(phone);
  await changePassphrase(laptop, OTHER_PASSPHRASE);
  await getChanges(laptop, phones);
  await answer(laptop, "a passphrase that the phone chose");
  await laptop.says(/The other one, set on \w+ on Linux 2, .*\s+This device's, set on \w+ on Linux, /);
  await laptop.click("#import-confirm");
  await laptop.says(/To keep this device's passphrase, type/);
  await laptop.says(/Keep the recovery keys that only one side has: “Key \w{4}”, made on \w+ on Linux 2/);
  await laptop.fill("#own-passphrase", OTHER_PASSPHRASE);
  await laptop.confirmImport();
  await laptop.lock();
  await laptop.unlock(paper);
  const settled = await send(laptop);
  await (await front(phone)).choose("Vault");
  await phone.lock();
  await getChanges(phone, settled);
  await answer(phone, OTHER_PASSPHRASE);
  await phone.says(/The file has a newer passphrase/);
  await phone.confirmImport();
  await phone.lock();
  await phone.unlock(OTHER_PASSPHRASE);
  await phone.lists("Bank");
});

test("a device with a new vault of its own is offered to use the other one, and keeps its entries", async (visit) => {
  const laptop = await vaultPage(visit, [BANK]);
  const file = await send(laptop);
  const other = await (await visit()).create(OTHER_PASSPHRASE);
  await other.add({ title: "Mail" });
  await other.preview(file);
  await other.says(/This file is of another vault/);
  await other.choose("Use that vault instead");
  await other.lists("Bank", "Mail");
  await getChanges(laptop, await send(other));
  await laptop.lists("Bank", "Mail");
});

test("after an idle lock the open entry returns; a correction and keys typed while unlocking count", async (visit) => {
  function holdableUnlock() {
    // Firefox also runs this in the blank page before ours, which has no Web Crypto.
    if (!window.SubtleCrypto) return;
    const { unwrapKey } = SubtleCrypto.prototype;
    SubtleCrypto.prototype.unwrapKey = async function (...given) {
      await window.hold;
      return unwrapKey.apply(this, given);
    };
  }
  const tab = await vaultPage(visit, [BANK, { title: "Mail" }], {
    before: `(${movableClock})(); (${holdableUnlock})()`,
  });
  await tab.openEntry("Mail");
  await tab.run(() => window.skip(301_000));
  await tab.state("locked");
  await tab.unlock();
  await until(tab.visibleText, async () => /Mail/.test(await tab.text("#detail")));
  await tab.lock();
  await tab.run(() => {
    window.hold = new Promise((release) => Object.assign(window, { release }));
  });
  await tab.page.type("#passphrase", `${PASSPHRASE.slice(0, -1)}\n${PASSPHRASE.at(-1)}\nban`);
  await tab.run(() => window.release());
  await tab.lists("Bank");
  assert.is(await tab.value("#search"), "ban");
});

test("someone who follows only the emergency sheet, in a fresh browser, reads the passwords", async (visit) => {
  const tab = await vaultPage(visit, [BANK]);
  await tab.click("#open-recovery");
  await tab.fill("#current-passphrase", PASSPHRASE);
  await tab.click("#make-recovery");
  await tab.shows("#recovery-key");
  const folder = scratch();
  writeFileSync(join(folder, "copy.html"), await tab.download(() => tab.choose("Download a portable copy")));
  writeFileSync(join(folder, "sheet.pdf"), await tab.page.pdf({ format: "A4" }));
  const printed = execFileSync(toolPath("pdftotext"), [join(folder, "sheet.pdf"), "-"], { encoding: "utf8" });
  assert.is(printed.split("\f").filter((page) => page.trim()).length, 1);
  const sheet = printed.replace(/\s+/g, " ");
  assert.match(sheet, /Recovery key “Key \w{4}” for Vault \w{4}, made .*\d{4}.*The copy is kept here/);
  assert.not.match(sheet, /Bank|hunter|I have kept it/);

  const [key] = /(\w{4}-){6}\w{4}/.exec(sheet.replaceAll(" ", ""));
  const [, box, button] = /into the box “(.+?)”, and choose (\w+)/.exec(sheet);
  const relative = await visit({
    url: pathToFileURL(join(folder, "copy.html")).href,
    ...(isFirefox ? {} : PHONE),
  });
  await relative.choose(box);
  await relative.page.keyboard.type(key);
  await relative.choose(button);
  assert.is(await relative.copyPassword("Bank"), "hunter");
});

test.run();
