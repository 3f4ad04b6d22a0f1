// What the docs tell an auditor, held against the source and the built page.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { assert, suite } from "../support/vault.mjs";

const test = suite("claims");
const architecture = readFileSync("docs/architecture.md", "utf8");
const roomRows = [...architecture.matchAll(/^\| `src\/([\w.-]+)\/?` .*/gm)];
/** From the top down, as the architecture page lists them. */
const ROOMS = roomRows.map(([, room]) => room);
const page = readFileSync("out/index.html", "utf8");
const block = (id) => new RegExp(`<script[^>]* id="${id}"[^>]*>([\\s\\S]*?)</script>`).exec(page)[1];
const ownCode = block("first-paint") + block("securepass");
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

const importsOf = ({ path, text }) =>
  [...text.matchAll(/(?:from |import |import\()"([^"]+)"/g)].map(([, target]) =>
    target.startsWith(".") ? posix.join(path, "..", target) : target,
  );
const inUi = sources.filter(({ path }) => roomOf(path) === "ui");

test("our code has no weak randomness, code from strings, markup from strings, network API or logging", () => {
  const banned =
    /Math\.random|\beval\b(?!:)|\bFunction\(|(inner|insertAdjacent)HTML|outerHTML\s*=|setHTML|document\.write|DOMParser|srcdoc|\bfetch\b|XMLHttpRequest|WebSocket|WebTransport|EventSource|sendBeacon|RTCPeer|Worker\b|\bimport\(|window\.open|location\.(href|assign|replace)|console\.|\.cookie/;
  assert.not.match(withoutComments(ownCode), banned);
});

test("the clock is read only where the page is wired up and drawn", () => {
  assert.equal(roomsUsing(/Date\.now|new Date\(\)/).sort(), ["main.ts", "ui"]);
});

test("imports point down the list of rooms, and XState is the only package in the page", () => {
  for (const source of sources) {
    const room = roomOf(source.path);
    assert.ok(ROOMS.includes(room), source.path);
    for (const target of importsOf(source)) {
      const isPackage = target === "xstate" || (room === "cli" && target.startsWith("node:"));
      assert.ok(
        isPackage || ROOMS.indexOf(roomOf(target)) >= ROOMS.indexOf(room),
        `${source.path} imports ${target}`,
      );
    }
  }
  assert.is(JSON.parse(readFileSync("package.json")).dependencies, undefined);
});

test("the architecture page lists every folder of each room", () => {
  for (const [room, folder, file] of sources.map(({ path }) => path.split("/"))) {
    if (file) assert.match(roomRows[ROOMS.indexOf(room)][0], `\`${folder}/\``);
  }
});

test("no import goes in a circle, not even of a type", () => {
  const imports = new Map(sources.map((source) => [source.path, importsOf(source)]));
  const done = new Set();
  const circles = [];
  function visit(path, trail) {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(" > "));
    if (done.has(path)) return;
    done.add(path);
    for (const target of imports.get(path) ?? []) visit(target, [...trail, path]);
  }
  for (const path of imports.keys()) visit(path, []);
  assert.equal(circles, []);
});

test("regions reach neither the store nor the vault's cryptography", () => {
  for (const source of inUi) {
    assert.equal(
      importsOf(source).filter((target) => /^(storage|vault\/format)\//.test(target)),
      [],
      source.path,
    );
    assert.not.match(
      source.text,
      /services\.(store|crypto)|\b(store|crypto)\b.*\} = .*services/,
      source.path,
    );
  }
});

test("regions keep no variable that decides what is saved", () => {
  // One that is not listed here belongs in a chart, unless it is of one of these kinds.
  const allowed = {
    "what was drawn": ["drawn", "filled", "wasOpen", "toastTimer", "copies", "pressed"],
    "whether the generated secret is masked": ["isHidden", "isInUse"],
    "the ticks of a list that draws only the rows in view": ["selected"],
    "the controls of an open form, and what it was asked": ["rows", "options", "chosen", "asking", "offer"],
    "a scan that is under way": ["startImport", "waiting", "camera", "round"],
    "made on first use": ["longWords", "shortWords", "estimator", "dateFormat", "dayFormat"],
    "the clipboard and the Back button": ["lastCopy", "permission", "historyStep"],
    "the page as it started": ["pristine", "wasSavedByMenu", "running"],
  };
  const unlisted = inUi.flatMap(({ path, text }) =>
    [...text.matchAll(/^(?:export )?(?:let|var) (\S+?)[ :;]/gm)]
      .filter(([, name]) => !Object.values(allowed).flat().includes(name))
      .map(([, name]) => `${path}: ${name}`),
  );
  assert.equal(unlisted, []);
});

test("every stable id is in the page", () => {
  const table = architecture.split("## Stable ids")[1].split("\n## ")[0];
  const ids = [...table.matchAll(/^\| (`[^|]+)/gm)].flatMap(([, cell]) => cell.match(/[\w-]+/g));
  assert.ok(ids.length > 40);
  assert.equal(
    ids.filter((id) => !new RegExp(`(\\bid(=| = |: )|withId\\(\\s*)"${id}"`).test(page)),
    [],
  );
});

test("the host's headers allow the camera and passkeys to the page, and no other device", () => {
  const [, policy] = /Permissions-Policy = "(.*)"/.exec(readFileSync("netlify.toml", "utf8"));
  const rules = policy.split(", ");
  assert.equal(
    rules.filter((rule) => !rule.endsWith("=()")),
    ["camera=(self)"],
  );
  assert.not.match(policy, "publickey-credentials");
});

test("the policy allows exactly the page's own blocks", () => {
  const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  assert.equal(/Content-Security-Policy" content="([^"]+)/.exec(page)[1].split("; "), [
    "default-src 'none'",
    `script-src ${hash(block("first-paint"))} ${hash(block("xstate"))} ${hash(block("securepass"))} 'wasm-unsafe-eval'`,
    `style-src ${hash(/<style>([\s\S]*?)<\/style>/.exec(page)[1])}`,
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ]);
});

test("the page holds no character that a reader cannot see", () => {
  assert.equal(page.match(/(?![\t\n])[\p{Cc}\p{Cf}]/gu), null);
});

test.run();
