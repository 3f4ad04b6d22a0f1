import * as assert from "uvu/assert";
import { faultsAfter } from "../support/access.mjs";
import { serveAtLocalhost } from "../support/authenticators.mjs";
import { browserSuite } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE } from "../support/tab.mjs";
import { backupOf, quickCrypto, RICH, vaultOf } from "../support/vault.mjs";

const test = browserSuite("access");
const AWKWARD = [
  RICH,
  { title: "W".repeat(300), password: "letmein", tags: ["T".repeat(200)] },
  { title: "שלום עולם 👨‍👩‍👧‍👦", password: "x".repeat(128) },
  { title: "Passport", kind: "identity", expires: "2020-03-01" },
];

for (const viewport of [
  { width: 1280, height: 800 },
  { width: 320, height: 640 },
]) {
  test(`axe finds nothing and nothing overflows, in any view or dialog, at ${viewport.width} pixels`, async (visit) => {
    const faults = [];
    let tab = await visit({ viewport });
    const check = async (view, ...steps) => faults.push(...(await faultsAfter(tab, view, steps)));
    const close = () => tab.escape();
    const isNarrow = viewport.width < 700;
    const backToList = () => isNarrow && tab.choose("← All entries");
    const view = (name) => () => isNarrow && tab.choose(name);
    await check("first visit", "More options", "How this protects you", () => tab.fill("#length", "128"));
    await check("errors", () => tab.fill("#length", "1"), "#create-vault");
    await check(
      "a site's rules",
      () => tab.fill("#rules", "maxlength: 16; required: [!#§]; allowed: lower"),
      "#recipe .symbol-keys button",
    );
    const words = Buffer.from(Array.from({ length: 1000 }, (_, n) => `mø${n}`).join("\n"), "latin1");
    await check(
      "passphrase mode",
      "#mode-passphrase",
      () => tab.upload("#word-file", words),
      () => tab.says(/Loaded/),
    );
    await check(
      "shortcuts",
      () => tab.page.focus("#theme"),
      isNarrow ? () => tab.press("?") : "#open-shortcuts",
      () => tab.shows("#shortcut-list"),
    );
    await check(
      "copy by hand",
      close,
      () => tab.run(() => delete Navigator.prototype.clipboard),
      "#copy-generated",
    );
    await check("recent secrets", close);
    tab = await vaultPage(visit, [], { viewport });
    await check("empty vault");
    tab = await vaultPage(visit, AWKWARD, { viewport });
    await check("list");
    await check("selecting", "#select", "Select all");
    await check("tagging", "Tag");
    await check("safety", close, "#select", "#next-step");
    await check("generator", view("Generator"), "#copy-generated");
    await view("Vault")();
    await check("long entry", () => tab.openEntry("W".repeat(200)));
    await check("entry", backToList, () => tab.openEntry(RICH.title), "Show password");
    await check("large type", "Show password in large characters");
    await check("editor", close, "Edit", "Password options for this site", "#entry-generate");
    await check("question", "#cancel-entry");
    await check("history", "Cancel", () => tab.save({}), "History (1)");
    await check("health", backToList, "Health", () => tab.says(/Weak: /));
    await check("health's filter", "2 weak");
    await check(
      "health's note",
      () => tab.openEntry("W".repeat(200)),
      () => tab.shows("#health-note"),
    );
    await check("guided change", "#change-password", () => tab.shows("#change-worked"));
    await check(
      "refused",
      "#change-refused",
      () => tab.shows("#change-another"),
      () =>
        // Until the form's end is in view, its buttons float over whichever controls lie there.
        tab.page.$eval("#change details summary", (end) => end.scrollIntoView({ block: "center" })),
    );
    await check("a card's form", "Not now", "Edit", () => tab.page.select("#entry-kind", "card"));
    await tab.save({ kind: "login" });
    await backToList();
    await check("empty trash", "Trash");
    await check("settings", "#open-settings");
    await check(
      "recovery key",
      () => tab.fill("#current-passphrase", PASSPHRASE),
      "#make-recovery",
      () => tab.shows("#recovery-key"),
    );
    await check("export", close, view("More"), "#open-export", "#export-csv");
    await check(
      "columns",
      close,
      () => tab.pick("a,b\nc,d"),
      () => tab.shows("#import-columns"),
    );
    const backup = await backupOf(await vaultOf({ title: "Other" }));
    await check(
      "backup's passphrase",
      close,
      () => tab.pick(backup),
      () => tab.shows("#import-secret"),
    );
    await check(
      "merge",
      close,
      () => tab.preview(backup),
      "Edited on both sides, and kept until you choose: 1",
    );
    await check("after import", () => tab.confirmImport());
    await check("conflict", view("Vault"), "All", async () => {
      await tab.openEntry((await tab.titles()).find((title) => [RICH.title, "Other"].includes(title)));
      await tab.says(/changed in two places/);
    });
    await backToList();
    await check("locked", () => tab.lock());
    await check("forgot", "#forgot");
    assert.equal(faults, []);
  });

  test(`the same holds for devices, touch, QR codes and sharing, at ${viewport.width} pixels`, async (visit) => {
    const faults = [];
    const tab = await visit({ viewport, url: await serveAtLocalhost() });
    const check = async (view, ...steps) => faults.push(...(await faultsAfter(tab, view, steps)));
    const close = () => tab.escape();
    const view = (name) => () => viewport.width < 700 && tab.choose(name);
    const vault = await vaultOf(RICH);
    const rival = await backupOf(await quickCrypto.rekey(vault, PASSPHRASE, OTHER_PASSPHRASE));
    await check("having a vault", "#have-vault", "On another device");
    await close();
    await tab.preview(await backupOf(await quickCrypto.rekey(vault, PASSPHRASE, PASSPHRASE)));
    await tab.confirmImport();
    await check(
      "a QR code",
      () => tab.openEntry(RICH.title),
      "#show-qr",
      "#ask-confirm",
      () => tab.shows("#qr-frame"),
    );
    await check("sharing", close, "#share-entry", () => tab.shows("#share-passphrase"));
    await check(
      "adding a device",
      close,
      view("← All entries"),
      view("More"),
      "#add-device",
      "A phone, a tablet, Firefox or Safari",
    );
    await check("touch", close, view("Vault"), "#open-settings", "#enable-passkey", () =>
      tab.shows("#passkey-passphrase"),
    );
    await check("two passphrases", close, close, () => tab.preview(rival, OTHER_PASSPHRASE), "#keep-ours");
    assert.equal(faults, []);
  });
}

test("on a small phone, the secret, its strength and Copy are on the first screen", async (visit) => {
  const tab = await visit({ viewport: { width: 360, height: 640 } });
  const bottoms = await tab.page.$$eval("#generated, #strength, #copy-generated", (parts) =>
    parts.map((part) => part.getBoundingClientRect().bottom),
  );
  assert.equal(
    bottoms.map((bottom) => bottom > 0 && bottom < 640),
    [true, true, true],
  );
});

test("a message never covers a control", async (visit) => {
  for (const viewport of [
    { width: 360, height: 640 },
    { width: 1280, height: 640 },
  ]) {
    const tab = await vaultPage(visit, [{ title: "Shop", password: "weak" }], { viewport });
    await tab.copyPassword("Shop");
    await tab.choose("Health");
    await tab.choose("Fix Shop");
    await tab.click("#change-refused");
    await tab.says(/Your password stays/);
    await tab.click("#edit-entry");
    const [message, page, save] = await tab.run(() =>
      ["#messages", "main", "#save-entry"].map((query) =>
        document.querySelector(query).getBoundingClientRect().toJSON(),
      ),
    );
    assert.ok(message.height > 0 && save.height > 0 && save.bottom <= page.bottom);
    assert.ok(page.bottom <= message.top && message.bottom <= viewport.height, `at ${viewport.width} pixels`);
  }
});

test("no secret sits in a live region, and the theme switch is kept in the vault", async (visit) => {
  const tab = await vaultPage(visit, [RICH]);
  await tab.openEntry(RICH.title);
  assert.equal(
    await tab.page.$$eval(".secret", (secrets) => [
      ...new Set(
        secrets.map((secret) => !!secret.closest("[aria-live], [role=status], [role=alert], output")),
      ),
    ]),
    [false],
  );
  const background = () => tab.run(() => getComputedStyle(document.documentElement).backgroundColor);
  const system = await background();
  await tab.click("#theme");
  const chosen = await background();
  await tab.click("#lock");
  await tab.state("locked");
  await tab.reload();
  assert.is(await background(), system);
  await tab.unlock();
  assert.equal([await background(), chosen === system], [chosen, false]);
});

test.run();
