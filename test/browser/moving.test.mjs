import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import {
  BITWARDEN,
  KEEPASS,
  ONE_PASSWORD,
  protectedBitwarden,
  readBriefly,
  zip,
} from "../support/exports.mjs";
import { vaultPage } from "../support/pages.mjs";
import { PASSPHRASE } from "../support/tab.mjs";

const test = browserSuite("moving in and out");

test("a file picked before there is a vault is previewed once there is, and adds nothing twice", async (visit) => {
  const tab = await visit();
  const file = zip({ "export.data": ONE_PASSWORD, "files/a__b.pdf": "x" });
  await tab.pick(file);
  await tab.choose("Continue");
  await tab.create();
  await tab.says(/New: 2\s+Already in your vault.*: 0\s+Left out\. Attachments \(1\)/);
  await tab.confirmImport();
  await tab.says(/delete the file that you imported/);
  await tab.lists("Door", "Mail");
  await tab.pick(file);
  await tab.says(/New: 0\s+Already in your vault.*: 2/);
});

test("a dropped file and a protected Bitwarden export import", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.run((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "misnamed.txt"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, KEEPASS);
  await tab.confirmImport();
  await tab.preview(JSON.stringify(protectedBitwarden(BITWARDEN, "pw")), "pw");
  await tab.confirmImport();
  await tab.lists("A & <B>", "Power", "Untitled");
  await tab.click("#discard-earlier");
  await tab.click("#ask-confirm");
  await tab.hides("#earlier");
});

test("the user assigns unknown columns, and decides on LastPass's entities", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.pick("Bank;hunter\nMail;other");
  await tab.says(/Say what each one holds/);
  assert.not.match(await tab.everything(), /hunter/);
  await tab.page.select("#import-columns label:nth-child(1) select", "title");
  await tab.says(/New: 2/);
  await tab.page.select("#import-columns label:nth-child(2) select", "password");
  await tab.hides("#import-summary .banner");
  await tab.confirmImport();
  assert.is(await tab.copyPassword("Bank"), "hunter");
  await tab.pick("url,password,extra,name,grouping\n,a&amp;b,,Shop,");
  await tab.choose("Turn &amp; back into &");
  await tab.hides("#import-summary .banner");
  await tab.confirmImport();
  assert.is(await tab.copyPassword("Shop"), "a&b");
});

test("a preview that is being worked out again cannot be confirmed, and shows that", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.pick("url,password,extra,name,grouping\n,a&amp;b,,Shop,");
  await tab.says(/New: 1/);
  const isDisabledAtOnce = await tab.run(() => {
    document.getElementById("import-decode").click();
    return document.getElementById("import-confirm").disabled;
  });
  assert.is(isDisabledAtOnce, true);
  await tab.confirmImport();
  assert.is(await tab.copyPassword("Shop"), "a&b");
});

test("an export asks for the passphrase, warns, and makes the user choose about formulas", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Sum", password: "=1+1", tags: ["t"] }]);
  await tab.click("#open-export");
  await tab.says(/not encrypted/);
  await tab.fill("#export-passphrase", "wrong");
  await tab.click("#export-confirm");
  await tab.says(/Wrong passphrase/);
  await tab.fill("#export-passphrase", PASSPHRASE);
  assert.equal(await readBriefly(await tab.download("#export-confirm")), [
    { title: "Sum", password: "=1+1", tags: ["t"] },
  ]);
  for (const [choice, password] of [
    ["#export-exact", "=1+1"],
    ["#export-safe", "'=1+1"],
  ]) {
    await tab.click("#open-export");
    await tab.click("#export-csv");
    await tab.says(/CSV cannot carry/);
    await tab.fill("#export-passphrase", PASSPHRASE);
    await tab.click("#export-confirm");
    await tab.says(/Choose whether/);
    await tab.click(choice);
    assert.equal(await readBriefly(await tab.download("#export-confirm")), [{ title: "Sum", password }]);
  }
});

test.run();
