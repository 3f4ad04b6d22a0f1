// One tab of the page, driven as a person would: by clicks, keys and files.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const PASSPHRASE = "gravel-umpire-shrimp-ladle-quiver";
export const OTHER_PASSPHRASE = "walrus-antenna-pretzel-foyer-lyric";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// PATIENCE_SECONDS makes a failing test give up sooner.
const PATIENCE_MS = 1000 * (process.env.PATIENCE_SECONDS ?? 60);

export async function until(describe, check) {
  for (const started = Date.now(); Date.now() - started < PATIENCE_MS; await sleep(20)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${await describe()}`);
}

let uploads = 0;

/** The middle of the screen is clear of the editor's bar and of messages. */
async function clickOn(control) {
  await control.evaluate((element) => element.scrollIntoView({ block: "center" }));
  await control.click();
}

export class Tab {
  faults = [];

  /** `before` runs in the page ahead of its own code. */
  static async open(profile, { url, downloads, before, viewport = { width: 1280, height: 900 } }) {
    const tab = Object.assign(new Tab(), { page: await profile.newPage(), downloads });
    tab.page.on("pageerror", (error) => tab.faults.push(String(error)));
    tab.page.on("console", (message) => message.type() === "error" && tab.faults.push(message.text()));
    await tab.page.setViewport(viewport);
    await tab.page.evaluateOnNewDocument(() =>
      addEventListener("securitypolicyviolation", (event) =>
        console.error(`Policy violation: ${event.violatedDirective}`),
      ),
    );
    if (before) await tab.page.evaluateOnNewDocument(before);
    await tab.page.goto(url);
    await tab.state("locked");
    return tab;
  }

  run = (...args) => this.page.evaluate(...args);
  text = (selector) => this.page.$eval(selector, (element) => element.textContent);
  value = (selector) => this.page.$eval(selector, (element) => element.value);
  isShown = (selector) =>
    this.run((query) => document.querySelector(query)?.checkVisibility() === true, selector);
  focused = () =>
    this.run(
      () =>
        document.activeElement.id || document.activeElement.ariaLabel || document.activeElement.textContent,
    );
  titles = () => this.page.$$eval("#entries bdi", (titles) => titles.map((title) => title.textContent));
  press = (key) => this.page.keyboard.press(key);

  shows = (selector) =>
    until(
      async () => `${selector}. The page says: ${await this.visibleText()}`,
      () => this.isShown(selector),
    );
  hides = (selector) =>
    until(
      async () => `${selector} to go. The page says: ${await this.visibleText()}`,
      async () => !(await this.isShown(selector)),
    );
  // biome-ignore lint/performance/useDomNodeTextContent: only what is on screen counts
  visibleText = () => this.run(() => document.body.innerText);
  says = (pattern) =>
    until(
      async () => `${pattern} in: ${await this.visibleText()}`,
      async () => pattern.test(await this.visibleText()),
    );
  lists = (...titles) =>
    until(
      async () => `[${titles}], not [${await this.titles()}]`,
      async () => `${await this.titles()}` === `${titles}`,
    );
  /** Waits for the browser's next frame, and for the events and scrolling that it puts off until then. */
  drawn = () =>
    this.run(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  /** A dialog's close event comes with the next frame, and would cancel an import that began before it. */
  escape = () => this.press("Escape").then(this.drawn);
  state = (name) =>
    until(
      async () => `state ${name}. The page says: ${await this.visibleText()}`,
      () => this.run((wanted) => document.body.dataset.state === wanted, name),
    );

  /** The markup, and the values that controls hold outside it. */
  everything = () =>
    this.run(() => {
      const regions = [...document.querySelectorAll("body > :not(script)")].map((region) => region.outerHTML);
      return [
        ...regions,
        ...[...document.querySelectorAll("input, textarea")].map((field) => field.value),
      ].join("\n");
    });

  async click(selector) {
    await this.shows(selector);
    await clickOn(await this.page.$(selector));
  }

  /** Clicks the visible button, summary or label with this name. */
  async choose(name) {
    const find = (wanted) =>
      [
        ...(document.querySelector("dialog[open]:focus-within") ?? document).querySelectorAll(
          "button, summary, label",
        ),
      ].find(
        (control) =>
          (control.ariaLabel ?? control.textContent).trim() === wanted && control.checkVisibility(),
      );
    const control = await until(
      async () => `“${name}” in: ${await this.visibleText()}`,
      async () => (await this.page.evaluateHandle(find, name)).asElement(),
    );
    await clickOn(control);
  }

  async fill(selector, text) {
    await this.shows(selector);
    await this.page.$eval(
      selector,
      (field, value) => {
        field.focus();
        field.value = value;
        for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
      },
      text,
    );
  }

  async withControl(key) {
    await this.page.keyboard.down("Control");
    await this.press(key);
    await this.page.keyboard.up("Control");
  }

  /** What a paste gives. */
  async clipboard() {
    const target = await this.page.evaluateHandle(() =>
      document.body.appendChild(document.createElement("textarea")),
    );
    await target.focus();
    await this.withControl("v");
    return target.evaluate((field) => {
      field.remove();
      return field.value;
    });
  }

  async reload() {
    await this.page.reload();
    await this.state("locked");
  }

  async create(passphrase = PASSPHRASE) {
    await this.fill("#new-passphrase", passphrase);
    await this.fill("#confirm-passphrase", passphrase);
    await this.click("#create-vault");
    await this.state("unlocked");
    return this;
  }

  async tryUnlock(passphrase = PASSPHRASE) {
    await this.fill("#passphrase", passphrase);
    await this.click("#unlock");
  }

  async unlock(passphrase) {
    await this.tryUnlock(passphrase);
    await this.state("unlocked");
    return this;
  }

  async lock() {
    await this.click("#lock");
    await this.state("locked");
  }

  /** Fills the open editor and saves it. Keys are the ends of the controls' ids. */
  async save(values) {
    for (const [name, value] of Object.entries(values)) await this.fill(`#entry-${name}`, value);
    await this.click("#save-entry");
    await this.hides("#editor");
  }

  async add(values) {
    await this.click("#new-entry");
    await this.save(values);
  }

  async edit(title, values) {
    await this.openEntry(title);
    await this.click("#edit-entry");
    await this.save(values);
  }

  async openEntry(title) {
    await until(
      () => `the row ${title}`,
      async () => (await this.titles()).includes(title),
    );
    await clickOn((await this.page.$$("#entries .opener"))[(await this.titles()).indexOf(title)]);
    await this.shows("#detail h3");
  }

  async copyPassword(title) {
    await this.run(() => document.getElementById("toast").replaceChildren());
    await this.choose(`Copy password for ${title}`);
    await this.says(/Password copied/);
    return this.clipboard();
  }

  /** Runs `act`, and gives the bytes of the file that the browser then saves. */
  async download(act) {
    const saved = () => readdirSync(this.downloads).filter((name) => name.startsWith("securepass"));
    await (typeof act === "string" ? this.click(act) : act());
    const isWhole = (name) =>
      /\.(html|json|csv|xml|kdbx)$/.test(name) &&
      statSync(join(this.downloads, name), { throwIfNoEntry: false })?.size > 0;
    await until(
      () => "a download",
      () => saved().length === 1 && isWhole(saved()[0]),
    );
    const path = join(this.downloads, saved()[0]);
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }

  async upload(selector, ...files) {
    const paths = files.map((bytes) => {
      const path = join(this.downloads, `upload-${uploads++}`);
      writeFileSync(path, bytes);
      return path;
    });
    await (await this.page.$(selector)).uploadFile(...paths);
  }

  pick = (...files) => this.upload("#import-file", ...files);

  /** Picks a backup and opens it, up to the preview. */
  async preview(bytes, passphrase = PASSPHRASE) {
    await this.pick(bytes);
    await this.fill("#import-secret", passphrase);
    await this.click("#import-confirm");
    await this.hides("#import-secret");
  }

  /** The last question's answer is yes. */
  async confirm(selector) {
    await this.click(selector);
    await this.click("#ask-confirm");
    await this.hides("#ask-dialog");
  }

  async confirmImport() {
    await this.shows("#import-confirm:enabled");
    await this.click("#import-confirm");
    await this.hides("#import-dialog");
    await this.state("unlocked");
  }

  /** Everything that the page could have left in the browser. */
  storage = () =>
    this.run(async () => {
      const answer = (request) =>
        new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
      const databases = {};
      const buckets = await Promise.all(
        ((await navigator.storageBuckets?.keys()) ?? []).map((name) => navigator.storageBuckets.open(name)),
      );
      for (const place of [window, ...buckets])
        for (const { name } of await place.indexedDB.databases()) {
          const database = await answer(place.indexedDB.open(name));
          const tables = [...database.objectStoreNames].map((table) =>
            answer(database.transaction(table).objectStore(table).getAll()),
          );
          databases[place.name || name] = await Promise.all(tables);
          database.close();
        }
      const cached = location.protocol === "file:" ? [] : await caches.keys();
      return {
        databases,
        local: { ...localStorage },
        session: { ...sessionStorage },
        cookie: document.cookie,
        cached,
      };
    });

  /** Replaces one stored row of the record with what `change` makes of it. Row 0 is the header. */
  async tamper(row, change) {
    const access = (number, value) =>
      new Promise((resolve) => {
        indexedDB.open("securepass").onsuccess = ({ target: { result: database } }) => {
          const table = database.transaction("vault", "readwrite").objectStore("vault");
          const request =
            value === undefined ? table.get(["vault", number]) : table.put(value, ["vault", number]);
          table.transaction.oncomplete = () => resolve(request.result);
          database.close();
        };
      });
    await this.run(access, row, change(await this.run(access, row)));
  }
}

export const NOTHING_STORED = { databases: {}, local: {}, session: {}, cookie: "", cached: [] };
