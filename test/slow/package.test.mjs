// Works on clean clones of HEAD, so it needs git and the package registry, and sees only what is committed.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { scratch } from "../support/browser.mjs";
import { sleep, until } from "../support/tab.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("package");
// Without what the outer `npm run` put there, so that no tool of this checkout helps out.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)|^INIT_CWD/.test(name),
  ),
);
env.PATH = env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules/.bin"))
  .join(delimiter);
const run = (cwd, command, ...given) => String(execFileSync(command, given, { cwd, env, stdio: "pipe" }));

function clone(name) {
  const folder = join(scratch(), name);
  run(".", "git", "clone", "--quiet", ".", folder);
  return folder;
}

const [first, second] = [clone("one"), clone("another folder")];
const builtIn = (folder) => readFileSync(join(folder, "out/index.html"));
const hashOf = (bytes) => createHash("sha256").update(bytes).digest("hex");

test("`npm start` on a fresh clone installs, builds and serves the page", async () => {
  const server = spawn("npm", ["start"], { cwd: first, env, detached: true, stdio: "ignore" });
  try {
    let response;
    for (let tries = 0; !response && server.exitCode === null && tries < 600; tries++) {
      await sleep(500);
      response = existsSync(join(first, "out")) && (await fetch("http://localhost:3000/").catch(() => null));
    }
    assert.is(hashOf(Buffer.from(await response.arrayBuffer())), hashOf(builtIn(first)));
  } finally {
    process.kill(-server.pid);
  }
});

test("two clean clones build the same bytes, with the SHA-256 beside them", () => {
  run(second, "npm", "pack");
  assert.is(hashOf(builtIn(second)), hashOf(builtIn(first)));
  assert.is(
    readFileSync(join(second, "out/index.html.sha256"), "utf8"),
    `${hashOf(builtIn(first))}  index.html\n`,
  );
});

const { version } = JSON.parse(readFileSync("package.json"));
const SOURCES = {
  "npm pack's file": join(second, `securepass-${version}.tgz`),
  "a git URL": `git+${pathToFileURL(first)}`,
};

for (const [name, source] of Object.entries(SOURCES)) {
  test(`installed from ${name}, the command writes the page and overwrites nothing`, async () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "package.json"), "{}");
    // From git, npm installs the build tools anew and gives up at the first broken download. The clones cached them.
    run(cwd, "npm", "install", "--offline", source);
    assert.equal(
      readdirSync(join(cwd, "node_modules")).filter((item) => !item.startsWith(".")),
      ["securepass"],
    );
    for (const opener of ["xdg-open", "open"])
      writeFileSync(join(cwd, opener), '#!/bin/sh\necho "$1" > opened\n', { mode: 0o755 });
    const options = { cwd, encoding: "utf8", env: { ...env, PATH: cwd + delimiter + env.PATH } };
    const securepass = (...given) => spawnSync("node_modules/.bin/securepass", given, options);
    const hash = hashOf(builtIn(first));

    for (let turn = 0; turn < 2; turn++) assert.match(securepass().stdout, hash);
    assert.is(hashOf(readFileSync(join(cwd, "securepass.html"))), hash);
    writeFileSync(join(cwd, "mine.html"), "a portable vault");
    for (const [given, message] of [
      ["mine.html", /--force/],
      ["no/such/folder.html", /Cannot write/],
      ["--nonsense", /See --help/],
    ]) {
      const { status, stderr } = securepass(given);
      assert.equal([status, message.test(stderr)], [1, true], stderr);
    }
    assert.is(readFileSync(join(cwd, "mine.html"), "utf8"), "a portable vault");
    assert.is(securepass("mine.html", "--force", "--open").status, 0);
    assert.is(hashOf(readFileSync(join(cwd, "mine.html"))), hash);
    await until(
      () => "the opener",
      () => existsSync(join(cwd, "opened")) && /^file:.*mine\.html/.test(readFileSync(join(cwd, "opened"))),
    );
    assert.is(securepass("--version").stdout, `${version}\n`);
    assert.match(securepass("--help").stdout, /^Usage/);
  });
}

test.run();
