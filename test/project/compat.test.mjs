// The page, held against MDN's data for the oldest browsers that it claims to work in.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { lacking, mdn, OLDEST } from "../support/compat/data.mjs";
import { markupFeatures, styleFeatures } from "../support/compat/markup.mjs";
import { scriptFeatures } from "../support/compat/script.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("the oldest browsers");

/** The page asks whether these exist before it uses them. */
const BEHIND_A_CHECK = [
  "showDirectoryPicker",
  // Only on a folder from that picker.
  "createWritable",
  "write",
  "queryPermission",
  "requestPermission",
  "share",
  "canShare",
  "storageBuckets",
  "scheduler",
  "postTask",
  // A passkey's PRF. Without it, unlock by touch is refused with a message.
  "results",
  "first",
  "onbeforeinstallprompt",
  "toBase64",
  "fromBase64",
  "setFromBase64",
];

/** Browsers that lack these pass over them, and the page still works. */
const HARMLESS = [
  /^cursor\b/,
  /^resize\b/,
  /^print-color-adjust\b/,
  /^font-family: ui-/,
  /^onbeforeunload$/,
  // Before 18.4, iOS offers files in place of a folder.
  /^\[webkitdirectory\]$/,
  // Only iOS would otherwise play the camera full screen.
  /^\[playsinline\]$/,
  // A function of XState's own, whose name WebGPU also has.
  /^mapState$/,
  /^\[(name=viewport|rel=icon|rel=manifest)\]$/,
];

const page = readFileSync("out/index.html", "utf8");
const block = (id) => new RegExp(`<script id="${id}">([\\s\\S]*?)</script>`).exec(page)[1];
const app = (extension) =>
  readdirSync("static/app")
    .filter((name) => name.endsWith(extension))
    .map((name) => readFileSync(`static/app/${name}`, "utf8"));

const unsupported = (features) => [
  ...new Set(features.filter(([, browsers]) => browsers.length > 0).map(([name]) => name)),
];

function assertSupported(features) {
  assert.ok(features.length > 100, "the check found too little to look at");
  const faults = features
    .filter(([name, browsers]) => browsers.length > 0 && !BEHIND_A_CHECK.includes(name))
    .filter(([name]) => !HARMLESS.some((pattern) => pattern.test(name)))
    .map(([name, browsers]) => `${name} is missing in ${[...new Set(browsers)].join(", ")}`);
  assert.equal([...new Set(faults)], []);
}

function featuresOfTexts(texts, paths = []) {
  const folder = mkdtempSync(join(tmpdir(), "securepass-compat-"));
  try {
    const written = texts.map((_, index) => join(folder, `${index}.ts`));
    for (const [index, path] of written.entries()) writeFileSync(path, `${texts[index]}\nexport {};`);
    return scriptFeatures([...written, ...paths]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** esbuild changes a script only where its target lacks some of the syntax. */
function parsesIn(target, script) {
  // Every target has \p{…}. esbuild counts only those that know the newest Unicode's properties.
  const supported = { "regexp-unicode-property-escapes": true };
  const print = (options) => transformSync(script, { ...options, supported, logLevel: "silent" }).code;
  return print({ target }) === print({});
}

test("the scripts use no API that they lack", () => {
  // Our code is read from its sources, which have the types. The page names them.
  const sources = (block("first-paint") + block("securepass")).match(/(?<=^\/\/ )src\/.*/gm);
  assertSupported(featuresOfTexts([block("xstate"), ...app(".js")], [...sources, "src/generator-page.ts"]));
});

test("the scripts use no syntax that they lack, nor any that would keep Safari 15 from showing its message", () => {
  const targets = [
    `chrome${OLDEST.chrome}`,
    `firefox${OLDEST.firefox}`,
    `safari${OLDEST.safari}`,
    `ios${OLDEST.safari_ios}`,
  ];
  for (const script of [block("first-paint"), block("xstate"), block("securepass"), ...app(".js")]) {
    assert.ok(parsesIn(targets, script));
    assert.ok(parsesIn("safari15", script));
  }
});

test("the styles and the markup use nothing that they lack", () => {
  assertSupported([/<style>([\s\S]*?)<\/style>/.exec(page)[1], ...app(".css")].flatMap(styleFeatures));
  assertSupported([page, ...app(".html")].flatMap(markupFeatures));
});

test("the features that turn an older browser away came with exactly these versions", () => {
  const markers = [mdn.api.CSS.registerProperty_static, mdn.css.types.color["color-mix"]];
  assert.equal(
    markers.flatMap((marker) => lacking(marker)),
    [],
  );
  for (const [browser, version] of Object.entries(OLDEST)) {
    const added = markers.map((marker) => [marker.__compat.support[browser]].flat()[0].version_added);
    assert.ok(added.includes(version), browser);
  }
});

test("each check finds what is planted, and passes its supported namesakes", () => {
  const planted = `
    document.body.checkVisibility();
    const { groupBy } = Object;
    Promise.withResolvers();
    new Set([1]).union(new Set());
    new Map().keys().map(String);
    AbortSignal.any([]);
    URL.canParse("");
    new Uint8Array().toBase64();
    requestIdleCallback(() => {});
    new EyeDropper();
    (navigator as { userAgentData?: 1 }).userAgentData;
    (window as any).showOpenFilePicker();
    const properties: Partial<HTMLElement> = { popover: "auto" };
    addEventListener("scrollend", () => {});
    [1].filter(Boolean).some(Boolean);
    ({ difference: 1 }).difference;`;
  const names = `checkVisibility groupBy withResolvers union map any canParse toBase64 requestIdleCallback
    EyeDropper userAgentData showOpenFilePicker popover onscrollend`;
  assert.equal(unsupported(featuresOfTexts([planted])).sort(), names.split(/\s+/).sort());
  assert.not(parsesIn("safari16.4", "/[a--b]/v"));
  assert.not(parsesIn("safari15", "/(?<!a)b/"));
  const style = `a { color: light-dark(red, blue); backdrop-filter: none; b { width: 1rcap } }
    :popover-open { -webkit-user-select: none; user-select: none } @starting-style { a { top: 0 } }`;
  assert.equal(unsupported(styleFeatures(style)).sort(), [
    ":popover-open",
    "@starting-style",
    "backdrop-filter",
    "light-dark()",
    "nesting",
    "rcap",
  ]);
  assert.equal(unsupported(markupFeatures('<search popover><input type="month"><dialog>')), [
    "<search>",
    "[popover]",
    "[type=month]",
  ]);
});

test.run();
