import * as assert from "uvu/assert";
import { parseTotp, totpCode } from "../../src/insight/totp.ts";
import { browserSuite } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
import { PASSPHRASE, until } from "../support/tab.mjs";
import { RICH } from "../support/vault.mjs";

const test = browserSuite("entries");

test("a short, weak or mistyped passphrase makes no vault; a suggested one does", async (visit) => {
  const tab = await visit();
  for (const [first, second, reason] of [
    ["short", "short", /Use 12 characters/],
    ["Password1234!", "Password1234!", /too weak: it is built on/],
    [PASSPHRASE, "other", /do not match/],
  ]) {
    await tab.fill("#new-passphrase", first);
    await tab.fill("#confirm-passphrase", second);
    await tab.click("#create-vault");
    await tab.says(reason);
  }
  await tab.click("#suggest-passphrase");
  const suggested = await tab.value("#new-passphrase");
  assert.is(await tab.text("#suggestion"), suggested);
  await tab.create(suggested);
  assert.not((await tab.everything()).includes(suggested));
  await tab.lock();
  await tab.tryUnlock(PASSPHRASE);
  await tab.says(/Wrong passphrase/);
});

test("an entry is written in full, shown as text, and its secrets only when revealed", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.click("#new-entry");
  await tab.click("#add-field");
  for (const text of ["Door", "4711 code", " "])
    await tab.page.keyboard.type(text).then(() => tab.press("Tab"));
  await tab.click("#entry-favourite");
  await tab.fill("#entry-totp", "not a key!");
  await tab.click("#save-entry");
  await tab.says(/key is not usable/);
  const urls = "https://a.test/x\njavascript:alert(1)\nhttps://me:inurl@b.test";
  await tab.save({
    title: "<img src=x>",
    username: "me",
    password: " hunter ",
    urls,
    notes: " n\n",
    tags: "a, b",
    totp: "jbsw y3dp",
  });
  assert.not.match(await tab.everything(), /hunter|4711|jbsw|inurl/);
  assert.equal(
    await tab.page.$$eval("#vault a, #vault img", (links) => links.map((link) => [link.href, link.rel])),
    [["https://a.test/x", "noopener noreferrer"]],
  );
  await tab.choose("Show door");
  await tab.says(/4711 code/);
  await tab.says(/\d{6}\s+\d+ s left/);
  const earliest = await totpCode(parseTotp("JBSWY3DP"), Date.now());
  await tab.choose("Copy one-time code");
  await tab.says(/One-time code copied/);
  assert.ok([earliest, await totpCode(parseTotp("JBSWY3DP"), Date.now())].includes(await tab.clipboard()));
  assert.is(await tab.copyPassword("<img src=x>"), " hunter ");
});

test("an edit leaves untouched values exact, and history restores", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Key", password: "two\nlines" }]);
  await tab.openEntry("Key");
  await tab.choose("Edit");
  await tab.save({ title: "Renamed" });
  assert.is(await tab.copyPassword("Renamed"), "two\nlines");
  await tab.choose("History (1)");
  await tab.says(/Title changed .*Before:\s+Title\s+Key/);
  await tab.choose("Use this again: earlier title 1");
  await tab.lists("Key");
  await tab.says(/History \(2\)/);
});

test("typing during a save stays in the editor, and typing that was taken back leaves no draft", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.click("#new-entry");
  await tab.fill("#entry-title", "first");
  await tab.run(() => {
    document.getElementById("save-entry").click();
    const title = document.getElementById("entry-title");
    title.value = "first and more";
    title.dispatchEvent(new Event("input", { bubbles: true }));
  });
  await tab.lists("first");
  await tab.save({});
  await tab.lists("first and more");
  await tab.choose("Edit");
  await tab.fill("#entry-title", "abandoned");
  await tab.lock();
  await tab.unlock();
  await tab.fill("#entry-title", "first and more");
  await tab.lock();
  await tab.unlock();
  assert.not(await tab.isShown("#editor"));
});

test("an entry remembers its recipe, and the vault its usual one", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.click("#mode-pin");
  await tab.fill("#length", "9");
  await tab.click("#save-generated");
  await tab.save({ title: "Phone" });
  await tab.click("#mode-passphrase");
  await tab.click("#keep-recipe");
  await tab.says(/from now on/);
  await tab.reload();
  const onScreen = await tab.text("#generated");
  await tab.unlock();
  assert.is(await tab.text("#generated"), onScreen, "someone may be reading it out");
  await tab.click("#generate");
  assert.is(await tab.text("#entropy"), "77.5");
  await tab.openEntry("Phone");
  await tab.choose("Edit");
  await tab.click("#entry-generate");
  assert.match(await tab.value("#entry-password"), /^\d{9}$/);
  await tab.click("#cancel-entry");
  await tab.says(/Discard your changes/);
});

test("delete goes to the trash, with undo; deleting for good asks first", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Old" }]);
  await tab.openEntry("Old");
  await tab.choose("Delete");
  await tab.lists();
  await tab.choose("Undo");
  await tab.openEntry("Old");
  await tab.choose("Delete");
  await tab.lists();
  await tab.choose("Trash");
  await tab.openEntry("Old");
  await tab.choose("Delete for good");
  await tab.choose("Cancel");
  await tab.lists("Old");
  await tab.choose("Delete for good");
  await tab.click("#ask-confirm");
  await tab.says(/The trash is empty/);
});

test("search, filters and the health view with its fix", async (visit) => {
  const tab = await vaultPage(visit, [
    { title: "Café", password: "Summer2024!", tags: ["fun"] },
    { title: "Mail", password: PASSPHRASE, favourite: true, notes: "near the cafe" },
    { title: "Shop", password: PASSPHRASE },
  ]);
  await tab.fill("#search", "CAFE");
  await tab.lists("Café", "Mail");
  await tab.fill("#search", "");
  await tab.page.select("#tag-filter", "fun");
  await tab.lists("Café");
  await tab.page.select("#tag-filter", "");
  await tab.choose("Favourites");
  await tab.lists("Mail");
  await tab.choose("Health");
  await tab.says(/Weak: it is built on/);
  await tab.choose("Fix Shop");
  await tab.shows("#change-worked");
  assert.equal(
    (await tab.titles()).sort(),
    ["Café", "Mail", "Shop"],
    "it counts until the site takes the new one",
  );
  await tab.click("#change-worked");
  await tab.lists("Café");
});

test("the keyboard does the daily jobs, through a list that draws only what is in view", async (visit) => {
  const many = Array.from({ length: 500 }, (_, n) => ({
    title: `Site ${1000 + n}`,
    username: `user${n}`,
    password: `pw${n}`,
  }));
  const tab = await vaultPage(visit, [...many, { ...RICH, title: "Zed" }]);
  const copied = async (key, name) => {
    await tab.press(key);
    await tab.says(new RegExp(`${name} copied`));
    const text = await tab.clipboard();
    await tab.page.focus("#entries .opener[tabindex='0']");
    return text;
  };
  assert.ok((await tab.titles()).length < 40);
  assert.is(await tab.focused(), "search");
  for (const key of ["ArrowDown", "End", "ArrowUp", "k"]) await tab.press(key);
  assert.equal(
    await tab.run(() =>
      ["posinset", "setsize"].map((name) =>
        document.activeElement.parentElement.getAttribute(`aria-${name}`),
      ),
    ),
    ["499", "501"],
  );
  assert.equal([await copied("c", "Password"), await copied("u", "Username")], ["pw498", "user498"]);
  await tab.page.keyboard.type("szed\n");
  await until(
    () => "focus on the row",
    async () => (await tab.focused()).includes("Zed"),
  );
  assert.match(await copied("t", "One-time code"), /^\d{8}$/);
  await tab.press("?");
  await tab.says(/Copy one-time code/);
  await tab.press("Escape");
  assert.match(await tab.focused(), "Zed");
  const secret = await tab.text("#generated");
  await tab.press("g");
  assert.is.not(await tab.text("#generated"), secret);
  await tab.press("n");
  await tab.shows("#editor");
  await tab.page.keyboard.type("Zed two\n");
  await tab.lists("Zed", "Zed two");
  await tab.press("l");
  await tab.state("locked");
  assert.is(await tab.focused(), "passphrase");
});

test.run();
