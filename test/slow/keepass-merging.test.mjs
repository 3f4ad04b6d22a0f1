// Two exports of one vault, opened and merged in KeePassXC and in KeePass 2.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { toExport } from "../../src/exchange/writers/exported.ts";
import { writeKdbx } from "../../src/exchange/writers/kdbx.ts";
import { parseTotp, totpCode } from "../../src/insight/totp.ts";
import { addForeign } from "../../src/vault/entries/foreign.ts";
import { setTrashed } from "../../src/vault/entries/tidying.ts";
import { scratch } from "../support/browser.mjs";
import { erase, trash } from "../support/devices.mjs";
import { read, SECRET } from "../support/exports.mjs";
import { toolPath } from "../support/tools.mjs";
import { assert, dataOf, edit, NOW, put, suite } from "../support/vault.mjs";

const test = suite("merging exports in KeePassXC and KeePass 2");
const cwd = scratch();
const env = { ...process.env, QT_QPA_PLATFORM: "offscreen", LC_ALL: "C.UTF-8" };
const LINK = `otpauth://totp/a?secret=${SECRET}&period=45&digits=8&algorithm=SHA256`;
const LATER = NOW + 86_400_000;
const card = [{ name: "Expiry", value: "08/37", hidden: false }];

/** Both sides of each change. "Long" has 19 earlier versions, all saved within one second. */
async function twoStates() {
  let older = dataOf(
    { title: "Edited", password: "pass old", totp: SECRET },
    { title: "Trashed", password: "pass trashed" },
    { title: "Restored", password: "pass restored", totp: LINK },
    { title: "Erased", password: "pass erased" },
    { title: "Long", password: "pass 0", expires: "2037-02-01", skipHealth: true, rules: "minlength: 8;" },
    {
      title: "Card",
      kind: "card",
      fields: card,
      pending: { text: "{URL}", recipe: null },
    },
  );
  for (let count = 1; count < 20; count++)
    older = edit(older, "id4", count % 2 ? { password: `pass ${count}` } : { notes: `${count}` });
  older = await trash(older, "id2");
  let newer = put(edit(older, "id0", { password: "pass new" }, LATER), "id9", { title: "Added" }, LATER);
  newer = await setTrashed(["id2"], false)(await trash(newer, "id1", LATER), LATER);
  return { older, newer: await erase(await trash(newer, "id3", LATER), "id3") };
}

const states = await twoStates();

test.before(async () => {
  for (const [name, data] of Object.entries(states)) {
    const { entries, deleted } = await toExport(data);
    writeFileSync(join(cwd, `${name}.kdbx`), await writeKdbx(entries, "pw", {}, deleted));
  }
});

/** The file shows what the newer vault does, with as many versions, and importing it there changes nothing. */
async function isNewerState(name, ignored = {}) {
  const { entries } = await read(readFileSync(join(cwd, name)), { password: "pw" });
  const stateOf = (all) =>
    all
      .map(({ trashed, versions: [now, ...past] }) =>
        JSON.stringify([{ ...now, at: 0, source: "", ...ignored }, trashed, past.length]),
      )
      .sort();
  assert.equal(stateOf(entries), stateOf((await toExport(states.newer)).entries));
  assert.is((await addForeign(states.newer, entries)).data, states.newer);
}

/** Every code that the secret has had since `start`. A run may last longer than one of them. */
function codesSince(start, text) {
  const seconds = Array.from({ length: Math.ceil((Date.now() - start) / 1000) + 1 }, (_, index) => index);
  return Promise.all(seconds.map((second) => totpCode(parseTotp(text), start + 1000 * second)));
}

test("KeePassXC merges the newer into the older, keeps all history, and keeps the trash out of searches", async () => {
  const keepassxc = (...given) =>
    spawnSync(toolPath("keepassxc"), given, { cwd, env, input: "pw\n", encoding: "utf8" });
  copyFileSync(join(cwd, "older.kdbx"), join(cwd, "merged.kdbx"));
  const { status, stderr } = keepassxc("merge", "-q", "-s", "merged.kdbx", "newer.kdbx");
  // It notes where it moved an entry from, and then reports that as a difference.
  assert.equal(
    [status, stderr.match(/^\S+ \S+ \w+/gm).sort()],
    [0, ["Entry of Restored", "Entry of Trashed"]],
  );
  // KeePassXC 2.7.4, which Debian 12 has, applies deletions only when it synchronises a shared group.
  for (const path of ["Erased", "Recycle Bin/Erased"]) keepassxc("rm", "-q", "merged.kdbx", path);
  await isNewerState("merged.kdbx");
  // Its command searches every group on purpose, so this reads the settings that its window goes by.
  const bin = keepassxc("export", "-q", "merged.kdbx").stdout.split("<Name>Recycle Bin</Name>")[1];
  assert.match(bin.split("<Entry>")[0], /<EnableAutoType>false<.*<EnableSearching>false</s);
  assert.is(keepassxc("edit", "-q", "-u", "tom", "merged.kdbx", "Long").status, 0);
  const { entries } = await read(readFileSync(join(cwd, "merged.kdbx")), { password: "pw" });
  assert.is(entries.find(({ versions }) => versions[0].username === "tom").versions.length, 21);
});

test("KeePass 2 does the same, gives our codes, and never types from the trash", async () => {
  const keePass = toolPath("keepass");
  execFileSync(toolPath("mcs"), [`-r:${keePass}`, "-out:run.exe", resolve("test/support/KeePassRun.cs")], {
    cwd,
  });
  const start = Date.now();
  const printed = execFileSync(toolPath("mono"), ["run.exe", "older.kdbx", "newer.kdbx"], {
    cwd,
    env: { ...env, MONO_PATH: dirname(keePass), HOME: cwd },
    encoding: "utf8",
  });
  const rows = Object.fromEntries(
    printed
      .trim()
      .split("\n")
      .map((line) => line.split("\t"))
      .map(([title, ...cells]) => [title, cells]),
  );
  assert.equal(rows.Trashed.slice(1, 4), ["Recycle Bin", "False", "False"]);
  assert.equal(rows.Long.slice(0, 6), ["pass 19", "SecurePass", "True", "True", "19", "2037-02-01"]);
  assert.equal([rows.Edited[0], rows.Erased, rows.Card[5]], ["pass new", undefined, "2037-08-31"]);
  assert.ok((await codesSince(start, SECRET)).includes(rows.Edited[6]), "the bare secret's code");
  assert.ok((await codesSince(start, LINK)).includes(rows.Restored[6]), "the link's code");
  // KeePass 2.47, which Debian 12 has, is older than the mark that leaves an entry out of reports.
  await isNewerState("saved.kdbx", { skipHealth: false });
});

test.run();
