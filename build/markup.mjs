// Joins the markup and the styles of static/, and writes the policy that names a page's blocks.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { parse, serialize } from "parse5";

const INCLUDE_LINE = /^( *)(?:<!--|\/\*) include (\S+) (?:-->|\*\/)\n/gm;

export const sha256 = (text, encoding = "hex") => createHash("sha256").update(text).digest(encoding);

/** A file of static/ with its include lines filled in, or all the files of a folder in name order. */
export function included(path) {
  if (path.endsWith("/")) {
    const names = readdirSync(`static/${path}`).filter((name) => /^\w.*\.(html|css)$/.test(name));
    return names
      .sort()
      .map((name) => included(path + name))
      .join("\n");
  }
  return readFileSync(`static/${path}`, "utf8").replace(INCLUDE_LINE, (_, indent, part) =>
    included(part).replace(/^(?=.)/gm, indent),
  );
}

/** The text of a script or style element. It starts on a line of its own, so that it fills whole lines. */
export function asBlock(name, text) {
  if (/<\/(script|style)|<!--|\r|\0/i.test(text))
    throw new Error(`The ${name} block has text that HTML would not keep as it is.`);
  return `\n${text}`;
}

/** How a policy names a block. */
export const hashSource = (block) => `'sha256-${sha256(block, "base64")}'`;

/** Allows these scripts and this style, and no request. */
export function policyFor(scripts, style, { allowsWasm }) {
  return [
    "default-src 'none'",
    `script-src ${scripts.map(hashSource).join(" ")}${allowsWasm ? " 'wasm-unsafe-eval'" : ""}`,
    `style-src ${hashSource(style)}`,
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join("; ");
}

function refuse(name) {
  throw new Error(`The markup asks for {{${name}}}, which the build does not have.`);
}

/**
 * Puts each value where its {{name}} stands. The result is in the form that browsers serialise, so that the
 * page can hand out a copy of itself without a request.
 */
export function fill(path, values, otherwise = refuse) {
  const filled = included(path).replace(
    /(?:\/\* )?\{\{([\w-]+)\}\}(?: \*\/)?/g,
    (_, name) => values[name] ?? otherwise(name),
  );
  return serialize(parse(filled.trimEnd()));
}
