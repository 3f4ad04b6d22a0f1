// The browsers' own password managers, switched on as they are for everyone.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { builtPage } from "../support/browser.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, sleep, until } from "../support/tab.mjs";
import { windowedSuite } from "../support/windowed.mjs";

const test = windowedSuite("the browser's password manager");

// An ordinary form on the same site shows that the browser does fill and offer, and that we would see it.
const LOGIN = `<h1>Log in</h1><form action="/done" method="post"><input name="user">
<input type="password" name="password" autocomplete="off"><button>Go</button></form>`;
const server = createServer(({ url }, response) => {
  const body = { "/": builtPage(), "/login": LOGIN }[url] ?? "Done";
  response.writeHead(200, { "content-type": "text/html" }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const url = `http://127.0.0.1:${server.unref().address().port}/`;

async function type(tab, selector, text) {
  await tab.click(selector);
  await tab.page.keyboard.type(text);
}

async function reveal(tab, selector) {
  await tab.shows(selector);
  await tab.page.$eval(selector, (field) =>
    field.closest(":has([data-reveal])").querySelector("[data-reveal]").click(),
  );
  await tab.shows(`${selector}[type=text]`);
}

/** Chromium shows a filled value to the page only after a gesture. */
async function filledFields(tab) {
  await sleep(700);
  await tab.press("Shift");
  await tab.page.mouse.click(2, 2);
  return tab.page.$$eval("input", (fields) =>
    fields
      .filter((field) => field.matches(":autofill") || /gravel|mira/.test(field.value))
      .map((field) => field.id || field.name),
  );
}

/** Makes a vault, saves an entry and unlocks again, by real keys. `check` runs after each step. */
async function useVault(tab, check) {
  await check();
  await type(tab, "#new-passphrase", OTHER_PASSPHRASE);
  await type(tab, "#confirm-passphrase", `${OTHER_PASSPHRASE}\n`);
  await tab.state("unlocked");
  await tab.click("#new-entry");
  await reveal(tab, "#entry-password");
  await check();
  for (const [name, text] of Object.entries({ title: "Mail", username: "ines", password: "Heron-41" }))
    await type(tab, `#entry-${name}`, text);
  await tab.click("#save-entry");
  await tab.hides("#save-entry");
  // Firefox does not count an empty field.
  await tab.click("#new-entry");
  await type(tab, "#entry-title", "Note");
  await tab.click("#save-entry");
  await tab.hides("#save-entry");
  await tab.lock();
  await check();
  await reveal(tab, "#passphrase");
  // A change in the form makes the browser look at it again.
  await tab.page.$eval("#passphrase", (field) => field.after(document.createElement("input")));
  await check();
  await type(tab, "#passphrase", `${OTHER_PASSPHRASE}\n`);
  await tab.state("unlocked");
  await check();
  await tab.reload();
  await check();
}

async function openLogin(browser) {
  const page = await browser.newPage();
  await page.goto(`${url}login`);
  return page;
}

// Firefox asks once whether a new vault may be kept for good.
const offers = async (prompts) => (await prompts()).filter((kind) => kind !== "persistent-storage");

test("a saved passphrase is filled in nowhere, and no update is offered", async (started) => {
  await started.savePassword(url, "mira", PASSPHRASE);
  const tab = await started.visit({ url });
  await useVault(tab, async () => assert.equal(await filledFields(tab), []));
  assert.equal(await offers(started.prompts), []);

  const login = await openLogin(started.browser);
  await until(
    () => "the browser to fill an ordinary form",
    () => login.$("[type=password]:autofill"),
  );
});

test("saving is not offered, and a revealed passphrase does not reach the profile", async (started) => {
  const tab = await started.visit({ url });
  await useVault(tab, () => {});
  await reveal(tab, "#passphrase");
  await type(tab, "#passphrase", OTHER_PASSPHRASE);
  // Chromium writes the state of forms to its session file within a few seconds.
  await sleep(5000);
  const files = readdirSync(started.profile, { recursive: true, withFileTypes: true });
  const holders = files
    .filter((file) => file.isFile() && /session|history|web data|login/i.test(file.name))
    .filter((file) => {
      const bytes = readFileSync(join(file.parentPath, file.name));
      return ["utf8", "utf16le"].some((encoding) => bytes.includes(OTHER_PASSPHRASE, 0, encoding));
    });
  assert.equal(holders, []);
  await tab.press("Enter");
  await tab.state("unlocked");
  await tab.page.goto(`${url}done`);
  await sleep(1000);
  assert.equal(await offers(started.prompts), []);

  const login = await openLogin(started.browser);
  await login.type("[name=user]", "mira");
  await login.type("[type=password]", `${PASSPHRASE}\n`);
  await until(
    () => "the browser to offer to save an ordinary form",
    async () => (await started.prompts()).includes("password"),
  );
});

test.run();
