import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
import { RICH } from "../support/vault.mjs";

const test = browserSuite("kinds and the editor");

const namedFields = (tab) =>
  tab.page.$$eval("#entry-named input", (boxes) =>
    boxes.map((box) => [box.labels[0].textContent, box.value, getComputedStyle(box).webkitTextSecurity]),
  );

test("a card is typed into labelled fields, and its number and code stay masked", async (visit) => {
  const tab = await vaultPage(visit);
  await tab.click("#new-entry");
  await tab.page.select("#entry-kind", "card");
  assert.not(await tab.isShown("#entry-password"));
  await tab.page.focus("#entry-title");
  // The empty texts stand for the buttons that show a masked value.
  for (const text of ["Visa", "4111111111111111", "", "08/31", "737", "", "Mira"])
    await tab.page.keyboard.type(text).then(() => tab.press("Tab"));
  assert.equal((await namedFields(tab)).slice(0, 4), [
    ["Card number", "4111111111111111", "disc"],
    ["Expiry", "08/31", "none"],
    ["Security code", "737", "disc"],
    ["Name on card", "Mira", "none"],
  ]);
  await tab.press("Enter");
  await tab.says(/Card number\s+•+\s+Expiry\s+08\/31\s+Security code\s+•+\s+Name on card\s+Mira/);
  assert.not.match(await tab.everything(), /41111111|>737</);
  assert.not(await tab.isShown("#change-password"));
  await tab.choose("Copy card number");
  await tab.says(/Card number copied/);
  assert.is(await tab.clipboard(), "4111111111111111");
});

test("changing the kind hides no value and changes none, and an old imported card reads as a card", async (visit) => {
  const imported = { cardholderName: "Mira", number: "4111111111111111", expMonth: "8", expYear: "2031" };
  const fields = Object.entries(imported).map(([name, value]) => ({ name, value, hidden: false }));
  const tab = await vaultPage(visit, [RICH, { title: "Visa", fields }]);
  await tab.openEntry(RICH.title);
  await tab.click("#edit-entry");
  for (const kind of ["card", "wifi", "note", "identity", "login"]) {
    await tab.page.select("#entry-kind", kind);
    for (const field of ["username", "password", "urls", "totp"])
      assert.ok(await tab.isShown(`#entry-${field}`));
    assert.match(await tab.everything(), /0042[\s\S]*line one\nline two/);
  }
  await tab.press("Escape");
  await tab.hides("#editor");
  await tab.edit(RICH.title, { kind: "note", expires: "2031-08-31" });
  await tab.says(/Expires\s+Aug 31, 2031[\s\S]*Note\. Created[\s\S]*History \(2\)/);
  await tab.openEntry("Visa");
  await tab.says(/Card number\s+•+\s+Expiry\s+08\/2031\s+Name on card\s+Mira/);
  await tab.click("#edit-entry");
  assert.is(await tab.value("#entry-kind"), "card");
});

test("the editor rates what it generated, offers a password that fits, and leads to an error", async (visit) => {
  const tab = await vaultPage(visit, [], { viewport: { width: 360, height: 500 } });
  await tab.click("#new-entry");
  await tab.click("#entry-generate");
  assert.is(await tab.text("#entry-strength"), "Very strong.");
  await tab.choose("Password options for this site");
  await tab.fill("#entry-recipe [type=number][name=length]", "12");
  await tab.says(/does not fit the options\. It has 20 characters, not 12/);
  await tab.click("#generate-fitting");
  assert.is((await tab.value("#entry-password")).length, 12);
  assert.not.match(await tab.visibleText(), /does not fit|recipe/i);
  await tab.fill("#entry-totp", "234567");
  await tab.says(/too short to be a setup key/);
  await tab.fill("#entry-totp", "not a key!");
  await tab.fill("#entry-title", "Films");
  // Firefox scrolls to a changed field at its next frame, which no person's Enter would outrun.
  await tab.drawn();
  await tab.press("Enter");
  await tab.says(/key is not usable/);
  const isOnTop = (field) => {
    const { x, y, height } = field.getBoundingClientRect();
    return document.elementFromPoint(x + 20, y + height / 2) === field;
  };
  assert.equal([await tab.focused(), await tab.page.$eval("#entry-totp", isOnTop)], ["entry-totp", true]);
  await tab.press("Escape");
  await tab.says(/Discard your changes/);
  await tab.press("Escape");
  await tab.hides("#ask-dialog");
  await tab.save({ totp: "", urls: "www.netflix.com" });
  await tab.shows('#detail a[href="https://www.netflix.com"]');
});

test("a card says when its expiry cannot be read", async (visit) => {
  const card = (title, value) => ({
    title,
    kind: "card",
    fields: [{ name: "Expiry", value, hidden: false }],
  });
  const tab = await vaultPage(visit, [card("Mistyped", "13/40"), card("Right", "1240")]);
  await tab.openEntry("Mistyped");
  await tab.says(/Health cannot read this card's expiry/);
  await tab.openEntry("Right");
  await tab.says(/1240/);
  assert.not.match(await tab.text("#detail"), /cannot read/);
});

test.run();
