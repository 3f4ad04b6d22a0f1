// Unlock by touch, with virtual authenticators. No real one is involved.
import {
  addAuthenticator,
  BUILT_IN,
  inFirefoxWithAuthenticator,
  SECURITY_KEY,
  serveAtLocalhost,
  WITHOUT_PRF,
} from "../support/authenticators.mjs";
import { browserSuite, isFirefox, serve } from "../support/browser.mjs";
import { movableClock, vaultPage } from "../support/pages.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, until } from "../support/tab.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = browserSuite("unlock by touch");
const DAY = 24 * 3_600_000;

async function hostedVault(visit, kind) {
  const options = { url: await serveAtLocalhost(), before: movableClock };
  const tab = await vaultPage(visit, [{ title: "Bank", password: "hunter" }], options);
  return { tab, authenticator: await addAuthenticator(tab, kind) };
}

async function tryTurningOn(tab, passphrase = PASSPHRASE) {
  await tab.click("#open-settings");
  await tab.click("#enable-passkey");
  await tab.fill("#passkey-passphrase", passphrase);
  await tab.click("#passkey-confirm");
}

async function turnOn(tab) {
  await tryTurningOn(tab);
  await tab.says(/Unlock by touch is on/);
}

async function lockAndTouch(tab) {
  await tab.lock();
  await tab.click("#unlock-passkey");
  await tab.lists("Bank");
}

for (const [name, kind] of Object.entries({
  "a built-in reader": BUILT_IN,
  "a security key": SECURITY_KEY,
})) {
  test(`${name} unlocks through a reload and a new passphrase, is in no backup, and can be removed`, async (visit) => {
    const { tab } = await hostedVault(visit, kind);
    await turnOn(tab);
    await tab.reload();
    await tab.click("#unlock-passkey");
    await tab.lists("Bank");
    assert.match(JSON.stringify(await tab.storage()), /"kind":"passkey"/);
    assert.not.match(String(await tab.download("#export-backup")), /passkey|credentialId|"local"/);
    await tab.click("#open-settings");
    await tab.fill("#current-passphrase", PASSPHRASE);
    for (const id of ["#next-passphrase", "#next-confirm"]) await tab.fill(id, OTHER_PASSPHRASE);
    await tab.click("#change-passphrase");
    await tab.says(/Passphrase changed/);
    await lockAndTouch(tab);
    await tab.click("#open-settings");
    await tab.click("#remove-passkey");
    await tab.says(/Unlock by touch is off/);
    await tab.reload();
    assert.not(await tab.isShown("#unlock-passkey"));
    assert.not.match(JSON.stringify(await tab.storage()), /passkey/);
  });
}

test("it is offered once, takes the passphrase, and asks for that again after 14 days", async (visit) => {
  const { tab, authenticator } = await hostedVault(visit, BUILT_IN);
  await tab.lock();
  await tab.unlock();
  await tab.shows("#touch-offer");
  await tab.reload();
  await tab.unlock();
  await tryTurningOn(tab, "wrong");
  await tab.says(/Wrong passphrase/);
  assert.equal(
    [(await authenticator("getCredentials")).credentials, await tab.isShown("#touch-offer")],
    [[], false],
  );
  await tab.choose("Cancel");
  await turnOn(tab);
  await tab.lock();
  await tab.run((ms) => window.skip(ms), 13 * DAY);
  await tab.click("#unlock-passkey");
  await tab.lists("Bank");
  await tab.run((ms) => window.skip(ms), DAY);
  await tab.says(/asked for every 14 days/);
  assert.not(await tab.isShown("#unlock-passkey"));
  await tab.unlock();
  await lockAndTouch(tab);
});

test("no PRF, a refusal, a deleted passkey and another host each get their message, and lock nobody out", async (visit) => {
  const { tab, authenticator: withoutPrf } = await hostedVault(visit, WITHOUT_PRF);
  await tryTurningOn(tab);
  await tab.says(/it lacks PRF/);
  await tab.choose("Cancel");
  await withoutPrf("removeVirtualAuthenticator");
  const authenticator = await addAuthenticator(tab, BUILT_IN);
  await turnOn(tab);
  for (const fault of [
    () => authenticator("setUserVerified", { isUserVerified: false }),
    () =>
      authenticator("setUserVerified", { isUserVerified: true }).then(() =>
        authenticator("clearCredentials"),
      ),
  ]) {
    await fault();
    await tab.lock();
    await tab.click("#unlock-passkey");
    await tab.says(/cancelled, or the passkey is no longer on this device/);
    await tab.unlock();
  }
  await tab.lock();
  await tab.tamper(0, ({ local, ...header }) => ({
    ...header,
    local: { ...local, slots: [{ ...local.slots[0], host: "old.example" }] },
  }));
  await tab.reload();
  await tab.says(/set up under another host name/);
  await (await tab.unlock()).lists("Bank");
});

test("from a file and at an IP address, Settings says why it is not there", async (visit) => {
  for (const options of [{}, { url: (await serve()).url }]) {
    const tab = await vaultPage(visit, [], options);
    await tab.click("#open-settings");
    await tab.says(/only on a page with a host name/);
    assert.not(await tab.isShown("#enable-passkey"));
    const reopened = await tab.run(() => {
      for (const query of ["#settings-dialog [data-close]", "#open-settings"])
        document.querySelector(query).click();
      return document.getElementById("touch-status").textContent;
    });
    assert.match(reopened, /only on a page with a host name/);
  }
});

// Firefox has its virtual authenticator only under Marionette, which cannot share a browser with Puppeteer.
const inFirefox = suite("unlock by touch in Firefox");

inFirefox("it is turned on, and unlocks after a reload", () =>
  inFirefoxWithAuthenticator(async (send) => {
    const run = async (script, ...args) => (await send("WebDriver:ExecuteScript", { script, args })).value;
    const text = () => run("return document.body.innerText");
    const isShown = (id) => run("return document.getElementById(arguments[0]).checkVisibility()", id);
    async function use(id, typed) {
      await until(text, () => isShown(id));
      const { value } = await send("WebDriver:FindElement", { using: "css selector", value: `#${id}` });
      const element = { id: Object.values(value)[0] };
      await (typed
        ? send("WebDriver:ElementSendKeys", { ...element, text: typed })
        : send("WebDriver:ElementClick", element));
    }
    await send("WebDriver:Navigate", { url: await serveAtLocalhost() });
    for (const id of ["new-passphrase", "confirm-passphrase"]) await use(id, PASSPHRASE);
    for (const id of ["create-vault", "open-settings", "enable-passkey"]) await use(id);
    await use("passkey-passphrase", PASSPHRASE);
    await use("passkey-confirm");
    await until(text, async () => /Unlock by touch is on/.test(await text()));
    await send("WebDriver:Refresh");
    await use("unlock-passkey");
    await until(text, () => isShown("new-entry"));
    assert.is(await isShown("passphrase"), false);
  }),
);

(isFirefox ? inFirefox : test).run();
