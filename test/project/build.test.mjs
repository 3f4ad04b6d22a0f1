// The build only joins: the page has our source less its types, and others' files as they are.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { parse } from "acorn";
import { transformSync } from "esbuild";
import { API } from "typescript/sync";
import { isDoor } from "../../build/allowed.mjs";
import { sha256 } from "../../build/markup.mjs";
import { elementsOf, importsOf, modulesOf } from "../../build/outline.mjs";
import { stripTypes } from "../../build/strip-types.mjs";
import { PAGE_ALLOWANCE } from "../../src/vault/format/sealing.ts";
import { assert, suite } from "../support/vault.mjs";

const test = suite("the build");
const read = (path) => readFileSync(path, "utf8");

function built(name) {
  const text = read(`out/${name}`);
  const blocks = new Map(elementsOf(text).map((element) => [element.attributes.id, element]));
  const scripts = ["first-paint", "securepass", "generator-script"].filter((id) => blocks.has(id));
  const modules = scripts.flatMap((id) => modulesOf(blocks.get(id)).modules);
  return { name, text, blocks, modules, guide: /<!--(.*?)-->/s.exec(text)[1] };
}

const [page, generator] = [built("index.html"), built("generator.html")];
const sources = readdirSync("src", { recursive: true })
  .map((path) => `src/${path.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".ts") && !path.startsWith("src/cli/"));

let parser;
test.before(() => {
  parser = new API({ cwd: process.cwd() });
});
test.after(() => parser.close());

/** The code as esbuild understands it, with no comments or layout. */
function meaningOf(code, loader) {
  const tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: true, useDefineForClassFields: true } };
  return transformSync(code, { loader, tsconfigRaw, minifyWhitespace: true, legalComments: "none" }).code;
}

test("deleting the types gives the same program as esbuild does, for every module", () => {
  for (const path of sources)
    assert.is(meaningOf(stripTypes(parser, path, read(path)), "js"), meaningOf(read(path), "ts"), path);
});

test("each kind of type goes, with its comment, and all else stays as it was written", () => {
  const source = `// The file's own comment.
import type { A } from "./a.ts";
import { type B, c } from "./c.ts";

/** On a type. */
export interface D {
  /** On a member. */
  e: "é😀";
}

/** On code. */
export function f<T extends Set<string>>(g?: T, h: number = 1): g is T {
  let i!: string; // After code.
  return h ? new Map<A, B[]>().get(g!) : ([c] as const satisfies unknown);
}

class J extends Error implements D {
  readonly k?: string;
}
`;
  const expected = `// The file's own comment.
import { c } from "./c.ts";


/** On code. */
export function f(g, h = 1) {
  let i; // After code.
  return h ? new Map().get(g) : ([c]);
}

class J extends Error {
  k;
}
`;
  assert.is(stripTypes(parser, "sample.ts", source), expected);
});

test("every line of our code is in the page as it was written, comments and all", () => {
  for (const { path, text } of [...page.modules, ...generator.modules]) {
    const code = stripTypes(parser, path, read(path));
    const isLink = (node) => node.type === "ImportDeclaration" || node.declaration === null;
    const links = parse(code, { ecmaVersion: "latest", sourceType: "module" }).body.filter(isLink);
    const rest = links.reduce((left, { start, end }) => left.replace(code.slice(start, end), ""), code);
    const shipped = new Set(text.split("\n"));
    const lines = rest.split("\n").map((line) => line.replace(/^export /, ""));
    assert.equal(
      lines.filter((line) => line && !shipped.has(line)),
      [],
      path,
    );
  }
});

test("every module with code is in a page", () => {
  const shipped = [...page.modules, ...generator.modules].map(({ path }) => path);
  const hasCode = (path) => meaningOf(read(path), "ts").trim() !== "";
  assert.equal(
    sources.filter((path) => hasCode(path) && !shipped.includes(path)),
    [],
  );
});

test("the doors come first, with nothing between them but what they import", () => {
  const early = page.modules.slice(0, page.modules.findLastIndex(({ path }) => isDoor(path)) + 1);
  const imported = early.flatMap(importsOf);
  assert.equal(
    early.map(({ path }) => path).filter((path) => !isDoor(path) && !imported.includes(path)),
    [],
  );
});

test("XState and the lists are their sources, byte for byte", () => {
  const passwords = JSON.parse(read("node_modules/@zxcvbn-ts/language-common/src/passwords.json"));
  const text = (id) => page.blocks.get(id).text.slice(1);
  assert.ok(text("xstate") === read("node_modules/xstate/dist/xstate.umd.min.js"));
  assert.ok(text("words-long") === read("static/words/eff-long.txt"));
  assert.ok(text("words-short") === read("static/words/eff-short.txt"));
  assert.equal(text("common-passwords").trim().split("\n"), passwords.slice(0, 2500));
});

test("the guide is at the top, and each of its rows gives the very lines of a module", () => {
  assert.equal(page.guide.match(/^\d(?=\. [A-Z ]+\?)/gm), ["1", "2", "3", "4"]);
  for (const { text, guide, modules } of [page, generator]) {
    assert.match(text.slice(0, 200), "a reader's guide");
    const lines = text.split("\n");
    const rows = [...guide.matchAll(/(\d+)-(\d+) {2}(src\/\S+)/g)];
    for (const [, first, last, path] of rows) {
      const module = modules.find((found) => found.path === path);
      assert.is(lines.slice(first - 1, last).join("\n"), `// ${path}\n${module.text}`);
    }
    for (const { path } of modules.filter((module) => isDoor(module.path))) assert.match(guide, path);
    assert.match(lines[/policy on line (\d+)/.exec(guide)[1] - 1], "Content-Security-Policy");
  }
});

test("the guide's commands print its hashes, which are those of the blocks", () => {
  for (const [{ name, guide, blocks }, count] of [
    [page, 4],
    [generator, 2],
  ]) {
    const parts = [...guide.matchAll(/^ {2}([\w-]+): .*\n +(\w{64})\n +(sed .*) \| sha256sum/gm)];
    assert.is(parts.length, count);
    for (const [, id, hash, command] of parts) {
      assert.is(sha256(execSync(command.replace("THIS-FILE", `out/${name}`))), hash);
      assert.is(sha256(blocks.get(id).text.slice(1)), hash);
    }
  }
});

test("the generator alone has no XState, no storage and no way out but the clipboard", () => {
  const paths = generator.modules.map(({ path }) => path);
  assert.equal(
    paths.filter((path) => /^src\/(doors|storage|machine|vault)\//.test(path)),
    ["src/doors/clipboard.ts"],
  );
  assert.not.match(generator.text, /XState|indexedDB|localStorage|wasm-unsafe-eval/);
});

test("the page fits in the room that a full portable vault leaves for it", () => {
  assert.ok(Buffer.byteLength(page.text) < PAGE_ALLOWANCE);
});

test.run();
