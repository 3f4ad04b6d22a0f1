import * as assert from "uvu/assert";
import { browserSuite, isFirefox, serve } from "../support/browser.mjs";
import { movableClock, vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, sleep } from "../support/tab.mjs";
import { backupOf, RICH, vaultOf } from "../support/vault.mjs";

const test = browserSuite("keeping secrets");
const MAIL = { title: "Mail", password: "hunter" };
const skip = (tab, ms) => tab.run((by) => window.skip(by), ms);

test("a lock leaves nothing of the vault in the page, whatever was open", async (visit) => {
  const tab = await vaultPage(visit, [{ ...RICH, title: "Zebra", password: "hunter", tags: ["zebratag"] }], {
    before: movableClock,
  });
  await tab.fill("#search", "zebra");
  await tab.openEntry("Zebra");
  await tab.choose("Show password");
  await tab.choose("Edit");
  await tab.pick("title,password\nZebra import,hunter");
  await tab.choose("Columns");
  await tab.choose("Show sample values");
  await tab.says(/password: hunter/);
  await skip(tab, 301_000);
  await tab.state("locked");
  await tab.says(/locked itself/);
  assert.not.match(await tab.everything(), /zebra|hunter|example\.org|0042|JBSWY|data-id|gravel/i);
});

test("after a sleep the first click finds the vault locked, and the half-written entry comes back", async (visit) => {
  const tab = await vaultPage(visit, [MAIL], { before: movableClock });
  await tab.click("#open-settings");
  await tab.fill("#lock-minutes", "1");
  await tab.says(/Setting saved/);
  await tab.press("Escape");
  const generated = await tab.text("#generated");
  await tab.click("#save-generated");
  await tab.fill("#entry-notes", "half-written");
  const rows = await tab.run(() => {
    window.skip(61_000);
    document.body.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    return document.querySelectorAll("[data-id]").length;
  });
  assert.is(rows, 0);
  await tab.state("locked");
  assert.is.not(await tab.text("#generated"), generated);
  assert.not.match((await tab.everything()) + JSON.stringify(await tab.storage()), /half-written/);
  await tab.reload();
  await tab.unlock();
  assert.equal(
    [await tab.value("#entry-notes"), await tab.value("#entry-password")],
    ["half-written", generated],
  );
  await tab.save({ title: "Done" });
  await tab.run(() => dispatchEvent(new Event("pagehide")));
  await tab.state("locked");
  await tab.unlock();
  assert.not(await tab.isShown("#editor"));
});

test("undo and redo on the locked page bring back nothing that was typed", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.lock();
  await tab.page.keyboard.type(`${PASSPHRASE}\n`);
  await tab.click("#new-entry");
  await tab.page.type("#entry-password", "hunter");
  await tab.lock();
  for (const key of [..."zzzzzzyyyyyy"]) {
    await tab.withControl(key);
    assert.not.match(await tab.everything(), /gravel|hunter/);
  }
});

test("neither an opened backup nor a typed passphrase waits for a passer-by", async (visit) => {
  const tab = await vaultPage(visit, [], { before: movableClock });
  await tab.lock();
  await tab.preview(await backupOf(await vaultOf(MAIL)));
  await skip(tab, 301_000);
  await tab.hides("#import-dialog");
  await tab.fill("#passphrase", PASSPHRASE);
  await tab.run(() => dispatchEvent(new Event("pagehide")));
  assert.is(await tab.value("#passphrase"), "");
});

test("a secret that was generated but not saved outlives a lock", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.click("#copy-generated");
  const generated = await tab.text("#generated");
  await tab.lock();
  assert.is(await tab.text("#generated"), generated);
});

test("the clipboard is cleared across a lock, and a refused clear is tried again, not claimed", async (visit) => {
  const tab = await vaultPage(visit, [MAIL], { before: movableClock });
  await tab.copyPassword("Mail");
  await tab.lock();
  await skip(tab, 20_000);
  await tab.click("#generate");
  assert.is(await tab.clipboard(), "hunter");
  await tab.run(() => {
    navigator.clipboard.writeText = () => Promise.reject(new DOMException("no gesture", "NotAllowedError"));
    window.skip(11_000);
  });
  await sleep(1200);
  assert.is(await tab.clipboard(), "hunter");
  assert.not.match(await tab.visibleText(), /Clipboard cleared/);
  await tab.run(() => delete navigator.clipboard.writeText);
  await tab.click("#generate");
  await tab.says(/Clipboard cleared/);
  assert.is(await tab.clipboard(), "");
});

test("every field keeps its text from spell-check, translation and autofill, and Caps Lock is warned of", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.click("#new-entry");
  await tab.click("#add-field");
  const settings = await tab.page.$$eval("textarea, input:not([type=checkbox], [type=hidden])", (fields) =>
    fields.map((field) =>
      ["spellcheck", "translate", "autocorrect", "autocomplete"]
        .map((name) => field.getAttribute(name))
        .join(),
    ),
  );
  assert.equal([...new Set(settings)].sort(), ["false,no,off,off", "false,no,off,one-time-code"]);
  await tab.page.$eval("#entry-password", (field) =>
    field.dispatchEvent(new KeyboardEvent("keydown", { key: "A", modifierCapsLock: true })),
  );
  await tab.says(/Caps Lock is on/);
});

test("a recovery key opens the vault and sets a new passphrase, until it is removed", async (visit) => {
  const server = await serve();
  const tab = await vaultPage(visit, [MAIL], { url: server.url });
  async function takeKey() {
    await tab.shows("#recovery-key");
    await tab.says(/keeps working when you change it/);
    const key = await tab.text("#recovery-key");
    await tab.choose("I have kept it");
    return key;
  }
  async function recover(key) {
    await tab.fill("#recover-key", key);
    for (const id of ["#recover-passphrase", "#recover-confirm"]) await tab.fill(id, PASSPHRASE);
    await tab.choose("Open and set the new passphrase");
  }
  await tab.click("#open-settings");
  await tab.fill("#current-passphrase", PASSPHRASE);
  await tab.click("#make-recovery");
  const firstKey = await takeKey();
  await tab.pick("title,password\nImported,x");
  await tab.confirmImport();
  const oldSlots = (await tab.storage()).databases.securepass[0].flatMap((row) => row?.slots ?? []);

  await tab.click("#open-settings");
  for (const id of ["#next-passphrase", "#next-confirm"]) await tab.fill(id, OTHER_PASSPHRASE);
  await tab.fill("#current-passphrase", "wrong");
  await tab.click("#change-passphrase");
  await tab.says(/Wrong passphrase/);
  await tab.fill("#current-passphrase", PASSPHRASE);
  await tab.click("#change-passphrase");
  await tab.says(/an old one still opens with the old passphrase/);
  const { databases } = await tab.storage();
  const headers = Object.values(databases).map(([rows]) => rows.find((row) => row?.slots));
  assert.equal(headers, Array(isFirefox ? 1 : 2).fill(headers[0]), "the spare copy has the new slots too");
  const stored = JSON.stringify(databases);
  assert.equal(
    oldSlots.map(({ key }) => stored.includes(key)),
    [false, false],
  );
  for (const plain of ["hunter", firstKey, OTHER_PASSPHRASE])
    assert.not((stored + (await tab.everything())).includes(plain), plain);
  assert.not.match(stored, /Imported/);

  await tab.lock();
  await tab.click("#forgot");
  await recover("0".repeat(28));
  await tab.says(/not this vault's recovery key/);
  await recover(firstKey.toLowerCase().replaceAll("-", " "));
  await tab.says(/Your recovery key still works/);
  await tab.click("#recovery-keys button");
  await tab.fill("#current-passphrase", PASSPHRASE);
  await tab.press("Enter");
  await tab.says(/Removed\. Old backups/);
  await tab.lock();
  await tab.tryUnlock(firstKey);
  await tab.says(/not this vault's recovery key/);
  await tab.unlock();
  await tab.lists("Imported", "Mail");
  assert.equal(server.requests, ["/", "/"]);
});

test("an unexpected error locks and clears the page", async (visit) => {
  const tab = await vaultPage(visit, [MAIL]);
  await tab.openEntry("Mail");
  await tab.choose("Show password");
  await tab.run(() => {
    const { abs } = Math;
    Math.abs = () => {
      Math.abs = abs;
      throw new Error("planted in a guard of the machine");
    };
  });
  await tab.says(/unexpected error and locked itself/);
  assert.not.match(await tab.everything(), /Mail|hunter/);
});

test.run();
