import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import { movableClock, vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE } from "../support/tab.mjs";
import { backupOf, dataOf, fixture, quickCrypto, vaultOf } from "../support/vault.mjs";

const test = browserSuite("merging in the page");
const THREE = ["A", "B", "C"].map((title) => ({ title, password: `old ${title}` }));

/** Two browsers with copies of one vault. The second one's clock is an hour fast. */
async function twoDevices(visit) {
  const one = await vaultPage(visit, THREE);
  const two = await visit({ before: `(${movableClock})(); window.skip(3_600_000)` });
  await two.preview(await backupFrom(one));
  await two.page.bringToFront();
  await two.confirmImport();
  return [one, two];
}

async function backupFrom(tab) {
  await tab.page.bringToFront();
  return tab.download("#export-backup");
}

/** Up to the preview. A file under the same key asks for no passphrase. */
async function carry(from, to) {
  const backup = await backupFrom(from);
  await to.page.bringToFront();
  await to.pick(backup);
  await to.says(/Merging keeps/);
}

async function trash(tab, title) {
  await tab.openEntry(title);
  await tab.choose("Delete");
  await tab.says(/Moved 1 entry to the trash/);
}

test("different fields both survive; one field, or an edit and a deletion, wait for a choice", async (visit) => {
  const [one, two] = await twoDevices(visit);
  await two.openEntry("A");
  await two.choose("Favourite");
  await two.edit("B", { password: "two's" });
  await trash(two, "C");
  await one.page.bringToFront();
  for (const title of "ABC") await one.edit(title, { password: `new ${title}` });
  await carry(two, one);
  await one.says(/Edited on both sides.*: 2/);
  await one.confirmImport();
  await one.says(/★ A\s+password\s+B\s+B\s+In conflict\s+password\s+C\s+C\s+In conflict/);
  assert.is(await one.copyPassword("A"), "new A");
  await one.openEntry("C");
  await one.says(/deleted in one place and edited in another/);
  await one.click("#detail .pair > :first-child [data-writes] button");
  await one.hides("#detail .pair");
  await one.openEntry("B");
  await one.click("#detail .pair > :last-child [data-writes] button");
  await one.hides("#detail .pair");
  await carry(one, two);
  await two.confirmImport();
  await two.lists("A", "B", "C");
  assert.not.match(await two.visibleText(), /In conflict/);
  assert.is(await two.copyPassword("B"), "new B");
});

test("Replace and Undo count, use the trash, and can be undone; what was deleted for good is only offered", async (visit) => {
  const tab = await vaultPage(visit, THREE);
  const old = await tab.download("#export-backup");
  await tab.edit("A", { password: "new A" });
  await tab.add({ title: "Newer" });
  await trash(tab, "C");
  await tab.choose("Trash");
  await tab.confirm("#empty-trash");
  await tab.says(/The trash is empty/);
  await tab.choose("All");
  await tab.pick(old);
  await tab.says(/deleted for good here: 1/);
  await tab.click("#import-mode summary");
  await tab.click("#import-replace");
  await tab.says(/Changed: 1\s+Moved to the trash: 1/);
  assert.not.match(await tab.text("#import-confirm"), /Replace/);
  await tab.choose("Replace");
  await tab.lists("A", "B");
  await tab.reload();
  await tab.unlock();
  await tab.click("#undo-import");
  await tab.says(/moves 0 entries to the trash, and changes 2 entries back/);
  await tab.click("#ask-confirm");
  await tab.lists("A", "B", "Newer");
  assert.is(await tab.copyPassword("A"), "new A");
  await tab.confirm("#undo-import");
  await tab.lists("A", "B");
  await tab.pick(old);
  await tab.click("#import-bring-back");
  await tab.says(/Added: 1/);
  await tab.confirmImport();
  assert.is(await tab.copyPassword("C"), "old C");
});

test("a newer export updates the login, and the older one then reverts nothing", async (visit) => {
  const tab = await vaultPage(visit);
  const week = (password) => `name,url,username,password\nLibrary,https://library.example/,mira,${password}`;
  await tab.pick(week("Old-Heron-41"));
  await tab.confirmImport();
  await tab.pick(week("New-Otter-77"));
  await tab.says(/entry\.\s+Updated.*: 1/);
  await tab.confirmImport();
  await tab.pick(week("Old-Heron-41"));
  await tab.says(/Already in your vault.*: 1/);
  await tab.choose("Cancel");
  await tab.openEntry("Library");
  await tab.choose("History (1)");
  await tab.click('#detail details [aria-label="Show earlier password 1"]');
  await tab.says(/Old-Heron-41/);
  assert.is(await tab.copyPassword("Library"), "New-Otter-77");
});

test("a vault that was set aside outlives imports and restores, until it is discarded by name", async (visit) => {
  const tab = await vaultPage(visit, THREE);
  const unfinished = await tab.text("#generated");
  await tab.click("#save-generated");
  await tab.lock();
  await tab.click("#forgot");
  await tab.choose("Start anew");
  await tab.click("#ask-confirm");
  await tab.create(OTHER_PASSPHRASE);
  await tab.pick("title,password\nD,x");
  await tab.confirmImport();
  await tab.lock();
  await tab.preview(await backupOf(await quickCrypto.create({ passphrase: "third" }, dataOf())), "third");
  await tab.says(/sets the vault in this browser aside/);
  await tab.confirmImport();
  const names = await tab.page.$$eval("#asides h3", (headings) =>
    headings.map(({ textContent }) => textContent),
  );
  assert.equal(
    names.map((name) => /^Vault \w{4}, set aside .*\d/.test(name)),
    [true, true],
  );
  for (const place of [1, 2]) {
    await tab.click(`#asides li:nth-child(${place}) button`);
    await tab.fill("#import-secret", PASSPHRASE);
    await tab.press("Enter");
    await tab.says(/Wrong passphrase|It adds entries/);
    if (await tab.isShown("#import-secret")) await tab.choose("Cancel");
    else await tab.confirmImport();
  }
  await tab.lists("A", "B", "C");
  await tab.click("#resume-draft");
  assert.is(await tab.value("#entry-password"), unfinished);
  await tab.click("#asides li:first-child button:last-child");
  assert.match(await tab.text("#ask-text"), names[0]);
  await tab.click("#ask-confirm");
  await tab.hides("#asides li:nth-child(2)");
  assert.is(await tab.text("#asides h3"), names[1]);
});

test("several files of one vault come in together", async (visit) => {
  const vault = await vaultOf(...THREE);
  const [tab, ...copies] = [await visit(), await visit(), await visit()];
  const files = [];
  for (const [place, copy] of copies.entries()) {
    await copy.page.bringToFront();
    await copy.preview(await backupOf(vault));
    await copy.confirmImport();
    await copy.add({ title: `From ${place}` });
    files.push(await copy.download("#export-backup"));
  }
  await tab.page.bringToFront();
  await tab.preview(await backupOf(vault));
  await tab.confirmImport();
  await tab.pick(...files);
  await tab.says(/Added: 2/);
  await tab.confirmImport();
  await tab.lists("A", "B", "C", "From 0", "From 1");
});

test("a version 2 vault upgrades, is offered Argon2id, keeps its recovery key, and can switch back", async (visit) => {
  const { passphrase, recoveryKey } = JSON.parse(fixture("v2/expected.json"));
  const tab = await visit();
  await tab.run((text) => localStorage.setItem("securepass:vault:default", text), fixture("v2/backup.json"));
  await tab.reload();
  await tab.unlock(passphrase);
  await tab.says(/was upgraded/);
  const titles = await tab.titles();
  await tab.click("#open-kdf");
  await tab.fill("#current-passphrase", passphrase);
  await tab.press("Enter");
  await tab.says(/now has the stronger protection/);
  const slotsNow = async () =>
    JSON.parse(await tab.download("#export-backup")).slots.map(({ kdf, kind }) => kdf ?? kind);
  assert.equal(await slotsNow(), ["Argon2id", "PBKDF2-SHA-256"]);
  await tab.lock();
  await tab.unlock(recoveryKey);
  await tab.click("#open-settings");
  await tab.fill("#current-passphrase", passphrase);
  await tab.choose("Advanced");
  await tab.choose("Switch to PBKDF2");
  await tab.hides("#settings-dialog");
  assert.equal(await slotsNow(), ["PBKDF2-SHA-256", "PBKDF2-SHA-256", "recovery-key"]);
  await tab.pick(fixture("v2/portable.html"));
  await tab.says(/No entry will change/);
  assert.equal([titles.length, await tab.titles()], [2, titles]);
});

test("without WebAssembly a new vault uses PBKDF2, and an Argon2 vault opens after a warning", async (visit) => {
  const options = { before: () => delete window.WebAssembly };
  const fresh = await (await visit(options)).create();
  assert.is(JSON.parse(await fresh.download("#export-backup")).slots[0].kdf, "PBKDF2-SHA-256");
  const tab = await vaultPage(visit, THREE, options);
  await tab.lock();
  await tab.says(/WebAssembly is off.*minutes/);
});

test.run();
