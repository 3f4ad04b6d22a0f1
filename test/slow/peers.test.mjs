// Our output, judged by other people's programs.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { BASE32, parseTotp, totpCode } from "../../src/insight/totp.ts";
import { setTrashed } from "../../src/vault/entries/tidying.ts";
import { scratch } from "../support/browser.mjs";
import { read } from "../support/exports.mjs";
import { withoutIds } from "../support/kdbx.mjs";
import { toolPath } from "../support/tools.mjs";
import { assert, dataOf, NOW, put, RICH, seeded, suite, timelinesOf } from "../support/vault.mjs";

const test = suite("other programs");

function keePassXcIn(cwd) {
  const env = { ...process.env, QT_QPA_PLATFORM: "offscreen", LC_ALL: "C.UTF-8" };
  return (...given) =>
    execFileSync(toolPath("keepassxc"), given, { cwd, env, input: "pw\npw\n", stdio: "pipe" });
}

test("one-time codes agree with oathtool", async () => {
  const random = seeded(4);
  for (let turn = 0; turn < 200; turn++) {
    const secret = Array.from({ length: random.pick([16, 32, 40, 104]) }, () =>
      random.pick([...BASE32]),
    ).join("");
    const [hash, digits, period] = [
      ["sha1", "sha256", "sha512"],
      [6, 7, 8],
      [1, 15, 30, 45, 3600],
    ].map(random.pick);
    const seconds = Math.floor(random() * 4e9);
    const theirs = execFileSync(toolPath("oathtool"), [
      `--totp=${hash}`,
      "-b",
      `-d${digits}`,
      `-s${period}`,
      `-N@${seconds}`,
      secret,
    ]);
    const totp = parseTotp(
      `otpauth://totp/x?secret=${secret}&algorithm=${hash}&digits=${digits}&period=${period}`,
    );
    assert.is(await totpCode(totp, seconds * 1000), String(theirs).trim());
  }
});

test("KeePassXC imports our XML, and its export comes back the same", async () => {
  const urls = Array.from({ length: 12 }, (_, number) => `https://${number}.example`);
  const base = dataOf(
    { title: "First", password: "oldest" },
    { title: "Bare", totp: "jbsw y3dp ehpk 3pxp", urls },
    {},
    { title: "Gone" },
  );
  const edited = put(put(base, "id0", { ...RICH, password: "older" }, NOW + 5000), "id0", RICH, NOW + 9000);
  const entries = timelinesOf(await setTrashed(["id3"], true)(edited, NOW));
  const cwd = scratch();
  writeFileSync(join(cwd, "ours.xml"), writeKeePass(entries).join(""));
  const keepassxc = keePassXcIn(cwd);
  keepassxc("import", "-q", "-p", "ours.xml", "theirs.kdbx");
  assert.equal(
    withoutIds((await read(keepassxc("export", "-q", "theirs.kdbx"))).entries),
    withoutIds(entries),
  );

  for (const { title, totp } of entries.slice(0, 2).map(({ versions }) => versions[0])) {
    const before = await totpCode(parseTotp(totp), Date.now());
    const theirs = String(keepassxc("show", "-q", "--totp", "theirs.kdbx", title)).trim();
    assert.ok([before, await totpCode(parseTotp(totp), Date.now())].includes(theirs), title);
  }
});

test("KeePassXC gives our code for every spelling of a secret", async () => {
  const secret = "MFRGGZDFMZTWQ2LKNNWG23TPOBYXE43U";
  const spellings = [
    ` otpauth://totp/x?secret=${secret}&digits=8`,
    `otpauth://totp/Desk #2?secret=${secret}`,
    `otpauth://totp/x?secret=${secret}&algorithm=SHA-256`,
    `OTPAUTH://TOTP/x?Secret=${secret.toLowerCase()}`,
    `otpauth://totp?issuer=A&amp;secret=${secret}&amp;period=60`,
    `otpauth://totp/Steam:mira?secret=${secret}&issuer=Steam`,
    `steam://${secret}`,
    "mfrg-gzdf-mztw-q2lk==",
    "MFRGGZDFMZTWQ2",
    "DFDFDEF",
  ];
  const cwd = scratch();
  const entries = timelinesOf(dataOf(...spellings.map((totp, index) => ({ title: `t${index}`, totp }))));
  writeFileSync(join(cwd, "ours.xml"), writeKeePass(entries).join(""));
  const keepassxc = keePassXcIn(cwd);
  keepassxc("import", "-q", "-p", "-t", "100", "ours.xml", "theirs.kdbx");
  for (const [index, text] of spellings.entries()) {
    const before = await totpCode(parseTotp(text), Date.now());
    const theirs = String(keepassxc("show", "-q", "--totp", "theirs.kdbx", `t${index}`)).trim();
    assert.ok([before, await totpCode(parseTotp(text), Date.now())].includes(theirs), text);
  }
});

test.run();
