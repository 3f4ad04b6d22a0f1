// The linked folder, on a real folder. Each origin has its own storage, and so stands for a device.
// Firefox has no folders, so there the files are carried by hand.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { browserSuite, FILE_URL, isFirefox, scratch, serve } from "../support/browser.mjs";
import { vaultWith } from "../support/fake-folder.mjs";
import {
  chooseFolder,
  lastWrites,
  launchTrusting,
  linkFolder,
  openFromFolder,
  openWindow,
  recordIn,
  statusSays,
  upToDate,
  vaultFiles,
} from "../support/folder.mjs";
import { vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, sleep } from "../support/tab.mjs";
import { assert, backupOf, quickCrypto, suite, titlesOf } from "../support/vault.mjs";

const byHand = browserSuite("carrying files by hand");

byHand("three devices end equal by sending files and bringing in several at once", async (visit) => {
  const before = isFirefox ? undefined : "delete window.showDirectoryPicker";
  const first = await vaultPage(visit, [{ title: "Bank" }], { before });
  assert.match(await first.text("#sync-status"), /does not let a page keep a folder/);
  assert.not(await first.isShown("#link-folder"));
  const start = await first.download("#send-file");
  const paths = [];
  for (const title of ["Mail", "Shop"]) {
    const other = await visit({ before });
    await other.preview(start);
    await other.confirmImport();
    await other.add({ title });
    paths.push(join(scratch(), `${title}.txt`));
    writeFileSync(paths.at(-1), await other.download("#send-file"));
  }
  await first.page.bringToFront();
  await (await first.page.$("#get-changes")).uploadFile(...paths);
  await first.says(/Got 2 changes/);
  await first.lists("Bank", "Mail", "Shop");
});

byHand.run();

const linked = suite("the linked folder");
let browser;
let tabs = [];

linked.before(async () => {
  browser = await launchTrusting();
});
linked.after(() => browser.close());

function test(title, body) {
  linked(title, async () => {
    tabs = [];
    await body(scratch()).finally(() => Promise.all(tabs.map(({ page }) => page.close())));
    assert.equal(
      tabs.flatMap(({ faults }) => faults),
      [],
    );
  });
}

async function device(options) {
  tabs.push(await openWindow(browser, { url: (await serve()).url, ...options }));
  return tabs.at(-1);
}

async function deviceWith(title, options) {
  const tab = await device(options);
  await tab.preview(await backupOf(await vaultWith(title)));
  await tab.confirmImport();
  return tab;
}

const titlesIn = async (folder, name) =>
  titlesOf((await quickCrypto.open(recordIn(folder, name), PASSPHRASE)).data);

/** Runs in the page. Writes to the folder wait for `release()`. */
function holdWrites() {
  const released = new Promise((resolve) => Object.assign(window, { release: resolve }));
  const { createWritable } = FileSystemFileHandle.prototype;
  FileSystemFileHandle.prototype.createWritable = function () {
    return released.then(() => createWritable.call(this));
  };
}

test("after site data is cleared, the folder and the passphrase bring everything back", async (folder) => {
  const tab = await deviceWith("Bank");
  assert.match(await tab.text("#next-step"), /folder/);
  await linkFolder(tab, folder);
  const [own] = vaultFiles(folder);
  await tab.run(holdWrites);
  await tab.add({ title: "Mail", password: "a planted secret" });
  assert.is(await tab.text("#sync-status"), "Working…");
  await tab.run(() => window.release());
  await upToDate(tab);
  assert.equal(await titlesIn(folder, own), ["Bank", "Mail"]);
  assert.not.match(readFileSync(join(folder, own), "utf8"), /planted|Mail"/);

  const devtools = await tab.page.createCDPSession();
  await tab.lock();
  const origin = new URL(tab.page.url()).origin;
  await devtools.send("Storage.clearDataForOrigin", { origin, storageTypes: "all" });
  await tab.reload();
  await tab.shows("#create-vault");
  await chooseFolder(tab, folder);
  await tab.tryUnlock(OTHER_PASSPHRASE);
  await tab.says(/Wrong passphrase/);
  await tab.unlock();
  await tab.lists("Bank", "Mail");
  await upToDate(tab);

  await tab.choose("Remove");
  await tab.click("#ask-confirm");
  await tab.says(/The file is deleted/);
  assert.is(vaultFiles(folder).length, 1);
  assert.is.not(vaultFiles(folder)[0], own);
  await tab.click("#unlink-folder");
  await tab.click("#ask-confirm");
  await statusSays(tab, /^Not linked/);
});

test("a file and a server follow each other through edits and a passphrase change", async (folder) => {
  const first = await deviceWith("Bank", { url: FILE_URL });
  await linkFolder(first, folder);
  const second = await device();
  await openFromFolder(second, folder);
  await second.openEntry("Bank");
  await second.click("#edit-entry");
  await second.fill("#entry-notes", "half typed");
  await first.add({ title: "Mail" });
  await second.lists("Bank", "Mail");
  assert.equal([await second.focused(), await second.value("#entry-notes")], ["entry-notes", "half typed"]);
  await second.save({});
  await first.openEntry("Bank");
  await first.says(/half typed/);

  await first.click("#open-settings");
  await first.fill("#current-passphrase", PASSPHRASE);
  for (const id of ["#next-passphrase", "#next-confirm"]) await first.fill(id, OTHER_PASSPHRASE);
  await first.click("#change-passphrase");
  await first.says(
    /securepass-chrome-\S+\.json\s+From Chrome on Linux 2, last changed .* still opens with an earlier passphrase/,
  );
  await statusSays(second, /^Not up to date. Another device changed the passphrase/);
  await second.add({ title: "Shop" });
  await second.click("#sync-key");
  await second.fill("#folder-secret", PASSPHRASE);
  await second.press("Enter");
  await second.says(/Wrong passphrase/);
  await second.fill("#folder-secret", OTHER_PASSPHRASE);
  await second.press("Enter");
  await first.lists("Bank", "Mail", "Shop");
  await upToDate(first);
  assert.not.match(await first.text("#devices"), /earlier passphrase/);

  await upToDate(second);
  await sleep(1200);
  const before = lastWrites(folder);
  await second.reload();
  await second.unlock(OTHER_PASSPHRASE);
  await upToDate(second);
  await sleep(1200);
  assert.equal(lastWrites(folder), before);
});

test("several vaults are asked about, and another vault is merged in", async (folder) => {
  const vaults = [await vaultWith("Home"), await vaultWith("Work")];
  for (const vault of vaults) writeFileSync(join(folder, `${vault.record.id}.json`), await backupOf(vault));
  async function pickWork(tab) {
    const name = `Vault ${vaults[1].record.id.slice(0, 4).toUpperCase()}`;
    await chooseFolder(tab, folder);
    await tab.shows("#folder-choices button");
    await (await tab.page.$(`#folder-choices button::-p-text(${name})`)).click();
  }
  const fresh = await device();
  await pickWork(fresh);
  assert.is(await fresh.focused(), "passphrase");
  await fresh.unlock();
  await fresh.lists("Work");

  const other = await deviceWith("Mine");
  await pickWork(other);
  await other.fill("#folder-secret", PASSPHRASE);
  await other.click("#folder-confirm");
  await other.lists("Mine", "Work");
  await fresh.lists("Mine", "Work");

  await other.lock();
  await chooseFolder(other, folder);
  await other.says(/This browser's vault will be set aside/);
});

/** Runs in the page. As in the real browser, the permission lapses at each load and is given only in a gesture. */
function lapsingPermission() {
  let state = sessionStorage.answer ? "prompt" : "granted";
  FileSystemHandle.prototype.queryPermission = async () => state;
  FileSystemHandle.prototype.requestPermission = async () => {
    if (["submit", "click"].includes(window.event?.type)) state = sessionStorage.answer;
    return state;
  };
}

test("the status tells of a refused permission, a missing folder and a bad file, in two tabs", async (folder) => {
  const tab = await deviceWith("Bank", { before: lapsingPermission });
  await linkFolder(tab, folder);
  const [own] = vaultFiles(folder);
  const answer = (state) => tab.run((given) => sessionStorage.setItem("answer", given), state);
  await answer("prompt");
  await tab.reload();
  await tab.unlock();
  await statusSays(tab, /^Not up to date. The browser needs your permission/);
  await tab.add({ title: "Mail" });
  await answer("granted");
  await tab.click("#sync-allow");
  await upToDate(tab);
  await tab.reload();
  await tab.unlock();
  await upToDate(tab);

  const twin = await device({ url: tab.page.url() });
  await twin.unlock();
  renameSync(folder, `${folder}-away`);
  await statusSays(tab, /^Not up to date. The folder is missing/);
  await Promise.all([tab.add({ title: "Shop" }), twin.add({ title: "Toll" })]);
  writeFileSync(
    join(`${folder}-away`, "half.json"),
    readFileSync(join(`${folder}-away`, own)).subarray(0, 400),
  );
  renameSync(`${folder}-away`, folder);
  for (const each of [tab, twin]) await statusSays(each, /^Needs a look. 1 file there is not merged/);
  assert.match(await tab.text("#devices"), /half.*Damaged or still syncing/);
  assert.match(await tab.text("#next-step"), /^1 file in the folder is not merged/);
  await tab.choose("Leave alone half.json");
  for (const each of [tab, twin]) await upToDate(each);
  assert.equal(vaultFiles(folder), [own]);
  assert.equal(await titlesIn(folder, own), ["Bank", "Mail", "Shop", "Toll"]);
});

if (!isFirefox) linked.run();
