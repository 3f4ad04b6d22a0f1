// Argon2 and KeePass databases, judged by other people's programs.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { toHex, toUtf8 } from "../../src/crypto/bytes.ts";
import { argon2 } from "../../src/crypto/own/argon2.ts";
import { plainEngine } from "../../src/crypto/own/argon2-plain.ts";
import { simdEngine } from "../../src/crypto/own/argon2-simd.ts";
import { writeKdbx } from "../../src/exchange/writers/kdbx.ts";
import { parseTotp, totpCode } from "../../src/insight/totp.ts";
import { scratch } from "../support/browser.mjs";
import { read } from "../support/exports.mjs";
import { credentials, kdbxweb, TIMELINES, withoutIds } from "../support/kdbx.mjs";
import { toolPath } from "../support/tools.mjs";
import { assert, RICH, suite } from "../support/vault.mjs";

const test = suite("KeePass and Argon2 by other programs");
const password = "pässé 🔑 phrase";
const cwd = scratch();
const env = { ...process.env, QT_QPA_PLATFORM: "offscreen", LC_ALL: "C.UTF-8" };
const keepassxc = (input, ...given) =>
  String(
    execFileSync(toolPath("keepassxc"), given, { cwd, env, input: `${input}\n${input}\n`, stdio: "pipe" }),
  );
const entriesIn = async (name, key) => withoutIds((await read(readFileSync(join(cwd, name)), key)).entries);

test("both engines agree with the reference command, in both versions", async () => {
  const inputs = fc.record({
    type: fc.constantFrom("d", "id"),
    version: fc.constantFrom(0x10, 0x13),
    password: fc.uint8Array({ minLength: 1, maxLength: 100 }),
    salt: fc.stringMatching(/^[a-z]{8,20}$/),
    memory: fc.integer({ min: 64, max: 20_000 }),
    iterations: fc.integer({ min: 1, max: 4 }),
    parallelism: fc.integer({ min: 1, max: 8 }),
    length: fc.integer({ min: 4, max: 130 }),
  });
  async function agrees(input) {
    const { salt, type, version, memory, iterations, parallelism, length } = input;
    const flags = `${salt} -${type} -v ${version.toString(16)} -k ${memory} -t ${iterations} -p ${parallelism} -l ${length} -r`;
    const theirs = String(
      execFileSync(toolPath("argon2"), flags.split(" "), { input: input.password }),
    ).trim();
    for (const engine of [simdEngine, async (blocks) => plainEngine(blocks)]) {
      assert.is(toHex(await argon2({ ...input, salt: toUtf8(salt) }, {}, engine)), theirs);
    }
  }
  await fc.assert(fc.asyncProperty(inputs, agrees), { seed: 9106, numRuns: 50 });
});

test("KeePassXC opens our database, shows its secrets and codes, and saves one that comes back the same", async () => {
  writeFileSync(join(cwd, "ours.kdbx"), await writeKdbx(TIMELINES, password));
  const show = (title, ...flags) => keepassxc(password, "show", "-q", ...flags, "ours.kdbx", title);
  assert.is(show("Recycle Bin/Gone", "-a", "Password"), "e\u0301 last\n");
  const totp = parseTotp(TIMELINES[1].versions[0].totp);
  const before = await totpCode(totp, Date.now());
  const theirs = show("Bare", "--totp").trim();
  assert.ok([before, await totpCode(totp, Date.now())].includes(theirs));

  keepassxc(password, "add", "-q", "-p", "ours.kdbx", "Added");
  const entries = await entriesIn("ours.kdbx", { password });
  const [added] = entries.splice(3, 1);
  assert.equal([added.versions[0].title, added.versions[0].password], ["Added", password]);
  assert.equal(entries, withoutIds(TIMELINES));
});

test("a database that KeePassXC makes, with its own key file, opens", async () => {
  keepassxc(password, "db-create", "-q", "-p", "--set-key-file", "made.keyx", "-t", "100", "made.kdbx");
  keepassxc(password, "add", "-q", "-k", "made.keyx", "-p", "--notes", RICH.title, "made.kdbx", "Made");
  const keyFile = new Uint8Array(readFileSync(join(cwd, "made.keyx")));
  const [{ versions }] = await entriesIn("made.kdbx", { password, keyFile });
  assert.equal([versions[0].password, versions[0].notes], [password, RICH.title]);
});

test("kdbxweb opens our database, and saves one that comes back the same", async () => {
  const database = await kdbxweb.Kdbx.load(
    (await writeKdbx(TIMELINES, password)).buffer,
    credentials(password),
  );
  const [rich] = database.getDefaultGroup().entries;
  assert.equal(
    [...rich.history, rich].map(({ fields, times }) => [
      fields.get("Password").getText(),
      Number(times.lastModTime),
    ]),
    TIMELINES[0].versions.map((version) => [version.password, version.at]).reverse(),
  );
  assert.equal([rich.fields.get("Title"), rich.fields.get("otp").getText()], [RICH.title, RICH.totp]);
  const saved = await read(await database.save(), { password });
  // kdbxweb drops tabs as it parses XML.
  const expected = JSON.parse(JSON.stringify(withoutIds(TIMELINES)).replaceAll("\\t", ""));
  assert.equal(withoutIds(saved.entries), expected);
});

test.run();
