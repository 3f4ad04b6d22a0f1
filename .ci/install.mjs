// Installs the development tools if any is missing or at another version. Prints to standard error only.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isInstalled([name, version]) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
}

if (!Object.entries(readJson("package.json").devDependencies).every(isInstalled)) {
  // The last two flags undo what an outer `npm install --global` or `npm pack --dry-run` hands down.
  const command = "npm ci --include=dev --ignore-scripts --global=false --dry-run=false";
  process.exitCode = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] }).status ?? 1;
}
