// Lays the page's scripts out. Names, statements and comments stay; only optional punctuation goes.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";

const BIOME = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");

const STYLE = [
  "--indent-style=tab",
  "--semicolons=as-needed",
  "--trailing-commas=none",
  "--arrow-parentheses=as-needed",
  "--bracket-spacing=false",
  "--expand=never",
  "--vcs-enabled=false",
];

export function printed(code, width) {
  const flags = ["format", "--stdin-file-path=page.js", `--line-width=${width}`, ...STYLE];
  return execFileSync(process.execPath, [BIOME, ...flags], { input: code, encoding: "utf8", maxBuffer: 1e7 });
}
