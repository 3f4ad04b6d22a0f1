// The secret that was used is the secret that is saved.
import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import { movableClock, vaultPage } from "../support/pages.mjs";
import { NOTHING_STORED, until } from "../support/tab.mjs";

const test = browserSuite("saving the secret that was used");

async function copyGenerated(tab) {
  await tab.click("#copy-generated");
  await tab.says(/(Password|Passphrase) copied/);
  return tab.text("#generated");
}

async function copyRecent(tab, place) {
  await tab.run(() => document.getElementById("toast").replaceChildren());
  await tab.click(`#recent li:nth-child(${place}) [aria-label^="Copy "]`);
  await tab.says(/copied/);
  return tab.clipboard();
}

const hasRecent = (tab, count) =>
  until(tab.visibleText, async () => (await tab.page.$$("#recent li")).length === count);

test("what is saved is the secret at the click, and a generated passphrase leaves screen, list and clipboard", async (visit) => {
  const tab = await visit();
  const forSite = await copyGenerated(tab);
  await tab.click("#save-generated");
  await tab.says(/Your secret is kept for you/);
  await tab.click("#mode-passphrase");
  const passphrase = await copyGenerated(tab);
  await hasRecent(tab, 2);
  await tab.create(passphrase);
  await tab.shows("#editor");
  assert.is(await tab.value("#entry-password"), forSite);
  await hasRecent(tab, 1);
  await tab.save({ title: "Site" });
  await tab.lock();
  await until(tab.visibleText, async () => (await tab.clipboard()) === "");
  const page = await tab.everything();
  assert.equal([page.includes(passphrase), await tab.text("#recent")], [false, ""]);
  assert.is.not(await tab.text("#generated"), passphrase);
  await tab.unlock(passphrase);
  await hasRecent(tab, 1);
  assert.equal([await tab.copyPassword("Site"), await copyRecent(tab, 1)], [forSite, forSite]);
});

test("a password that was copied and then saved is cleared from the clipboard", async (visit) => {
  const tab = await vaultPage(visit, [], { before: movableClock });
  const secret = await copyGenerated(tab);
  await tab.click("#save-generated");
  await tab.save({ title: "Site" });
  await tab.shows("#clear-clipboard");
  assert.is(await tab.clipboard(), secret);
  await tab.run(() => window.skip(31_000));
  await tab.click("#generate");
  await tab.says(/Clipboard cleared/);
  assert.is(await tab.clipboard(), "");
});

test("only typing and Generate change the editor's password, and Generate can be undone", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Other", password: "not this one" }]);
  await tab.click("#new-entry");
  await tab.page.type("#entry-password", "typed by hand");
  await tab.press("Tab");
  await tab.page.keyboard.type("github.com");
  await tab.choose("Password options for this site");
  await tab.click("#entry-recipe [value=pin]");
  await tab.fill("#entry-recipe [type=number][name=length]", "9");
  assert.is(await tab.value("#entry-password"), "typed by hand");
  assert.not.match(await tab.visibleText(), /copied/);
  for (const _ of [1, 2]) await tab.click("#entry-generate");
  assert.match(await tab.value("#entry-password"), /^\d{9}$/);
  for (const _ of [1, 2]) await tab.click("#undo-generate");
  await tab.save({ title: "Typed" });
  assert.is(await tab.copyPassword("Typed"), "typed by hand");
  await hasRecent(tab, 2);
});

test("a generated secret is a stored draft at once, without waiting for the clock's tick", async (visit) => {
  const tab = await vaultPage(visit, [], { before: () => Object.assign(window, { setInterval: () => 0 }) });
  const secret = await tab.text("#generated");
  await tab.click("#save-generated");
  await tab.says(/kept in your vault/);
  await (await visit({ beside: tab })).unlock().then(async (other) => {
    await other.shows("#editor");
    assert.is(await other.value("#entry-password"), secret);
  });
});

test("recent secrets live in memory without a vault, and in the vault with one", async (visit) => {
  const tab = await visit();
  const first = await copyGenerated(tab);
  await tab.click("#generate");
  assert.equal([await copyRecent(tab, 1), await tab.storage()], [first, NOTHING_STORED]);
  assert.not((await tab.text("#recent")).includes(first));
  await tab.create();
  const second = await copyGenerated(tab);
  await tab.says(/kept in your vault/);
  await tab.reload();
  await hasRecent(tab, 0);
  await tab.unlock();
  assert.equal([await copyRecent(tab, 1), await copyRecent(tab, 2)], [second, first]);
  await tab.click('#recent li:last-child [aria-label^="Save "]');
  await tab.save({ title: "From the list" });
  assert.is(await tab.copyPassword("From the list"), first);
  await tab.confirm('#recent li:first-child [aria-label^="Clear "]');
  await hasRecent(tab, 1);
  await tab.confirm("#clear-recent");
  await tab.hides("#recent");
  await tab.lock();
  await tab.unlock();
  await hasRecent(tab, 0);
});

test.run();
