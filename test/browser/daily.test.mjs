// The visit of someone who comes back, on a desktop and on a phone.
import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
import { PASSPHRASE, until } from "../support/tab.mjs";
import { backupOf, vaultOf } from "../support/vault.mjs";

const test = browserSuite("the daily visit");
const PHONE = { viewport: { width: 360, height: 640 } };
const MANY = Array.from({ length: 180 }, (_, number) => ({
  title: `Site ${100 + number}`,
  username: `user${number}`,
  password: `pw ${number}`,
  urls: [`https://site${number}.example`],
  tags: ["imported"],
  totp: "JBSWY3DPEHPK3PXP",
}));

const hasFocus = (tab, pattern) => until(tab.focused, async () => pattern.test(await tab.focused()));

/** A key as another layout or an input method sends it. True if the page took it. */
const sendKey = (tab, key) =>
  tab.run(
    (init) =>
      !document.activeElement.dispatchEvent(
        new KeyboardEvent("keydown", { bubbles: true, cancelable: true, ...init }),
      ),
    key,
  );

test("passphrase, Enter, a few letters, Enter and c copy a password, on a Russian layout too", async (visit) => {
  const tab = await vaultPage(visit, MANY);
  await tab.reload();
  await hasFocus(tab, /^passphrase$/);
  await tab.page.keyboard.type(`${PASSPHRASE}\n`);
  await tab.says(/180 entries/);
  await tab.page.keyboard.type("te 142");
  for (const key of ["ArrowDown", "Escape"]) await sendKey(tab, { key, isComposing: true });
  assert.ok(await sendKey(tab, { key: "Enter", keyCode: 229, isComposing: true }), "Enter does not submit");
  assert.equal([await tab.focused(), await tab.value("#search")], ["search", "te 142"]);
  await tab.page.keyboard.type("\nc");
  await tab.says(/Password copied/);
  await sendKey(tab, { key: "г", code: "KeyU" });
  await tab.says(/Username copied/);
  assert.is(await tab.clipboard(), "user42");
  await tab.fill("#search", "https://login.site7.example:8443/account?next=%2F");
  await tab.lists("Site 107");
});

test("a vault that takes several turns to index does not look empty meanwhile", async (visit) => {
  const tab = await (await visit()).create();
  const rows = Array.from({ length: 10_001 }, (_, number) => `Site ${number},user,pw ${number}`);
  await tab.pick(`title,username,password\n${rows.join("\n")}`);
  await tab.confirmImport();
  await tab.reload();
  await tab.run(() => {
    new MutationObserver(() => {
      if (document.body.dataset.state !== "unlocked") return;
      const controls = [...document.querySelectorAll("#list-pane :is(button, select, li)")];
      window.shownAtFirst ??= controls.filter((control) => control.checkVisibility()).map(({ id }) => id);
    }).observe(document.body, { attributeFilter: ["data-state"] });
  });
  await tab.unlock();
  await tab.says(/10,001 entries/);
  assert.equal(await tab.run(() => window.shownAtFirst), []);
});

test("a backup's preview says how many of its entries are in the trash", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Bank" }, { title: "Mail" }]);
  await tab.openEntry("Mail");
  await tab.choose("Delete");
  await tab.lists("Bank");
  const backup = await tab.download(() => tab.click("#export-backup"));
  const fresh = await visit();
  await fresh.preview(backup);
  await fresh.says(/holds 2 entries, counting 1 in the trash\./);
});

test("on a phone, seven rows show, only the list scrolls, and Back leaves an entry", async (visit) => {
  const tab = await vaultPage(visit, MANY, PHONE);
  await tab.says(/180 entries/);
  const address = tab.page.url();
  const [rows, scrolls] = await tab.run(() => {
    const { bottom } = document.getElementById("scroller").getBoundingClientRect();
    const whole = [...document.querySelectorAll("#entries li")].filter(
      (row) => row.getBoundingClientRect().bottom <= Math.min(bottom, innerHeight),
    );
    const boxes = [...document.querySelectorAll("html, main, #vault, #scroller")];
    return [whole.length, boxes.filter((box) => box.scrollHeight > box.clientHeight).map(({ id }) => id)];
  });
  assert.ok(rows >= 7, `${rows} rows`);
  assert.equal(scrolls, ["scroller"]);
  await tab.choose("Copy username for Site 101");
  await tab.says(/Username copied/);
  assert.is(await tab.clipboard(), "user1");
  await tab.choose("Copy one-time code for Site 101");
  await tab.says(/One-time code copied/);

  const goBack = () => tab.run(() => history.back());
  await tab.openEntry("Site 101");
  assert.equal(
    [await tab.isShown("#entries"), tab.page.url(), await tab.page.title()],
    [false, address, "SecurePass"],
  );
  assert.is(await tab.run(() => history.state), null);
  await tab.choose("Show password in large characters");
  assert.equal(await tab.page.$$eval("#large li", (places) => places.map((place) => place.textContent)), [
    ..."pw␣1",
  ]);
  await tab.choose("Close");
  await goBack();
  await tab.shows("#entries");
  await tab.click("#new-entry");
  await tab.fill("#entry-title", "Unsaved");
  await goBack();
  await tab.says(/Discard your changes/);
  await tab.choose("Cancel");
  await tab.save({});
  await tab.choose("← All entries");
  await tab.choose("Generator");
  await tab.click("#save-generated");
  await tab.shows("#editor");
  assert.is(tab.page.url(), address);
});

test("several entries are tagged, deleted and put back, with Undo; a tag is renamed", async (visit) => {
  const tab = await vaultPage(visit, MANY);
  await tab.fill("#search", "user17");
  await tab.click("#select");
  await tab.choose("Select all");
  await tab.says(/11 of 11 entries/);
  await tab.click("#entries li:first-child input");
  await tab.choose("Tag");
  await tab.page.keyboard.type("old\n");
  await tab.says(/Tagged 10 entries/);
  await tab.choose("Delete");
  await tab.lists("Site 117");
  await tab.choose("Undo");
  await tab.says(/Undone for 10 entries/);
  await tab.choose("Delete");
  await tab.lists("Site 117");
  await tab.choose("Trash");
  await tab.choose("Put back");
  await tab.says(/Put 10 entries back/);
  await tab.click("#select");
  await tab.choose("All");
  await tab.fill("#search", "");
  await tab.page.select("#tag-filter", "old");
  await tab.click("#rename-tag");
  await tab.fill("#ask-input", "archive");
  await tab.press("Enter");
  await tab.says(/Renamed the tag in 10 entries/);
  assert.is(await tab.text("#tag-filter"), "All tagsarchiveimported");
  await tab.edit("Site 103", { notes: "touched" });
  await tab.page.select("#order", "changed");
  assert.is((await tab.titles())[0], "Site 103");
});

test("health shows the whole, cuts off no reason, and merges duplicates without losing a value", async (visit) => {
  const shop = { title: "Shop", username: "mira", urls: ["https://shop.example"] };
  const items = [
    { ...shop, password: "Summer2024!", notes: "first" },
    { ...shop, password: "letmein", notes: "second", tags: ["home"] },
    { title: "Forum", password: "Summer2024!" },
    { title: "Bank", password: PASSPHRASE },
  ];
  const tab = await vaultPage(visit, items, { viewport: { width: 320, height: 640 } });
  await tab.choose("Health");
  await tab.says(/2 duplicated\s+1 reused\s+1 fine\s+3 entries to look at/);
  const isCut = (row) => row.querySelector(".opener div").offsetHeight > row.offsetHeight;
  for (const row of await tab.page.$$("#entries li")) assert.not(await row.evaluate(isCut));
  await tab.choose("Merge Shop");
  await tab.says(/Merged into one entry/);
  await tab.hides("#health [data-part=duplicate]");
  await tab.choose("All");
  await tab.openEntry("Shop");
  await tab.click("#detail summary");
  await tab.shows("#detail details .secret");
  for (const reveal of await tab.page.$$('#detail [aria-label*="password"][aria-pressed]'))
    await reveal.click();
  const shown = await tab.text("#detail");
  for (const value of ["Summer2024!", "letmein", "first", "second", "home"]) assert.match(shown, value);
});

test("health groups by password, filters by its legend, warns on the entry and leaves one out", async (visit) => {
  const tab = await vaultPage(visit, [
    { title: "Bank", username: "mira", password: PASSPHRASE },
    { title: "Forum", password: "letmein" },
    { title: "Mail", username: "m@mail.example", password: PASSPHRASE },
    { title: "Passport", kind: "identity", expires: "2020-03-01" },
  ]);
  await tab.choose("Health");
  await tab.says(/Expired.*2020[\s\S]*Same password in 2 entries\s+Bank\s+mira[\s\S]*m@mail.example/);
  await tab.choose("1 weak");
  await tab.lists("Forum");
  await tab.openEntry("Forum");
  assert.match(await tab.text("#health-note"), /Weak: it is built on a common password/);
  await tab.choose("Leave out of Health");
  await tab.lists("Passport", "Bank", "Mail");
  await tab.choose("1 left out");
  await tab.openEntry("Forum");
  await tab.choose("Check it again");
  await tab.says(/1 weak/);
});

test("the first entry opened after an unlock warns of reuse, without a visit to Health", async (visit) => {
  const tab = await vaultPage(visit, [
    { title: "Bank", password: PASSPHRASE },
    { title: "Mail", password: PASSPHRASE },
  ]);
  await tab.lock();
  await tab.unlock();
  await tab.openEntry("Bank");
  await tab.says(/This password is also in 1 other entry/);
  await tab.edit("Mail", { password: "another-long-and-odd-password-7" });
  await tab.openEntry("Bank");
  assert.is(await tab.text("#health-note"), "");
});

test("each kind's row copies what it is kept for, by its button and by c, and kinds filter", async (visit) => {
  const fields = [{ name: "Card number", value: "4111 1111 1111 1111", hidden: true }];
  const tab = await vaultPage(visit, [
    { title: "Alarm", kind: "note", notes: "under the mat" },
    { title: "Shop", password: "old", pending: { text: "new", recipe: null } },
    { title: "Visa", kind: "card", fields },
  ]);
  await tab.says(/Shop\s+Change not finished/);
  await tab.choose("Copy card number for Visa");
  await tab.says(/Card number copied/);
  assert.is(await tab.clipboard(), fields[0].value);
  await tab.page.select("#kind-filter", "note");
  await tab.lists("Alarm");
  await tab.openEntry("Alarm");
  await tab.press("c");
  await tab.says(/Note copied/);
  assert.is(await tab.clipboard(), "under the mat");
});

test("typing after a restore, or with the focus astray, searches; a lock is announced", async (visit) => {
  const tab = await visit();
  await tab.preview(await backupOf(await vaultOf({ title: "Lidl" }, { title: "PayPal" })));
  await tab.confirmImport();
  await hasFocus(tab, /^search$/);
  await tab.page.keyboard.type("paypal");
  await tab.lists("PayPal");
  await tab.run(() => document.activeElement.blur());
  await tab.page.keyboard.type("lidl");
  await tab.lists("Lidl");
  await tab.lock();
  assert.is(await tab.text("#toast"), "Vault locked.");
  await tab.unlock();
  assert.not.match(await tab.text("#toast"), /locked/);
});

test("with the keyboard up, or at 200% zoom, a search shows two results above a message", async (visit) => {
  const tab = await vaultPage(visit, MANY, PHONE);
  await tab.copyPassword("Site 100");
  await tab.fill("#search", "site 1");
  for (const viewport of [
    { width: 360, height: 340 },
    { width: 640, height: 320 },
  ]) {
    await tab.page.setViewport(viewport);
    await tab.choose("Copy password for Site 100");
    await tab.says(/Password copied/);
    const inSight = await tab.run(() => {
      const isInSight = (part) => {
        const { left, top, bottom } = part.getBoundingClientRect();
        return [top + 2, bottom - 2].every((y) => part.contains(document.elementFromPoint(left + 20, y)));
      };
      return [...document.querySelectorAll("#search, #entries li")]
        .filter(isInSight)
        .map((part) => part.tagName);
    });
    assert.equal(inSight.slice(0, 3), ["INPUT", "LI", "LI"], `at ${viewport.width} pixels`);
  }
});

test("a saved entry stays in view whatever the filter, and a double click presses one button", async (visit) => {
  const tab = await vaultPage(visit, MANY);
  await tab.fill("#search", "user42");
  await tab.add({ title: "Bank", password: "just saved" });
  await hasFocus(tab, /^Bank$/);
  await tab.press("c");
  await tab.says(/Password copied/);
  assert.is(await tab.clipboard(), "just saved");
  await tab.click("#edit-entry");
  await tab.page.click("#cancel-entry", { count: 2, delay: 30 });
  await tab.hides("#editor");
  await tab.choose("Favourite");
  await tab.shows("#detail .starred");
  await tab.fill("#search", "bank");
  await tab.lists("Bank");
});

test("an empty vault shows three ways to start, and the next step comes with the first entry", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.shows("#first-steps");
  assert.equal(
    [(await tab.page.$$("#first-steps button")).length, await tab.isShown("#next-step")],
    [3, false],
  );
  await tab.choose("Save a new, generated password");
  await tab.save({ title: "First" });
  await tab.says(/Next step: (keep your vault in a folder|download a backup)/);
  await tab.download("#export-backup");
  await tab.says(/Next step: make a recovery key/);
  await tab.click("#open-recovery");
  await tab.page.keyboard.type(`${PASSPHRASE}\n`);
  await tab.shows("#recovery-key");
});

test("a fix in Health leads on to the next entry that still needs one, and the last stays in view", async (visit) => {
  for (const options of [{}, PHONE]) {
    const pair = ["Bank", "Mail"].map((title) => ({ title, password: PASSPHRASE }));
    const tab = await vaultPage(visit, [...pair, { title: "Shop", password: "dragon" }], options);
    await tab.choose("Health");
    await tab.choose("Fix Bank");
    await tab.click("#change-worked");
    await tab.says(/Next: Shop/);
    assert.equal([await tab.text("#detail h3"), await tab.focused()], ["Shop", "change-password"]);
    await tab.press("Enter");
    await tab.click("#change-worked");
    await tab.lists();
    assert.equal([await tab.isShown("#detail h3"), await tab.text("#detail h3")], [true, "Shop"]);
  }
});

test.run();
