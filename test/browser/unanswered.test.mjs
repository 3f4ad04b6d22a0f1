// A browser that is too old, and calls to it that throw or never answer.
import * as assert from "uvu/assert";
import { browserSuite, serve } from "../support/browser.mjs";

const test = browserSuite("a browser that does not answer");

/** Runs in the page. The deadlines of this length then pass in a moment. */
function hurry(deadline) {
  const { setTimeout: later } = window;
  const shortened = (ms) => (ms === deadline ? 300 : ms);
  window.setTimeout = (work, ms, ...rest) => later(work, shortened(ms), ...rest);
}

async function trySaving(tab) {
  await tab.fill("#entry-title", "Mail");
  await tab.click("#save-entry");
}

test("an older browser is told the versions, cannot make a vault, and still generates", async (visit) => {
  const tab = await visit({ before: () => delete CSS.registerProperty });
  await tab.says(/111.*128.*16\.4/);
  assert.not(await tab.isShown("#create-vault"));
  assert.ok(await tab.text("#generated"));
});

test("a vault is made and saved though the spare copy, the other tabs and persistence fail", async (visit) => {
  const tab = await visit({
    before: () => {
      window.BroadcastChannel = class {
        constructor() {
          throw new DOMException("blocked", "SecurityError");
        }
      };
      if (navigator.storage) navigator.storage.persist = () => new Promise(() => {});
    },
  });
  await tab.run(hurry, 10_000);
  await tab.run(() => {
    const never = () => new Promise(() => {});
    Object.defineProperty(navigator, "storageBuckets", {
      value: { keys: never, open: never, delete: never },
    });
  });
  await tab.create();
  await tab.add({ title: "Mail" });
  await tab.reload();
  await tab.unlock();
  await tab.says(/Mail/);
});

test("a tab that never gives up its turn is named", async (visit) => {
  const tab = await (await visit(await serve())).create();
  await tab.click("#new-entry");
  await tab.run(() => {
    const timeout = AbortSignal.timeout.bind(AbortSignal);
    AbortSignal.timeout = () => timeout(300);
    navigator.locks.request("securepass", () => new Promise(() => {}));
  });
  await trySaving(tab);
  await tab.says(/Another SecurePass tab is stuck/);
});

test("a write that never answers is given up, and what was typed stays", async (visit) => {
  const tab = await (await visit()).create();
  await tab.click("#new-entry");
  await tab.run(hurry, 60_000);
  await tab.run(() => {
    IDBObjectStore.prototype.put = () => new EventTarget();
  });
  await trySaving(tab);
  await tab.says(/did not answer/);
  assert.is(await tab.value("#entry-title"), "Mail");
});

test.run();
