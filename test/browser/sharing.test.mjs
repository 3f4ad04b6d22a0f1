import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as assert from "uvu/assert";
import { browserSuite, scratch } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";

const test = browserSuite("sharing");

async function share(tab) {
  await tab.shows("#share-passphrase");
  const passphrase = await tab.text("#share-passphrase");
  const file = await tab.download("#share-confirm");
  await tab.choose("Close");
  assert.not.match(await tab.everything(), passphrase);
  return { file, passphrase };
}

test("a shared entry opens by itself, imports, and is updated by a later share of several", async (visit) => {
  const sender = await vaultPage(visit, [
    { title: "Bank", password: "first password" },
    { title: "Diary", password: "mine alone" },
    { title: "Films", password: "ours" },
  ]);
  await sender.openEntry("Bank");
  await sender.click("#share-entry");
  const first = await share(sender);

  const path = join(scratch(), "shared.html");
  writeFileSync(path, first.file);
  const reader = await (await visit({ url: pathToFileURL(path).href })).unlock(first.passphrase);
  await reader.lists("Bank");

  const partner = await vaultPage(visit);
  await partner.add({ title: "Own" });
  await partner.preview(first.file, first.passphrase);
  await partner.confirmImport();
  await partner.lists("Bank", "Own");

  await sender.page.bringToFront();
  await sender.edit("Bank", { password: "second password" });
  await sender.click("#select");
  const rows = await sender.page.$$("#entries .opener");
  for (const title of ["Bank", "Films"]) await rows[(await sender.titles()).indexOf(title)].click();
  await (await sender.page.$("#bulk ::-p-text(Share)")).click();
  const second = await share(sender);
  assert.is.not(second.passphrase, first.passphrase);

  await partner.page.bringToFront();
  await partner.preview(second.file, second.passphrase);
  await partner.confirmImport();
  await partner.lists("Bank", "Films", "Own");
  await partner.openEntry("Bank");
  assert.not.match(await partner.visibleText(), /two places/);
  assert.is(await partner.copyPassword("Bank"), "second password");
});

test.run();
