#!/usr/bin/env node
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { checkCopy } from "./check-copy.ts";

const HELP = `Usage: securepass [options] [path]
       securepass --check FILE

Writes the SecurePass page to securepass.html, or to the file or folder given,
and prints its SHA-256.

  -o, --open     open the page in the default browser
  -f, --force    overwrite a different file at that path
  -c, --check    say whether FILE, a page or a portable vault, is this release's
  -h, --help     show this text
  -v, --version  show the version`;

const packaged = (path: string): Buffer => readFileSync(new URL(`../${path}`, import.meta.url));

const version = (): string => JSON.parse(packaged("package.json").toString()).version;

function readCopy(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(
      `Cannot read ${path} (${(error as NodeJS.ErrnoException).code}). Give the path of a file.`,
    );
  }
}

/** Exits with 1 unless the file is one of this release's pages. It writes nothing. */
function check(path: string | undefined): void {
  if (path === undefined) throw new Error("Give the file to check. See --help.");
  const pages = { page: packaged("out/index.html"), generator: packaged("out/generator.html") };
  const { isGenuine, message } = checkCopy(readCopy(path), { version: version(), ...pages });
  console.log(`${path} ${message}`);
  if (!isGenuine) process.exitCode = 1;
}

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
  // Windows does not decode the escapes of a file: URL, so a name such as Zoë needs the plain path.
  const target = process.platform === "win32" ? path : pathToFileURL(path).href;
  const child = spawn(opener, [target], { stdio: "ignore", detached: true });
  child.on("error", () => fail(`Could not start ${opener}. Open ${path} in your browser.`));
  child.unref();
}

function fail(message: string): void {
  console.error(`securepass: ${message}`);
  process.exitCode = 1;
}

function main(): void {
  const flag = (short: string) => ({ type: "boolean", short }) as const;
  const options = {
    open: flag("o"),
    force: flag("f"),
    check: flag("c"),
    help: flag("h"),
    version: flag("v"),
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (values.help || values.version) {
    console.log(values.help ? HELP : version());
    return;
  }
  if (positionals.length > 1) throw new Error("Give one path at most. See --help.");
  if (values.check) {
    if (values.open || values.force) throw new Error("--check goes with no other option. See --help.");
    check(positionals[0]);
    return;
  }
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
