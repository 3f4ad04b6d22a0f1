// Installs the development tools if any is missing or at another version. Prints to standard error only.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

// npm does not retry a download that breaks off. The last try distrusts the cache, which may be out of date.
const TRIES = ["--prefer-offline", "--prefer-offline", "--prefer-offline", "--prefer-online"];
// The last two flags undo what an outer `npm install --global` or `npm pack --dry-run` hands down.
const COMMAND = "npm ci --include=dev --include=optional --ignore-scripts --global=false --dry-run=false";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const ownLibc = process.report.getReport().header.glibcVersionRuntime ? "glibc" : "musl";

// A tool's binary is an optional package, and npm reports success when one of those fails to download.
const isNeeded = ([folder, { optional, os, cpu, libc = [ownLibc] }]) =>
  folder &&
  (!optional || (os?.includes(process.platform) && cpu?.includes(process.arch) && libc.includes(ownLibc)));

function isInstalled([folder, { version }]) {
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
}

const needed = Object.entries(readJson("package-lock.json").packages).filter(isNeeded);
for (const cacheUse of TRIES) {
  if (needed.every(isInstalled)) break;
  spawnSync(`${COMMAND} ${cacheUse}`, { shell: true, stdio: ["ignore", 2, 2] });
}
if (!needed.every(isInstalled)) {
  console.error(
    "The development tools did not install. See npm's error above, check the connection, and try again.",
  );
  process.exitCode = 1;
}
