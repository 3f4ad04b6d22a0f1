import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as assert from "uvu/assert";
import { browserSuite, builtPage, downloads, FILE_URL, launch, scratch, serve } from "../support/browser.mjs";
import { NOTHING_STORED, PASSPHRASE, Tab } from "../support/tab.mjs";
import { fixture } from "../support/vault.mjs";

const test = browserSuite("journeys");

function saveAsFile(bytes) {
  const path = join(scratch(), "saved.html");
  writeFileSync(path, bytes);
  return pathToFileURL(path).href;
}

async function inProfile(userDataDir, url, work) {
  const browser = await launch({ userDataDir });
  try {
    const tab = await Tab.open(browser, { url, downloads });
    const result = await work(tab);
    assert.equal(tab.faults, []);
    return result;
  } finally {
    await browser.close();
  }
}

async function generateSaveRestartCopy(url) {
  const profile = scratch();
  const secret = await inProfile(profile, url, async (tab) => {
    const generated = await tab.text("#generated");
    await tab.click("#save-generated");
    await tab.create();
    await tab.save({ title: "My bank" });
    assert.is.not(await tab.text("#generated"), generated);
    return generated;
  });
  return inProfile(profile, url, async (tab) => {
    await tab.unlock();
    assert.is(await tab.copyPassword("My bank"), secret);
    const stored = JSON.stringify(await tab.storage());
    assert.match(stored, '"kdf":"Argon2id","memory":65536');
    for (const plain of [secret, "My bank", PASSPHRASE])
      assert.not(stored.includes(JSON.stringify(plain).slice(1, -1)));
    assert.ok(Number(/"iterations":(\d+)/.exec(stored)[1]) >= 3);
    return tab.download("#download-page");
  });
}

test("generate, save, restart the browser and copy: from a server, then from the downloaded file", async () => {
  const server = await serve();
  const downloaded = await generateSaveRestartCopy(server.url);
  server.close();
  assert.equal(server.requests, ["/", "/"]);
  assert.ok(downloaded.equals(builtPage()));
  assert.ok((await generateSaveRestartCopy(saveAsFile(downloaded))).equals(builtPage()));
});

test("Ctrl+S gives the built file, whatever is on screen", async (visit) => {
  const tab = await (await visit()).create();
  await tab.click("#save-generated");
  await tab.click("#open-settings");
  assert.ok((await tab.download(() => tab.withControl("s"))).equals(builtPage()));
  const inRussian = () =>
    dispatchEvent(new KeyboardEvent("keydown", { key: "ы", code: "KeyS", ctrlKey: true }));
  assert.ok((await tab.download(() => tab.run(inRussian))).equals(builtPage()));
});

test("a copy of the page as it stood, as the Save menu makes, starts clean and works", async (visit) => {
  const tab = await (await visit()).create();
  await tab.add({ title: "Private title", password: "hunter" });
  await tab.choose("Show password");
  await tab.click("#open-settings");
  await tab.choose("Show: Current passphrase");
  // Chromium's Save menu also empties every <template>.
  const saved = await tab.run(
    () => `<!DOCTYPE html>${document.documentElement.outerHTML.replace(/<template.*?<\/template>/gs, "")}`,
  );
  assert.match(saved, "hunter");
  const copy = await visit({ url: saveAsFile(saved) });
  // The policy refuses the saved rows' style attributes, before the page removes them.
  copy.faults = copy.faults.filter((fault) => !/style-src/.test(fault));
  assert.not.match(await copy.everything(), /Private title|hunter/);
  const shapeOf = async (page) => [
    (await page.visibleText()).replace(/Generator\n+.*/, ""),
    (await page.page.$$("button, [type=password]")).length,
  ];
  assert.equal(await shapeOf(copy), await shapeOf(await visit()));
  await copy.create();
  await copy.add({ title: "Works" });
  assert.not.match(String(await copy.download("#export-portable")), /Private title|>hunter|>Works/);
});

test("a backup, made locked or unlocked, restores in another browser only once confirmed", async (visit) => {
  const tab = await (await visit()).create();
  await tab.add({ title: "Mail", password: "pw one" });
  await tab.says(/No backup has been downloaded/);
  const backups = [await tab.download("#export-backup")];
  await tab.says(/A backup was last downloaded [^,]*, \d+, [^,]*, if the browser kept it/);
  await tab.lock();
  backups.push(await tab.download("#export-backup"));
  for (const backup of backups) {
    const other = await visit();
    assert.not.match(await other.visibleText(), /moved or renamed/);
    await other.click("#have-vault");
    await other.says(/moved or renamed/);
    await other.choose("Close");
    await other.preview(backup);
    assert.equal(await other.storage(), NOTHING_STORED);
    await other.confirmImport();
    assert.is(await other.copyPassword("Mail"), "pw one");
    await other.says(/No backup has been downloaded/);
  }
});

test("a portable vault opens read-only, stores nothing, and can be kept or imported", async (visit) => {
  const tab = await (await visit()).create();
  await tab.add({ title: "</script><b>x", password: "pw two" });
  const portable = await tab.download("#export-portable");
  assert.is(String(portable).replace(/(id="portable-vault">)[^<]+/, "$1"), String(builtPage()));
  const away = await (await visit({ url: saveAsFile(portable) })).unlock();
  assert.is(await away.copyPassword("</script><b>x"), "pw two");
  await away.openEntry("</script><b>x");
  assert.not.match(await away.visibleText(), /\b(Add|Edit|Delete|Import(?! and export)|Save in the vault)\b/);
  assert.ok((await away.download("#download-page")).equals(builtPage()));
  assert.equal(await away.storage(), NOTHING_STORED);
  await away.click("#keep-portable");
  await away.fill("#import-secret", PASSPHRASE);
  await away.click("#import-confirm");
  await away.hides("#import-secret");
  await away.confirmImport();
  await away.add({ title: "Now writable" });
  // Keeping the same file again must not put it in the place of the newer vault.
  await away.reload();
  await away.click("#keep-portable");
  await away.fill("#import-secret", PASSPHRASE);
  await away.click("#import-confirm");
  await away.says(/Merging keeps the work/);
  await away.confirmImport();
  await away.lists("</script><b>x", "Now writable");

  const importer = await visit();
  await importer.preview(String(portable).replace("<body>", "<body><script>document.title = 'ran'</script>"));
  await importer.confirmImport();
  assert.equal([await importer.titles(), await importer.page.title()], [["</script><b>x"], "SecurePass"]);
});

test("markup planted in the stored record stays data in a portable vault", async (visit) => {
  const tab = await (await visit()).create();
  await tab.lock();
  await tab.tamper(0, (header) => ({ ...header, planted: "</script><p id=planted>" }));
  const away = await visit({ url: saveAsFile(await tab.download("#export-portable")) });
  assert.is(await away.page.$("#planted"), null);
  await away.unlock();
});

test("the original app's vaults upgrade from localStorage, and its backups restore", async (visit) => {
  for (const name of ["plain", "decomposed"]) {
    const { passphrase, entries } = JSON.parse(fixture(`v1/${name}.expected.json`));
    const titles = entries.map(({ nickname }) => nickname || "Untitled").sort();
    const plant = (page) =>
      page.run(
        (text) => localStorage.setItem("securepass:vault:default", text),
        fixture(`v1/${name}.localstorage.json`),
      );
    const tab = await visit({ url: FILE_URL });
    await plant(tab);
    await tab.reload();
    await tab.tryUnlock("not the passphrase");
    await tab.says(/Wrong passphrase/);
    assert.equal((await tab.storage()).databases, {});
    await tab.unlock(passphrase);
    assert.equal((await tab.storage()).local, {});
    // As if the browser had died between the upgrade and the removal of the old record.
    await plant(tab);
    await tab.reload();
    await tab.unlock(passphrase);
    assert.equal([await tab.titles(), (await tab.storage()).local], [titles, {}]);
    assert.is(await tab.copyPassword(entries[0].nickname), entries[0].password);

    const other = await visit();
    await other.preview(fixture(`v1/${name}.backup.json`), passphrase);
    await other.confirmImport();
    await other.lists(...titles);
  }
  const empty = await visit();
  await empty.run(
    (text) => localStorage.setItem("securepass:vault:default", text),
    fixture("v1/empty.localstorage.json"),
  );
  await empty.reload();
  await empty.create();
  assert.equal((await empty.storage()).local, {});
});

test.run();
