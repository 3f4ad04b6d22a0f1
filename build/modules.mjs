// Joins our modules into scripts. Each keeps a scope of its own, so no name has to change.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { parse } from "acorn";
import { API } from "typescript/sync";
import { stripTypes } from "./strip-types.mjs";

const WIDTH = 110;

/** A list of names in braces, on one line if that fits. */
function braced(before, names, after) {
  const line = `${before}{ ${names.join(", ")} }${after}`;
  return line.length <= WIDTH ? line : `${before}{\n${names.map((name) => `  ${name},\n`).join("")}}${after}`;
}

const paired = (key, value) => (key === value ? key : `${key}: ${value}`);

/** The statement that takes an import's names from their module, and the path of that module. */
function importOf({ source, specifiers }, path) {
  const isXState = source.value === "xstate";
  const from = isXState ? null : posix.join(path, "..", source.value);
  const holder = isXState ? "XState" : `modules["${from}"]`;
  if (specifiers.length === 0) return { text: "" };
  const names = specifiers.map(({ type, imported, local }) => {
    if (type === "ExportSpecifier") return local.name;
    if (type === "ImportSpecifier") return paired(imported.name, local.name);
    throw new Error(`${path}: import each name by itself, in braces.`);
  });
  return { from, text: braced("const ", names, ` = ${holder};`) };
}

function exportedNames({ declaration, specifiers }, path) {
  if (!declaration) return specifiers.map(({ exported, local }) => paired(exported.name, local.name));
  if (declaration.id) return [declaration.id.name];
  if (declaration.kind !== "const" || declaration.declarations.some(({ id }) => !id.name))
    throw new Error(`${path}: export only functions, classes and single constants.`);
  return declaration.declarations.map(({ id }) => id.name);
}

/** Imports become constants at the module's top, and exports a `return` at its end. */
function wrap(path, code) {
  const imports = [];
  const exports = [];
  let body = "";
  let at = 0;
  for (const node of parse(code, { ecmaVersion: "latest", sourceType: "module" }).body) {
    if (!/^(Import|Export)/.test(node.type)) continue;
    if (/^Export(All|Default)/.test(node.type)) throw new Error(`${path}: export each thing by its name.`);
    const { from, text = "" } = node.source ? importOf(node, path) : {};
    if (from) imports.push(from);
    if (node.type !== "ImportDeclaration") exports.push(...exportedNames(node, path));
    body += code.slice(at, node.start) + text;
    at = node.declaration?.start ?? node.end + Number(text === "");
  }
  body = (body + code.slice(at)).replace(/\n{3,}/g, "\n\n").trim();
  const ending = exports.length > 0 ? `\n\n${braced("return ", exports, ";")}` : "";
  return { path, imports, text: `// ${path}\nmodules["${path}"] = (() => {\n${body}${ending}\n})();\n` };
}

/** Every module that the entries reach, by path. */
export function loadModules(entries) {
  const parser = new API({ cwd: process.cwd() });
  const loaded = new Map();
  function load(path) {
    if (loaded.has(path)) return;
    const code = stripTypes(parser, path, readFileSync(path, "utf8"));
    try {
      loaded.set(path, wrap(path, code));
    } catch (error) {
      throw error.loc ? new Error(`${path} does not parse without its types: ${error.message}`) : error;
    }
    loaded.get(path).imports.forEach(load);
  }
  try {
    entries.forEach(load);
    return loaded;
  } finally {
    parser.close();
  }
}

/** The modules at these paths and all that they import, each after its imports. */
export function inOrder(loaded, paths) {
  const placed = new Set();
  function place(path, trail) {
    if (trail.includes(path)) throw new Error(`Imports go in a circle: ${[...trail, path].join(" > ")}`);
    if (placed.has(loaded.get(path))) return;
    for (const imported of loaded.get(path).imports) place(imported, [...trail, path]);
    placed.add(loaded.get(path));
  }
  for (const path of paths) place(path, []);
  return [...placed];
}

/** What stands before and after the modules in each script. The first script hands its modules to the second. */
export const FRAMES = {
  "first-paint": [
    'var firstModules = (() => {\n"use strict";\nconst modules = {};',
    "return modules;\n})();",
  ],
  securepass: ['(() => {\n"use strict";\nconst modules = firstModules;\nfirstModules = null;', "})();"],
  "generator-script": ['(() => {\n"use strict";\nconst modules = {};', "})();"],
};

/** The text of the script with this id. */
export function scriptOf(id, modules) {
  const [start, end] = FRAMES[id];
  return `${start}\n\n${modules.map(({ text }) => text).join("\n")}\n${end}\n`;
}
