// The clipboard's module by itself, in a page with only the markup that it needs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import * as assert from "uvu/assert";
import { browserSuite, scratch } from "../support/browser.mjs";
import { movableClock } from "../support/pages.mjs";
import { sleep, until } from "../support/tab.mjs";

const test = browserSuite("the clipboard");
const { text: script } = buildSync({
  entryPoints: ["src/ui/page/clipboard.ts"],
  bundle: true,
  write: false,
  globalName: "clip",
}).outputFiles[0];
const path = join(scratch(), "clipboard.html");
writeFileSync(
  path,
  `<!DOCTYPE html><meta charset="utf-8"><body data-state="locked"><button id="act">Act</button><input id="other">
  <aside id="messages"><div id="toast"></div>
  <div id="clipboard-note" hidden><button id="clear-clipboard">Clear now</button></div></aside>
  <div id="clipboard-offer"><button id="allow-clipboard">Allow</button></div>
  <dialog id="copy-dialog"><textarea id="copy-text"></textarea></dialog>
  <script>${script};clip.mountClipboard()</script>`,
);
const url = pathToFileURL(path).href;

/** Runs `code` in a real click, and gives its answer. */
async function inClick(tab, code) {
  await tab.run(`void (act.onclick = () => { window.answer = ${code}; })`);
  await tab.click("#act");
  return tab.run(() => window.answer);
}

async function afterTime(tab) {
  await tab.run(() => window.skip(31_000));
  await inClick(tab, "null");
  await sleep(300);
  return tab.clipboard();
}

test("a text that is not ready is written within the gesture, as Safari requires", async (visit) => {
  const tab = await visit({ url });
  await tab.run(() => {
    const { write } = Clipboard.prototype;
    Clipboard.prototype.write = function (items) {
      window.writtenIn = window.event?.type;
      return write.call(this, items);
    };
  });
  assert.is(
    await inClick(tab, 'clip.copy(new Promise((give) => setTimeout(give, 50, "042817")), "Code", true)'),
    true,
  );
  assert.equal([await tab.run(() => window.writtenIn), await tab.clipboard()], ["click", "042817"]);
  for (const nothing of ['""', 'Promise.resolve("")']) {
    assert.is(await inClick(tab, `clip.copy(${nothing}, "Code", true)`), false);
    await tab.says(/no code to copy/);
    assert.equal([await tab.clipboard(), await tab.isShown("#clear-clipboard")], ["042817", true]);
  }
});

test("a copy that becomes a vault's secret is cleared in its turn, or at once; no other is", async (visit) => {
  const tab = await visit({ url, before: movableClock });
  await inClick(tab, 'clip.copy("heron", "Password", false)');
  await inClick(tab, 'clip.guardCopied("otter", true)');
  assert.equal([await afterTime(tab), await tab.isShown("#clear-clipboard")], ["heron", false]);
  await inClick(tab, 'clip.guardCopied("heron")');
  await tab.shows("#clear-clipboard");
  assert.equal([await tab.clipboard(), await afterTime(tab)], ["heron", ""]);

  await inClick(tab, 'clip.copy("otter", "Password", false)');
  await tab.says(/Password copied/);
  await tab.fill("#other", "by hand");
  for (const key of "ac") await tab.withControl(key);
  await inClick(tab, 'clip.guardCopied("by hand", true)');
  await until(tab.visibleText, async () => (await tab.clipboard()) === "");
  await tab.hides("#clear-clipboard");
  assert.not.match(await tab.visibleText(), /Clipboard cleared/, "it would hide the word on the passphrase");
});

test("what was copied since is left alone: by hand here, or elsewhere if the page may read", async (visit) => {
  const tab = await visit({ url, before: movableClock });
  await inClick(tab, 'clip.copy("heron", "Password", true)');
  await tab.fill("#other", "by hand");
  for (const key of "ac") await tab.withControl(key);
  assert.is(await afterTime(tab), "by hand");

  await tab.page.evaluateOnNewDocument(() => {
    navigator.permissions.query = async () => ({ state: "granted" });
    navigator.clipboard.readText = async () => "elsewhere";
  });
  await tab.reload();
  await inClick(tab, 'clip.copy("heron", "Password", true)');
  await inClick(tab, 'navigator.clipboard.writeText("elsewhere")');
  assert.equal([await afterTime(tab), await tab.isShown("#clear-clipboard")], ["elsewhere", false]);
});

test("a clipboard that never answers leads to copying by hand, and a refused clear says so", async (visit) => {
  const tab = await visit({ url });
  await inClick(tab, 'clip.copy("heron", "Password", true)');
  await tab.run(() => {
    navigator.clipboard.writeText = (text) => (text ? new Promise(() => {}) : Promise.reject(new Error()));
  });
  await tab.click("#clear-clipboard");
  await tab.says(/refused/);
  assert.ok(await tab.isShown("#clear-clipboard"));
  assert.is(await inClick(tab, 'clip.copy("otter", "Password", true)'), true);
  assert.is(await tab.value("#copy-text"), "otter");
});

test.run();
