// The clipboard as another program sees it, with no permission granted.
import * as assert from "uvu/assert";
import { serve } from "../support/browser.mjs";
import { systemClipboard } from "../support/display.mjs";
import { movableClock } from "../support/pages.mjs";
import { sleep, until } from "../support/tab.mjs";
import { windowedSuite } from "../support/windowed.mjs";

const test = windowedSuite("the system's clipboard");
const COPY = '#entries [data-id] button[aria-label^="Copy password"]';
// A gesture counts for 5 s, and so does every script that the test runs in the page.
const GESTURE_MS = 6000;

const holds = (text) =>
  until(
    () => `“${text}” on the clipboard`,
    async () => (await systemClipboard()) === text,
  );

async function copyPassword(tab) {
  await tab.click(COPY);
  await holds("Heron-41");
  await tab.shows("#clear-clipboard");
}

async function withEntry(visit, options) {
  const tab = await (await visit({ before: movableClock, ...options })).create();
  await tab.add({ title: "Mail", password: "Heron-41" });
  return tab;
}

/** The secret falls due when no gesture counts any more. */
async function fallDueUnattended(tab) {
  await tab.run((ms) => void setTimeout(window.skip, ms, 31_000), GESTURE_MS);
  await sleep(GESTURE_MS + 2000);
}

test("no prompt is raised; the first gesture clears, and so does Clear now", async ({ visit, prompts }) => {
  const tab = await withEntry(visit);
  await tab.click("#open-settings");
  await tab.shows("#clipboard-seconds");
  assert.not(await tab.isShown("#allow-clipboard"), "no opt-in where it would not last");
  await tab.press("Escape");
  await copyPassword(tab);
  await tab.says(/Clears at a click or key here after 30 s/);
  await tab.lock();
  await fallDueUnattended(tab);
  assert.is(await systemClipboard(), "Heron-41");
  await tab.page.mouse.click(2, 2);
  await holds("");
  await tab.hides("#clear-clipboard");

  await tab.unlock();
  await copyPassword(tab);
  await tab.lock();
  await tab.click("#clear-clipboard");
  await holds("");
  assert.equal(
    (await prompts()).filter((kind) => kind !== "persistent-storage"),
    [],
  );
});

test(
  "a hosted page asks only when told to, and then clears on time",
  async ({ visit, prompts, browser }) => {
    const { url } = await serve();
    const tab = await withEntry(visit, { url });
    await tab.click("#open-settings");
    await tab.shows("#allow-clipboard");
    assert.equal(await prompts(), []);
    await tab.click("#allow-clipboard");
    await until(
      () => "the prompt",
      async () => (await prompts()).includes("permission"),
    );
    // Stands in for a click on Allow.
    const allow = { permission: { name: "clipboard-read" }, state: "granted" };
    await browser.defaultBrowserContext().setPermission(new URL(url).origin, allow);
    await tab.hides("#allow-clipboard");
    await tab.reload();
    await tab.unlock();
    await copyPassword(tab);
    await fallDueUnattended(tab);
    await holds("");
  },
  { only: "chromium" },
);

test.run();
