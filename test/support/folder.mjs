// A real folder on disk, given to Chromium without its picker or its prompts.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { downloads, FILE_URL, launch, scratch } from "./browser.mjs";
import { PASSPHRASE, Tab, until } from "./tab.mjs";

/** A new profile in which every page may use the folders that it is handed. */
export function trustingProfile() {
  const profile = scratch();
  const guards = { file_system_write_guard: 1, file_system_read_guard: 1 };
  mkdirSync(join(profile, "Default"));
  writeFileSync(
    join(profile, "Default/Preferences"),
    JSON.stringify({ profile: { default_content_setting_values: guards } }),
  );
  return profile;
}

export const launchTrusting = (userDataDir = trustingProfile()) => launch({ userDataDir });

/** In a window of its own, so that it is never a background tab. */
export const openWindow = (browser, options) =>
  Tab.open({ newPage: () => browser.newPage({ type: "window" }) }, { url: FILE_URL, downloads, ...options });

/** Runs in the page. The next folder that is dropped becomes the picker's answer. */
function answerWithDrop() {
  const stopper = new AbortController();
  const options = { capture: true, signal: stopper.signal };
  window.dropped = new Promise((resolve) => {
    function take(event) {
      event.preventDefault();
      event.stopPropagation();
      if (event.type !== "drop") return;
      resolve(event.dataTransfer.items[0].getAsFileSystemHandle());
      stopper.abort();
    }
    for (const name of ["dragenter", "dragover", "drop"]) addEventListener(name, take, options);
  });
  window.showDirectoryPicker = () => window.dropped;
}

/** Presses the page's button, and chooses this folder. */
export async function chooseFolder(tab, path) {
  await tab.run(answerWithDrop);
  const devtools = await tab.page.createCDPSession();
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await devtools.send("Input.dispatchDragEvent", { type, x: 20, y: 20, data });
  await devtools.detach();
  await tab.run(() => window.dropped.then(() => {}));
  await tab.click("#link-folder");
}

export const statusSays = (tab, pattern) =>
  until(
    async () => `${pattern} in the status: ${await tab.text("#sync-status")}`,
    async () => pattern.test(await tab.text("#sync-status")),
  );

export const upToDate = (tab) => statusSays(tab, /^Up to date/);

export async function linkFolder(tab, path) {
  await chooseFolder(tab, path);
  await upToDate(tab);
}

/** On a device with no vault. */
export async function openFromFolder(tab, path, passphrase = PASSPHRASE) {
  await chooseFolder(tab, path);
  await tab.unlock(passphrase);
  await upToDate(tab);
}

export const vaultFiles = (path) => readdirSync(path).filter((name) => /^securepass.*\.json$/.test(name));

export const recordIn = (path, name) => JSON.parse(readFileSync(join(path, name), "utf8"));

/** Differs after any write in the folder, even of the same bytes. */
export const lastWrites = (path) =>
  Object.fromEntries([".", ...readdirSync(path)].map((name) => [name, statSync(join(path, name)).mtimeMs]));
