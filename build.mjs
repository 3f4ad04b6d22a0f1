// Builds out/ and the `securepass` command. It joins, and changes nothing but to delete types.
// With --watch, it builds again on each change.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { isDoor } from "./build/allowed.mjs";
import { borrowedParts } from "./build/borrowed.mjs";
import { guideValues } from "./build/guide.mjs";
import { asBlock, fill, hashSource, included, policyFor, sha256 } from "./build/markup.mjs";
import { inOrder, loadModules, scriptOf } from "./build/modules.mjs";

const MAIN = "src/main.ts";
const FIRST_PAINT = "src/ui/page/first-paint.ts";
const GENERATOR_PAGE = "src/generator-page.ts";

const read = (path) => readFileSync(path, "utf8");

/** The rooms from the bottom up, which is the order in which the page has them. Any other comes last. */
const ROOMS = [
  "base",
  "doors",
  "crypto",
  "generator",
  "vault",
  "qr",
  "insight",
  "exchange",
  "storage",
  "machine",
];

function byRoom(a, b) {
  const placeOf = (path) => ROOMS.indexOf(path.split("/")[1]) + 1 || ROOMS.length + 1;
  return placeOf(a) - placeOf(b) || (a < b ? -1 : 1);
}

/** Fills a page twice: the guide's line numbers are known only once the guide itself has its length. */
function pageOf(path, texts, scripts) {
  const blocks = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, asBlock(name, text)]));
  const running = scripts.map((name) => blocks[name]);
  const values = {
    ...blocks,
    policy: policyFor(running, blocks.style, { allowsWasm: "securepass" in blocks }),
    version: JSON.parse(read("package.json")).version,
    "xstate-licence": read("node_modules/xstate/LICENSE").trim(),
  };
  const draft = fill(path, values, () => "");
  const sized = fill(path, { ...values, ...guideValues(draft) });
  const guide = guideValues(sized);
  return { page: fill(path, { ...values, ...guide }), blocks, guide };
}

/** The first script has the doors, and all that it takes to paint a secret while the rest is being read. */
function mainPage(loaded, borrowed) {
  const paths = inOrder(loaded, [MAIN]).map(({ path }) => path);
  const sorted = paths.filter((path) => path !== MAIN).sort(byRoom);
  const first = inOrder(loaded, [...sorted.filter(isDoor), FIRST_PAINT]);
  const rest = inOrder(loaded, [...sorted, MAIN]).filter((module) => !first.includes(module));
  const texts = {
    style: included("styles/"),
    "first-paint": scriptOf("first-paint", first),
    ...borrowed,
    securepass: scriptOf("securepass", rest),
  };
  return pageOf("index.html", texts, ["first-paint", "xstate", "securepass"]);
}

function generatorPage(loaded, borrowed) {
  const texts = {
    style: included("generator.css"),
    "words-long": borrowed["words-long"],
    "words-short": borrowed["words-short"],
    "generator-script": scriptOf("generator-script", inOrder(loaded, [GENERATOR_PAGE])),
  };
  return pageOf("generator.html", texts, ["generator-script"]);
}

/** Writes a file of out/, with its SHA-256 beside it. Gives the hash. */
function publish(name, text) {
  writeFileSync(`out/${name}`, text);
  writeFileSync(`out/${name}.sha256`, `${sha256(text)}  ${name}\n`);
  return sha256(text);
}

/** The files that let a hosted copy install. Their script is inline and allowed by hash, so a host's is not. */
function writeApp() {
  const script = asBlock("install", read("static/app/install.js"));
  for (const name of readdirSync("static/app").filter((name) => name !== "install.js")) {
    if (!name.endsWith(".html")) copyFileSync(`static/app/${name}`, `out/${name}`);
    else writeFileSync(`out/${name}`, fill(`app/${name}`, { script, "script-hash": hashSource(script) }));
  }
  console.log(`service-worker.js ${publish("service-worker.js", read("static/app/service-worker.js"))}`);
}

function printSize(name, text) {
  const sizes = {
    bytes: Buffer.byteLength(text),
    gzip: gzipSync(text).length,
    lines: text.split("\n").length,
  };
  const columns = Object.entries(sizes).map(([unit, size]) => `${String(size).padStart(8)} ${unit}`);
  console.log(name.padEnd(20) + columns.join(""));
}

function printSizes(name, { page, blocks, guide }) {
  for (const [block, text] of Object.entries(blocks)) printSize(`  ${block}`, text.trim());
  printSize(name, page);
  console.log(`  ${guide["code-lines"]} lines are our code.`);
}

async function buildAll() {
  const loaded = loadModules([MAIN, GENERATOR_PAGE]);
  const borrowed = Object.fromEntries(Object.entries(borrowedParts()).map(([id, { text }]) => [id, text]));
  const [main, generator] = [mainPage(loaded, borrowed), generatorPage(loaded, borrowed)];
  mkdirSync("out", { recursive: true });
  printSizes("index.html", main);
  console.log(`  ${main.guide["leaving-lines"]} of them say whether a secret can leave.`);
  console.log(`  ${main.guide["guide-lines"]} of them answer all four questions of the guide.`);
  console.log(`SHA-256 ${publish("index.html", main.page)}`);
  printSizes("generator.html", generator);
  console.log(`generator.html ${publish("generator.html", generator.page)}`);
  writeApp();
  await build({
    entryPoints: ["src/cli/securepass.ts"],
    outfile: "dist/securepass.mjs",
    bundle: true,
    platform: "node",
    format: "esm",
  });
}

const isWatching = process.argv.includes("--watch");

const tryBuild = () =>
  buildAll().catch((error) => {
    console.error(error.message);
    if (!isWatching) process.exitCode = 1;
  });

await tryBuild();
if (isWatching) {
  let timer;
  const schedule = () => {
    clearTimeout(timer);
    timer = setTimeout(tryBuild, 100);
  };
  for (const folder of ["src", "static"]) watch(folder, { recursive: true }, schedule);
  console.log("Watching src/ and static/.");
}
