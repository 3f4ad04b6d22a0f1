#!/usr/bin/env node
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const HELP = `Usage: securepass [options] [path]

Writes the SecurePass page to securepass.html, or to the file or folder given,
and prints its SHA-256.

  -o, --open     open the page in the default browser
  -f, --force    overwrite a different file at that path
  -h, --help     show this text
  -v, --version  show the version`;

const packaged = (path: string): Buffer => readFileSync(new URL(`../${path}`, import.meta.url));

function writePage(page: Buffer, path: string, force: boolean): void {
  try {
    writeFileSync(path, page, { flag: force ? "w" : "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EEXIST")
      throw new Error(`Cannot write ${path} (${code}). Check that its folder exists and is writable.`);
    if (readFileSync(path).equals(page)) return;
    throw new Error(
      `${path} holds something else, perhaps a portable vault. Give another path, or overwrite it with --force.`,
    );
  }
}

function openInBrowser(path: string): void {
  const opener = { darwin: "open", win32: "explorer" }[process.platform as string] ?? "xdg-open";
  const child = spawn(opener, [pathToFileURL(path).href], { stdio: "ignore", detached: true });
  child.on("error", () => fail(`Could not start ${opener}. Open ${path} in your browser.`));
  child.unref();
}

function fail(message: string): void {
  console.error(`securepass: ${message}`);
  process.exitCode = 1;
}

function main(): void {
  const flag = (short: string) => ({ type: "boolean", short }) as const;
  const options = { open: flag("o"), force: flag("f"), help: flag("h"), version: flag("v") };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (values.help || values.version) {
    console.log(values.help ? HELP : JSON.parse(packaged("package.json").toString()).version);
    return;
  }
  if (positionals.length > 1) throw new Error("Give one path at most. See --help.");
  const given = resolve(positionals[0] ?? ".");
  const path = statSync(given, { throwIfNoEntry: false })?.isDirectory()
    ? resolve(given, "securepass.html")
    : given;
  const page = packaged("out/index.html");
  writePage(page, path, values.force === true);
  console.log(`${createHash("sha256").update(page).digest("hex")}  ${path}`);
  if (values.open) openInBrowser(path);
}

try {
  main();
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  fail(code?.startsWith("ERR_PARSE_ARGS") ? `${message.split(". ")[0]}. See --help.` : message);
}
