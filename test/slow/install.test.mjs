// Runs the installer against a registry on loopback that breaks off its answers, as a poor connection does.
import { execFile, execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { scratch } from "../support/browser.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("installing");
const tool = { name: "tool", version: "1.0.0" };
const writeJson = (folder, name, value) => writeFileSync(join(folder, name), JSON.stringify(value));

const packed = scratch();
writeJson(packed, "package.json", tool);
execFileSync("npm", ["pack"], { cwd: packed, stdio: "ignore" });

let breaksLeft = 0;
const registry = createServer(({ url, headers }, response) => {
  const dist = { tarball: `http://${headers.host}/tool.tgz` };
  const body = url.endsWith(".tgz")
    ? readFileSync(join(packed, "tool-1.0.0.tgz"))
    : JSON.stringify({ name: tool.name, versions: { [tool.version]: { ...tool, dist } } });
  response.writeHead(200, { "content-length": body.length });
  if (breaksLeft-- > 0) response.write(body.slice(0, 10), () => response.destroy());
  else response.end(body);
});
test.before(() => new Promise((listening) => registry.listen(0, "127.0.0.1", listening)));
test.after(() => registry.close());

function newProject({ optional = false } = {}) {
  const cwd = scratch();
  const root = { [optional ? "optionalDependencies" : "devDependencies"]: { tool: tool.version } };
  const locked = { version: tool.version, optional, os: [process.platform], cpu: [process.arch] };
  writeJson(cwd, "package.json", root);
  writeJson(cwd, "package-lock.json", {
    lockfileVersion: 3,
    packages: { "": root, "node_modules/tool": locked },
  });
  return cwd;
}

function install(cwd, breaks) {
  breaksLeft = breaks;
  const env = {
    PATH: process.env.PATH,
    npm_config_registry: `http://127.0.0.1:${registry.address().port}`,
    npm_config_cache: join(cwd, "cache"),
    npm_config_update_notifier: "false",
  };
  return new Promise((done) =>
    execFile(process.execPath, [resolve(".ci/install.mjs")], { cwd, env }, (error, _, stderr) =>
      done({ failed: Boolean(error), installed: existsSync(join(cwd, "node_modules/tool")), stderr }),
    ),
  );
}

test("a download that breaks off is tried again, that of a tool's optional binary too", async () => {
  for (const optional of [false, true]) {
    const { failed, installed, stderr } = await install(newProject({ optional }), 2);
    assert.equal({ failed, installed }, { failed: false, installed: true }, stderr);
  }
});

test("what was downloaded once is not asked for again", async () => {
  const project = newProject();
  await install(project, 0);
  rmSync(join(project, "node_modules"), { recursive: true });
  const { installed, stderr } = await install(project, 100);
  assert.equal({ installed, breaksLeft }, { installed: true, breaksLeft: 100 }, stderr);
});

test("a connection that stays broken fails, with the next step", async () => {
  const { failed, stderr } = await install(newProject(), 100);
  assert.ok(failed);
  assert.match(stderr, /check the connection/);
});

test.run();
