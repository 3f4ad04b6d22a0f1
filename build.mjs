// Builds out/index.html, its SHA-256 and the `securepass` command. With --watch, builds again on each change.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { parse, serialize } from "parse5";
import { buildApp } from "./.ci/build-app.mjs";
import { printed } from "./.ci/build-print.mjs";
import { packedPasswords, packedWords } from "./.ci/build-words.mjs";

const ROOMS = [
  "base",
  "doors",
  "crypto",
  "generator",
  "vault",
  "insight",
  "exchange",
  "storage",
  "machine",
  "ui",
];
const FIRST_PAINT = "ui/page/first-paint.ts";
const OUTPUT = { bundle: true, write: false, format: "esm", target: "es2023", charset: "utf8" };

const read = (path) => readFileSync(path, "utf8");
const versionOf = (folder) => JSON.parse(read(`${folder}/package.json`)).version;
const sha256 = (text, encoding) => createHash("sha256").update(text).digest(encoding);
const withTabs = (code) => code.replace(/^( {2})+/gm, (indent) => "\t".repeat(indent.length / 2));

/** A file of static/ with its include lines filled in, or all the files of a folder in name order. */
function included(path) {
  if (path.endsWith("/")) {
    const names = readdirSync(`static/${path}`).sort();
    return names.map((name) => included(path + name)).join("\n");
  }
  return read(`static/${path}`).replace(/^( *)<!-- include (\S+) -->\n/gm, (_, indent, part) =>
    included(part).replace(/^(?=.)/gm, indent),
  );
}

const COMMENT = /^ *(?:\/\/ (.*)|\/\*\*((?:(?!\*\/)[\s\S])*)\*\/)\n/gm;
const TYPE =
  /^(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?(?:export )?(?:interface|type) (\w+)(?:.*;\n|[\s\S]*?\n(?=\n|(?![\s\S])))/gm;

/** Types are not in the page, so the comments on a type and its members move above it, and name what they describe. */
function liftComments(declaration, _, name) {
  const lifted = [...declaration.matchAll(COMMENT)].map((match) => {
    const next = declaration.slice(match.index + match[0].length);
    const member = /^ +(?:\| \{ \w+: )?"?(\w+)/.exec(next)?.[1];
    const text = (match[1] ?? match[2]).replace(/\s*\n\s*\*?/g, "").trim();
    return `// ${member ? `${name}.${member}` : name}: ${text}\n`;
  });
  return lifted.join("") + declaration.replace(COMMENT, "");
}

/** esbuild keeps only comments marked with "!". */
const markComments = (source) =>
  source
    .replace(TYPE, liftComments)
    .replace(/^(\s*)\/\/ (?!biome-ignore)/gm, "$1//! ")
    .replace(/^(\s*)\/\*\*/gm, "$1/*!");

const ownCode = {
  name: "own-code",
  setup(bundler) {
    bundler.onResolve({ filter: /^xstate$/ }, () => ({ path: "block", namespace: "xstate" }));
    bundler.onLoad({ filter: /./, namespace: "xstate" }, () => ({ contents: "module.exports = XState;" }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: markComments(read(path)),
      loader: "ts",
    }));
  },
};

/** One bundle as two scripts. The first ends with FIRST_PAINT, and hands the second the names that it uses. */
function splitScript(code) {
  const cut = code.indexOf("\n// src/", code.indexOf(`// src/${FIRST_PAINT}`));
  const [first, rest] = [code.slice(0, cut), code.slice(cut)];
  const names = [...first.matchAll(/^(?:var|function|async function) (\w+)/gm)]
    .map(([, name]) => name)
    .filter((name) => new RegExp(`\\b${name}\\b`).test(rest))
    .join(", ");
  return {
    "first-paint": `var FirstPaint = (() => {\n"use strict";\n\n${first}return {${names}}\n})();\n`,
    securepass: `(() => {\n"use strict";\nconst {${names}} = FirstPaint\nFirstPaint = null\n${rest}})();\n`,
  };
}

async function bundleOwnCode() {
  // Importing room by room puts the modules in the order that the reader's guide gives.
  const modules = ROOMS.flatMap((room) =>
    readdirSync(`src/${room}`, { recursive: true })
      .sort()
      .map((file) => `${room}/${file.replaceAll("\\", "/")}`),
  );
  const contents = [FIRST_PAINT, ...modules, "main.ts"]
    .filter((path) => path.endsWith(".ts"))
    .map((path) => `import "./src/${path}";`)
    .join("\n");
  const options = {
    ...OUTPUT,
    stdin: { contents, resolveDir: "." },
    plugins: [ownCode],
    legalComments: "inline",
    // As a literal, it would stop Safari before 16.4 from reading the script, and so from saying that it is too old.
    supported: { "regexp-lookbehind-assertions": false },
  };
  const { text } = (await build(options)).outputFiles[0];
  const code = text
    .replace(/^(\s*)\/\/! /gm, "$1// ")
    .replace(/^(\s*)\/\*! (.*) \*\/$/gm, "$1// $2")
    .replace(/^(\s*)\/\*!/gm, "$1/**")
    .replaceAll("/* @__PURE__ */ ", "");
  return splitScript(printed(code, 160));
}

async function collectBlocks() {
  const blocks = {
    style: withTabs(included("styles/")),
    "words-long": packedWords("eff-long"),
    "words-short": packedWords("eff-short"),
    "common-passwords": packedPasswords(),
    xstate: read("node_modules/xstate/dist/xstate.umd.min.js"),
    ...(await bundleOwnCode()),
  };
  for (const [name, text] of Object.entries(blocks)) {
    if (/<\/(script|style)|<!--|\r|\0/i.test(text))
      throw new Error(`The ${name} block has text that HTML would not keep as it is.`);
    blocks[name] = `\n${text}`;
  }
  return blocks;
}

function policyFor(blocks) {
  const hash = (name) => `'sha256-${sha256(blocks[name], "base64")}'`;
  return [
    "default-src 'none'",
    `script-src ${hash("first-paint")} ${hash("xstate")} ${hash("securepass")} 'wasm-unsafe-eval'`,
    `style-src ${hash("style")}`,
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join("; ");
}

function report(blocks, page) {
  const sizes = Object.entries(blocks).map(([name, text]) => [
    name,
    Buffer.byteLength(text),
    text.split("\n").length - 1,
  ]);
  const total = ["total", Buffer.byteLength(page), page.split("\n").length];
  const rest = (column) => sizes.reduce((left, size) => left - size[column], total[column]);
  for (const [name, bytes, lines] of [["guide and markup", rest(1), rest(2)], ...sizes, total]) {
    console.log(`${name.padEnd(18)}${String(bytes).padStart(7)} bytes${String(lines).padStart(7)} lines`);
  }
}

async function buildAll() {
  const blocks = await collectBlocks();
  const values = {
    ...blocks,
    policy: policyFor(blocks),
    version: versionOf("."),
    "xstate-version": versionOf("node_modules/xstate"),
    "xstate-licence": read("node_modules/xstate/LICENSE").trim(),
    "esbuild-version": versionOf("node_modules/esbuild"),
    "passwords-version": versionOf("node_modules/@zxcvbn-ts/language-common"),
  };
  const filled = withTabs(included("index.html"))
    .trimEnd()
    .replace(/(?:\/\* )?\{\{([\w-]+)\}\}(?: \*\/)?/g, (_, name) => values[name]);
  // In the form that browsers serialise, the page can hand out a copy of itself without a request.
  const page = serialize(parse(filled));
  report(blocks, page);
  mkdirSync("out", { recursive: true });
  writeFileSync("out/index.html", page);
  writeFileSync("out/index.html.sha256", `${sha256(page, "hex")}  index.html\n`);
  console.log(`SHA-256 ${sha256(page, "hex")}`);
  buildApp();
  await build({
    entryPoints: ["src/cli/securepass.ts"],
    outfile: "dist/securepass.mjs",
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
