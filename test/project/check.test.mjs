// `securepass --check`, and what `--open` hands to the system.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { checkCopy } from "../../src/cli/check-copy.ts";
import { assert, fixture, suite } from "../support/vault.mjs";

const test = suite("checking a copy");
const release = {
  version: JSON.parse(readFileSync("package.json")).version,
  page: readFileSync("out/index.html"),
  generator: readFileSync("out/generator.html"),
};
const page = String(release.page);
const verdictOn = (text) => checkCopy(Buffer.from(text), release);
const blocksNamed = (text) => verdictOn(text).message.match(/(?<=^ {2}).*/gm);
const carrying = (data) => page.replace('id="portable-vault">', (tag) => tag + data);

let folder;
test.before.each(() => {
  folder = mkdtempSync(join(tmpdir(), "securepass-check-"));
});
test.after.each(() => rmSync(folder, { recursive: true }));

const COMMAND = resolve("dist/securepass.mjs");
const node = (...words) => spawnSync(process.execPath, words, { cwd: folder, encoding: "utf8" });

test("the page, the generator and a portable vault are this release's", () => {
  for (const [text, what] of [
    [page, "is the page"],
    [release.generator, "is the generator page"],
    [
      carrying('{"app":"SecurePass",\n"data":"\\u003c"}'),
      "with data in its vault block. Only the page was checked",
    ],
  ]) {
    assert.is(verdictOn(text).isGenuine, true);
    assert.match(verdictOn(text).message, what);
  }
});

test("a change of one character is laid to its block", () => {
  const places = {
    guide: "a reader's guide",
    policy: "default-src",
    style: "<style>",
    markup: "<title>",
    ...Object.fromEntries(
      ["first-paint", "words-long", "words-short", "common-passwords", "xstate", "securepass"].map((id) => [
        id,
        `id="${id}">`,
      ]),
    ),
  };
  for (const [name, place] of Object.entries(places)) {
    const changed = carrying("{}").replace(place, `${place} `);
    assert.is(verdictOn(changed).isGenuine, false);
    assert.equal(blocksNamed(changed), [`${name}: differs`]);
  }
  const generator = String(release.generator).replace('"use strict"', "");
  assert.equal(blocksNamed(generator), ["generator-script: differs"]);
});

test("nothing can ride in a vault's block, or beside it", () => {
  for (const data of ["{}</script><script>open()", "<!--<script>"])
    assert.is(verdictOn(carrying(data)).isGenuine, false);
  const hosted = page.replace("</body>", '<!-- Hosted --><script src="/host.js"></script></body>');
  assert.equal(blocksNamed(hosted), ["comment: added", "script: added"]);
  assert.equal(blocksNamed(page.slice(0, -1000)), ["securepass: missing", "markup: differs"]);
});

test("another release, changed line ends and other files each get their own advice", () => {
  assert.is(verdictOn(fixture("v3/portable.html")).isGenuine, false);
  assert.match(verdictOn(page.replace(release.version, "0.9.1")).message, "It says that it is 0.9.1.");
  assert.match(verdictOn(page.replaceAll("\n", "\r\n")).message, "line ends");
  for (const other of ["", "<p>Hello", Buffer.from([255, 0, 254])])
    assert.equal(verdictOn(other), { isGenuine: false, message: "is not a SecurePass page." });
});

test("the command exits with 0 only for a genuine copy, and writes nothing", () => {
  writeFileSync(join(folder, "good.html"), page);
  writeFileSync(join(folder, "bad.html"), `${page} `);
  for (const [words, status, said] of [
    [["good.html"], 0, /^good\.html is the page of SecurePass/],
    [["bad.html"], 1, /is NOT.*\n {2}markup: differs/],
    [["missing.html"], 1, /Cannot read missing\.html \(ENOENT\)/],
    [["."], 1, /Give the path of a file/],
    [[], 1, /Give the file to check/],
    [["--force", "bad.html"], 1, /no other option/],
  ]) {
    const ran = node(COMMAND, "--check", ...words);
    assert.is(ran.status, status);
    assert.match(ran.stdout + ran.stderr, said);
  }
  assert.equal(readdirSync(folder).sort(), ["bad.html", "good.html"]);
});

test("--open hands Windows a path, and other systems an address", () => {
  function openedOn(platform) {
    const standIn = `Object.defineProperty(process, "platform", { value: "${platform}" });
      require("node:child_process").spawn = (opener, [target]) => {
        console.log(opener, target);
        return { on() {}, unref() {} };
      };`;
    writeFileSync(join(folder, "stand-in.cjs"), standIn);
    return node("--require", "./stand-in.cjs", COMMAND, "--open", join(folder, "Zoë.html")).stdout.split(
      "\n",
    )[1];
  }
  assert.is(openedOn("win32"), `explorer ${join(folder, "Zoë.html")}`);
  assert.is(openedOn("darwin"), `open ${pathToFileURL(folder)}/Zo%C3%AB.html`);
});

test.run();
