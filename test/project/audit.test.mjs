// The audit passes the built pages, and catches ways out that are planted in them.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { audit } from "../../build/audit.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("the audit");
const page = readFileSync("out/index.html", "utf8");
const generator = readFileSync("out/generator.html", "utf8");

const PURE = "src/insight/order.ts";
const REGION = "src/ui/page/theme.ts";

function planted(path, code, into = page) {
  const start = `modules["${path}"] = (() => {\n`;
  assert.ok(into.includes(start), path);
  return into.replace(start, () => `${start}${code}\n`);
}

/** Any change to a script also breaks its hash in the policy, which would hide a miss. */
const faultsOf = (text) => audit(text).faults.filter((fault) => !fault.startsWith("the policy"));

/** Plants each line in the module, and expects one fault on each, with that name. */
function assertCaught(path, leaks) {
  const text = planted(path, Object.keys(leaks).join("\n"));
  const first = text.split("\n").indexOf(`modules["${path}"] = (() => {`) + 2;
  assert.equal(
    faultsOf(text).sort(),
    Object.values(leaks)
      .map((name, place) => `line ${first + place}: ${path} names ${name}`)
      .sort(),
  );
}

test("a pure module may name no global that is not on the list", () => {
  assertCaught(PURE, {
    "self.name = secret;": "self",
    "open(secret);": "open",
    "sessionStorage.x = secret;": "sessionStorage",
    "name = secret;": "name",
    "globalThis['fet' + 'ch'](secret);": "globalThis.[computed]",
    "const { sendBeacon } = navigator;": "navigator",
    "document.body.append(secret);": "document.body",
    "new Image();": "Image",
    "new RTCPeerConnection();": "RTCPeerConnection",
    "console.log(secret);": "console",
    "crypto.getRandomValues(secret);": "crypto",
    "eval(secret);": "eval",
    "import(secret);": "import()",
    "(() => {}).constructor(secret)();": ".constructor",
    "Math.random();": ".random",
    "URL.createObjectURL(secret);": ".createObjectURL",
    "secret.createWritable();": ".createWritable",
    "XState.createActor(secret);": "XState",
    "function late() { const door = modules['src/doors/download.ts']; }": "modules",
    "secret.search = secret;": ".search=",
    "Object.assign(secret, { host: secret });": ".host=",
    "performance.mark(secret);": "performance.mark",
    "let secret; Reflect.get(secret, secret);": "Reflect",
  });
});

test("a region may draw, and may not set an address, open anything or send a form", () => {
  assertCaught(REGION, {
    "let node; node.href = node;": ".href=",
    "node.search += node;": ".search=",
    "Object.assign(node, { href: node });": ".href=",
    "node.setAttribute('href', node);": ".setAttribute(href)",
    "node.setAttribute(node, node);": ".setAttribute(computed)",
    "node['src'] = node;": ".src",
    "node.requestSubmit();": ".requestSubmit",
    "node.innerHTML = node;": ".innerHTML",
    "const { ownerDocument } = node;": ".ownerDocument",
    "document.createElement('a');": "document.createElement",
    "document.title = node;": "document.title",
    "document.cookie = node;": "document.cookie",
    "document.open(node, '', '');": "document.open",
    "history.replaceState(node, '');": "history.replaceState",
    "node.view.open(node);": ".view",
    "const { view } = node;": ".view",
    "node.localStorage.x = node;": ".localStorage",
    "node.clipboard.writeText(node);": ".clipboard",
    "node.clipboardData.setData('text', node);": ".setData",
    "const page = document;": "document",
    "node.getRootNode().title = node;": ".getRootNode",
    "document.querySelector('head > title').append(node);": "<title>",
    "Object.assign(node, { search: node });": ".search=",
    "[node.href] = node;": ".href=",
    "({ a: node.hash } = node);": ".hash=",
    "node.make('textarea', { spellcheck: true });": ".spellcheck",
    "node.setAttribute('spellcheck', 'true');": ".setAttribute(spellcheck)",
    "node.cloneNode().download = node;": ".download",
    "window.print();": "window",
  });
});

test("a door may name only its own way out", () => {
  assertCaught("src/doors/clipboard.ts", {
    "navigator.sendBeacon('');": "navigator.sendBeacon",
    "localStorage.x = 1;": "localStorage",
    "location.hash;": "location.hash",
  });
});

test("names are told by scope: a local one passes, as do comments and strings", () => {
  const harmless = `function harmless(open, self) { const history = [open(self.name)]; return history; }
    // fetch(location.href)
    const said = "window.open(localStorage)";`;
  assert.equal(faultsOf(planted(PURE, harmless)), []);
  const beside = `${harmless}\nfunction leak() { open(); }`;
  assert.match(faultsOf(planted(PURE, beside)).join(), /order\.ts names open$/);
});

test("a door opens only to its own users, and few may vouch that a value is sealed", () => {
  const imports = `const { download: a } = modules["src/doors/download.ts"];
    const { el: b } = modules["src/ui/page/dom.ts"];
    const { markSealed: c } = modules["src/base/sealed.ts"];`;
  const text = planted(
    REGION,
    'const { writeLocal } = modules["src/doors/local-storage.ts"];',
    planted(PURE, imports),
  );
  assert.equal(
    faultsOf(text).map((fault) => fault.replace(/^line \d+: /, "")),
    [
      `${PURE} imports src/doors/download.ts`,
      `${PURE} imports src/ui/page/dom.ts`,
      `${PURE} names markSealed`,
      `${REGION} imports src/doors/local-storage.ts`,
    ],
  );
});

test("by type, a door takes a sealed value, and neither a plain one nor a spread of both", () => {
  const folder = mkdtempSync(join(tmpdir(), "securepass-sealed-"));
  const from = (path) => JSON.stringify(resolve(path));
  const lines = [
    `import { markSealed } from ${from("src/base/sealed.ts")};`,
    `import { writeLocal } from ${from("src/doors/local-storage.ts")};`,
    'const [sealed, plain] = [markSealed({ iv: "" }), { password: "" }];',
    'writeLocal("", sealed);',
    'writeLocal("", plain);',
    'writeLocal("", { ...sealed, ...plain });',
  ];
  writeFileSync(join(folder, "leak.ts"), lines.join("\n"));
  const settings = {
    extends: resolve("tsconfig.json"),
    include: ["leak.ts"],
    compilerOptions: { types: [] },
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(settings));
  const { stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder]);
  rmSync(folder, { recursive: true });
  assert.equal(String(stdout).match(/\w+\.ts\(\d+/g), ["leak.ts(5", "leak.ts(6"]);
});

test("code outside the modules, a new door, the markup, the policy and the borrowed parts are checked too", () => {
  const mark = "// src/generator/rating.ts\nmodules";
  const added = (path, code) => `// ${path}\nmodules["${path}"] = (() => {\n${code}\n})();\n\n${mark}`;
  for (const [from, to, fault] of [
    [mark, `open();\n${mark}`, /code outside its modules/],
    [mark, added("src/doors/new.ts", "fetch();"), /new\.ts names fetch/],
    [mark, added("src/doors/clipboard.ts", ""), /is there twice/],
    ["<main>", "<main><script>open()</script>", /a script that is not ours/],
    ["<main>", '<main><a href="//example.com">', /sets href on a <a>/],
    ["<main>", '<main><p onclick="open()">', /sets onclick/],
    ["<main>", '<main><meta http-equiv="refresh" content="0">', /has a <meta>/],
    ["img-src data:", "img-src *", /^the policy/],
    ["\nabacus\n", "\nabdomen\n", /words-long differs/],
  ]) {
    assert.match(audit(generator.replace(from, to)).faults.join("\n"), fault);
  }
  assert.match(faultsOf(page.replace("//# sourceMappingURL", "open()//")).join(), "xstate differs");
});

test("the command prints the doors and hashes of the built pages, and exits with 1 on a leak", () => {
  const run = (...files) =>
    spawnSync(process.execPath, ["build/run-audit.mjs", ...files], { encoding: "utf8" });
  const clean = run();
  assert.equal([clean.stderr, clean.status], ["", 0]);
  assert.match(clean.stdout, /\d+-\d+ {2}src\/doors\/download\.ts/);
  assert.match(clean.stdout, /\d+-\d+ {2}\w{64} {2}xstate/);
  const folder = mkdtempSync(join(tmpdir(), "securepass-audit-"));
  const [leaky, other] = [join(folder, "leaky.html"), join(folder, "other.html")];
  const leak = "function leak(secret) { self.location.hash = secret; }";
  writeFileSync(leaky, planted("src/generator/rating.ts", leak, generator));
  writeFileSync(other, "<p>Another page");
  const failed = run(leaky, other, join(folder, "missing.html"));
  rmSync(folder, { recursive: true });
  assert.is(failed.status, 1);
  assert.match(failed.stderr, /rating\.ts names self.*other\.html: the policy.*no such file/s);
});

test.run();
