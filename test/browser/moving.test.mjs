import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import {
  BITWARDEN,
  KEEPASS,
  ONE_PASSWORD,
  protectedBitwarden,
  readBriefly,
  SECRET,
  sample,
  zip,
} from "../support/exports.mjs";
import { byKdbxweb, credentials, kdbxweb } from "../support/kdbx.mjs";
import { vaultPage } from "../support/pages.mjs";
import { PASSPHRASE } from "../support/tab.mjs";

const test = browserSuite("moving in and out");

test("a file picked before there is a vault is previewed once there is, and adds nothing twice", async (visit) => {
  const tab = await visit();
  const file = zip({ "export.data": ONE_PASSWORD, "files/a__b.pdf": "x" });
  await tab.pick(file);
  await tab.choose("Continue");
  await tab.create();
  await tab.says(/New: 2\s+Left out\. Attachments \(1\)/);
  await tab.confirmImport();
  await tab.says(/Some of the file was left out, so keep it/);
  assert.not.match(await tab.visibleText(), /delete the file/);
  await tab.lists("Door", "Mail");
  await tab.pick(file);
  await tab.says(/entries\.\s+Already in your vault.*: 2/);
});

test("the preview turns an update into an addition, and names the entries that lose something", async (visit) => {
  const tab = await vaultPage(visit);
  const fileWith = (password) => `name,url,username,password\nPanel,https://host.example,admin,${password}`;
  await tab.pick(fileWith("Heron-41"));
  await tab.confirmImport();
  await tab.pick(fileWith("Otter-77"));
  await tab.says(/entry\.\s+Updated.*: 1\s+Panel \(admin\)\s+Changes: password/);
  await tab.choose("Keep mine, and add this as a new entry");
  await tab.says(/New: 1\s+Of those, added beside.*: 1\s+Updated.*: 0/);
  assert.match(await tab.focused(), /^import-add-/);
  await tab.confirmImport();
  await tab.lists("Panel", "Panel");
  await tab.pick(BITWARDEN);
  await tab.says(/Passkeys \(1\).*\s+Entries that lose something: 1\s+Power/);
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
  await tab.click("#export-xml");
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

test("a file without a password is no plain success, and deleting is advised only when all came in", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.pick("title,username\nShop,mira");
  await tab.choose("Import without passwords");
  await tab.says(/No password was found in the file, so keep it/);
  await tab.pick("title,password\nBank,Heron-41");
  await tab.confirmImport();
  await tab.says(/Imported 1 entry.*Now delete the file/);
});

test("text that is not UTF-8 gets a choice of encoding, and pasted code links import", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.pick(sample("windows-1250.csv"));
  await tab.shows("#import-encoding");
  assert.not.match(await tab.everything(), /-41-/);
  await tab.page.select("#import-encoding", "windows-1250");
  await tab.choose("Show sample values");
  await tab.says(/Żółw-41-łąka/);
  await tab.confirmImport();
  await tab.says(/Imported 1/);
  assert.is(await tab.copyPassword((await tab.titles())[0]), "Żółw-41-łąka");
  await tab.click("#paste-links");
  await tab.fill(
    "#ask-input",
    ["One", "Two"].map((name) => `otpauth://totp/${name}:me?secret=${SECRET}`).join("\n"),
  );
  await tab.press("Enter");
  await tab.says(/New: 2/);
});

test("a KeePass database comes in with its key file, and goes out under the passphrase", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Mine", password: "Otter-77" }]);
  const keyFile = Buffer.from("any file may be a key");
  await tab.pick(Buffer.from(await byKdbxweb({ kdf: "Argon2d", password: "pw", keyFile })));
  await tab.fill("#import-secret", "pw");
  await tab.click("#import-confirm");
  await tab.shows("#import-form .error:not(:empty)");
  await tab.upload("#import-key-file", keyFile);
  await tab.click("#import-confirm");
  await tab.hides("#import-secret");
  await tab.confirmImport();
  await tab.says(/Imported [1-9]/);
  assert.not.match(await tab.visibleText(), /not encrypted/);
  await tab.click("#open-export");
  await tab.says(/Recommended/);
  await tab.fill("#export-passphrase", PASSPHRASE);
  const bytes = new Uint8Array(await tab.download("#export-confirm"));
  const database = await kdbxweb.Kdbx.load(bytes.buffer, credentials(PASSPHRASE));
  const mine = [...database.getDefaultGroup().allEntries()].find(
    ({ fields }) => fields.get("Title") === "Mine",
  );
  assert.is(mine.fields.get("Password").getText(), "Otter-77");
});

test.run();
