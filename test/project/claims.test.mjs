// What the docs tell an auditor, held against the source and the built page.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { assert, suite } from "../support/vault.mjs";

const test = suite("claims");
const ROOMS = [
  "cli",
  "main.ts",
  "ui",
  "machine",
  "storage",
  "exchange",
  "insight",
  "vault",
  "generator",
  "crypto",
  "base",
];
const page = readFileSync("out/index.html", "utf8");
const block = (id) => new RegExp(`<script id="${id}">([\\s\\S]*?)</script>`).exec(page)[1];
const roomOf = (path) => path.split("/")[0];
const sources = readdirSync("src", { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path: path.replaceAll("\\", "/"), text: readFileSync(`src/${path}`, "utf8") }));
const inPage = sources.filter(({ path }) => roomOf(path) !== "cli");
const withoutComments = (text) => text.replace(/^\s*(\/\/|\/?\*).*/gm, "");
const roomsUsing = (pattern) => [
  ...new Set(
    inPage.filter(({ text }) => pattern.test(withoutComments(text))).map(({ path }) => roomOf(path)),
  ),
];

test("our code has no weak randomness, code from strings, markup from strings, network API or logging", () => {
  const banned =
    /Math\.random|\beval\b|\bFunction\(|(inner|insertAdjacent)HTML|outerHTML\s*=|setHTML|document\.write|DOMParser|srcdoc|\bfetch\b|XMLHttpRequest|WebSocket|WebTransport|EventSource|sendBeacon|RTCPeer|Worker\b|\bimport\(|window\.open|location\.(href|assign|replace)|console\.|\.cookie/;
  assert.not.match(withoutComments(block("securepass")), banned);
});

test("Web Crypto, the page and storage are each touched by one room", () => {
  assert.equal(roomsUsing(/\bsubtle\b|getRandomValues|randomUUID/), ["crypto"]);
  assert.equal(roomsUsing(/\b(document|window)\.|HTML\w*Element/), ["ui"]);
  assert.equal(roomsUsing(/\b(indexedDB|localStorage|storageBuckets)\b/), ["storage"]);
  assert.equal(roomsUsing(/Date\.now|new Date\(\)/).sort(), ["main.ts", "ui"]);
});

test("imports point down the list of rooms, and XState is the only package in the page", () => {
  for (const { path, text } of sources) {
    assert.ok(ROOMS.includes(roomOf(path)), path);
    for (const [, target] of text.matchAll(/(?:from|import) "([^"]+)";/g)) {
      const allowed = target.startsWith(".")
        ? ROOMS.indexOf(roomOf(posix.join(path, "..", target))) >= ROOMS.indexOf(roomOf(path))
        : target === "xstate" || (roomOf(path) === "cli" && target.startsWith("node:"));
      assert.ok(allowed, `${path} imports ${target}`);
    }
  }
  assert.is(JSON.parse(readFileSync("package.json")).dependencies, undefined);
});

test("the page is within its budget, starts with its guide, and marks each module", () => {
  assert.ok(Buffer.byteLength(page) <= 512_000);
  assert.match(page.slice(0, 200), "a reader's guide");
  const marked = block("securepass")
    .match(/^\/\/ src\/.*/gm)
    .map((mark) => mark.slice(7));
  assert.equal(marked.toSorted(), inPage.map(({ path }) => path).sort());
  assert.is(roomOf(marked[0]), "base");
  const core = inPage.filter(({ path }) => /^crypto\/[^/]+$/.test(path));
  assert.ok(core.flatMap(({ text }) => text.split("\n")).length <= 400, "the calls to Web Crypto stay few");
});

test("every comment of ours is in the page", () => {
  const shipped = block("securepass");
  const missing = inPage.flatMap(({ path, text }) =>
    [...text.matchAll(/(?:^ *\* |(?:^|\s)\/\/ |\/\*\* )(.+?)(?: \*\/)?$/gm)]
      .filter(([, comment]) => !comment.startsWith("biome-ignore") && !shipped.includes(comment))
      .map(([, comment]) => `${path}: ${comment}`),
  );
  assert.equal(missing, []);
});

test("the policy allows exactly the page's own blocks", () => {
  const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  assert.equal(/Content-Security-Policy" content="([^"]+)/.exec(page)[1].split("; "), [
    "default-src 'none'",
    `script-src ${hash(block("xstate"))} ${hash(block("securepass"))} 'wasm-unsafe-eval'`,
    `style-src ${hash(/<style>([\s\S]*?)<\/style>/.exec(page)[1])}`,
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ]);
});

test.run();
