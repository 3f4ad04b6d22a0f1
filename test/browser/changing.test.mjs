import * as assert from "uvu/assert";
import { merge } from "../../src/vault/entries/merge.ts";
import { browserSuite } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
import { backupOf, dataOf, edit, NOW, PASSPHRASE, quickCrypto } from "../support/vault.mjs";

const test = browserSuite("changing a password");
const SHOP = { title: "Shop", password: "old one", urls: ["shop.example"] };

async function copied(tab, name) {
  await tab.run(() => document.getElementById("toast").replaceChildren());
  await tab.choose(`Copy ${name}`);
  await tab.says(/ copied/);
  return tab.clipboard();
}

async function assertDistinctButtons(tab) {
  const names = await tab.page.$$eval("#detail button", (buttons) =>
    buttons.map((button) => button.ariaLabel ?? button.textContent),
  );
  assert.equal(names, [...new Set(names)]);
}

test("a new password waits through a reload, and a refused one stays in the history", async (visit) => {
  const tab = await vaultPage(visit, [SHOP]);
  await tab.openEntry("Shop");
  await tab.click("#change-password");
  await tab.shows('#change a[href="https://shop.example"]');
  const refused = await copied(tab, "new password");
  await tab.reload();
  await tab.unlock();
  await tab.openEntry("Shop");
  await tab.says(/change is not finished/);
  await tab.click("#change-password");
  assert.equal([await copied(tab, "old password"), await copied(tab, "new password")], ["old one", refused]);

  await tab.click("#change-refused");
  await tab.says(/What does the site want/);
  assert.is(await copied(tab, "password"), "old one");
  // Key by key, since some of these letters are shortcuts elsewhere.
  await tab.page.type("#change [name=rules]", "maxlength: 10; required: lower;");
  await tab.click("#change-another");
  await tab.shows("#change-worked");
  const taken = await copied(tab, "new password");
  assert.match(taken, /^[a-z]{10}$/);
  await tab.click("#change-worked");
  await tab.hides("#change");
  assert.is(await copied(tab, "password"), taken);

  await tab.choose("History (3)");
  await tab.shows("#detail details .secret");
  assert.is(await copied(tab, "earlier password 1"), "old one");
  assert.is(await copied(tab, "unused new password 3"), refused);
  await assertDistinctButtons(tab);
  await tab.click("#edit-entry");
  await tab.click("#entry-generate");
  assert.match(await tab.value("#entry-password"), /^[a-z]{10}$/, "the entry remembers the rules");
});

test("“It worked” asks first if another tab has replaced the password that was copied", async (visit) => {
  const tab = await vaultPage(visit, [SHOP]);
  await tab.openEntry("Shop");
  await tab.click("#change-password");
  const first = await copied(tab, "new password");
  const other = await (await visit({ beside: tab })).unlock();
  await other.openEntry("Shop");
  await other.choose("Password options for this site");
  await other.click("#change-another");
  await other.says(/Here is another/);
  const second = await copied(other, "new password");
  assert.is.not(second, first);

  await tab.page.bringToFront();
  await tab.says(/History \(1\)/);
  await tab.click("#change-worked");
  await tab.says(/Which password did the site take/);
  await tab.choose("Cancel");
  assert.is(await copied(tab, "password"), "old one");
  await tab.confirm("#change-worked");
  await tab.hides("#change");
  assert.is(await copied(tab, "password"), second);
});

test("a change that was broken off starts again from the options that the site wanted", async (visit) => {
  const tab = await vaultPage(visit, [SHOP]);
  await tab.openEntry("Shop");
  await tab.click("#change-password");
  await tab.click("#change-refused");
  await tab.fill("#change [type=number][name=length]", "10");
  await tab.click("#change-another");
  await tab.choose("Stop changing");
  await tab.hides("#change");
  await tab.lock();
  await tab.unlock();
  await tab.openEntry("Shop");
  await tab.click("#change-password");
  assert.is((await copied(tab, "new password")).length, 10);
});

test("sharing warns of a waiting password, and one pasted into the editor is not called old", async (visit) => {
  const tab = await vaultPage(visit, [SHOP]);
  await tab.openEntry("Shop");
  await tab.click("#change-password");
  const password = await copied(tab, "new password");
  await tab.click("#share-entry");
  await tab.says(/not finished in “Shop”. The file will not hold the new password/);
  await tab.choose("Close");
  await tab.edit("Shop", { password });
  await tab.says(/History \(1\)/);
  assert.not.match(await tab.text("#change"), /Copy old password/);
  await tab.click("#change-refused");
  await tab.says(/The refused password is still saved as this entry's password/);
});

test("a conflict names its devices and its buttons apart, and notes can both be kept", async (visit) => {
  const devices = { a: { name: "Laptop", at: 1 }, b: { name: "Phone", at: 1 } };
  const base = { ...dataOf(SHOP), devices };
  const on = (deviceId, now) =>
    edit({ ...base, deviceId }, "id0", { password: `by ${deviceId}`, notes: `note ${deviceId}` }, now);
  const data = await merge(on("a", NOW + 1), on("b", NOW + 2));
  const tab = await visit();
  await tab.preview(await backupOf(await quickCrypto.create({ passphrase: PASSPHRASE }, data)));
  await tab.confirmImport();
  await tab.openEntry("Shop");
  await tab.says(/on Phone\s+Keep password 1[\s\S]*on Laptop\s+Keep password 2/);
  await assertDistinctButtons(tab);
  await tab.choose("Keep both");
  await tab.says(/note a\n\nnote b/);
  await tab.choose("Keep password 2");
  assert.is(await copied(tab, "password"), "by a");
});

test.run();
