import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../support/browser.mjs";
import { sample } from "../support/exports.mjs";
import { byKdbxweb } from "../support/kdbx.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("read-export");

function readExport(content, settings) {
  const path = join(scratch(), "export");
  if (content) writeFileSync(path, content);
  return spawnSync(`npm run -s read-export -- "${path}"`, {
    shell: true,
    encoding: "utf8",
    env: { ...process.env, ...settings },
  });
}

test("entries go to standard output, and warnings to standard error", () => {
  const { status, stdout, stderr } = readExport("name,password,totp,folder\nMail, pw ,junk!,Home");
  const fields = [{ name: "One-time code", value: "junk!", hidden: true }];
  assert.equal(JSON.parse(stdout), [
    { title: "Mail", username: "", password: " pw ", urls: [], notes: "", totp: "", tags: ["Home"], fields },
  ]);
  assert.equal([status, /^Warning: One-time-code/.test(stderr)], [0, true]);
});

test("a refusal exits 1 with the page's message", () => {
  for (const [content, message] of [
    ['name,password\na,"b', /^Line 2: a quote/],
    ["a,b\nc,d", /no header/],
    [null, /Cannot read/],
  ]) {
    const { status, stdout, stderr } = readExport(content);
    assert.equal([status, stdout], [1, ""]);
    assert.match(stderr, message);
  }
});

test("the encoding comes from the environment", () => {
  const readAs = (label) => readExport(sample("windows-1250.csv"), { SECUREPASS_EXPORT_ENCODING: label });
  assert.is(JSON.parse(readAs("cp1250").stdout)[0].password, "Żółw-41-łąka");
  const { status, stderr } = readAs("polish");
  assert.equal([status, /names no encoding.*windows-1250/.test(stderr)], [1, true]);
});

test("a KeePass database takes its password and key file from the environment", async () => {
  const path = join(scratch(), "key");
  writeFileSync(path, "any file");
  const file = await byKdbxweb({ password: "pw", keyFile: new TextEncoder().encode("any file") });
  const { stdout } = readExport(file, { SECUREPASS_EXPORT_PASSWORD: "pw", SECUREPASS_EXPORT_KEY_FILE: path });
  assert.is(JSON.parse(stdout)[2].password, "пароль 🔑");
  assert.match(readExport(file).stderr, /is locked.*SECUREPASS_EXPORT_KEY_FILE/);
});

test.run();
