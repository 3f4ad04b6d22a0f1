import { hasSecrets } from "../../src/exchange/reading.ts";
import {
  keePassFile,
  keePassStrings,
  LIBRARY,
  messagesOf,
  read,
  readBriefly,
  SECRET,
  sample,
  zip,
} from "../support/exports.mjs";
import { assert, refuses, suite } from "../support/vault.mjs";

const test = suite("managers' quirks");
const first = async (...given) => (await readBriefly(...given))[0];
const keePassEntries = (...entries) =>
  keePassFile(entries.map((strings) => `<Entry>${keePassStrings(strings)}</Entry>`).join(""));
const LOGINS = "name,url,username,password\nLibrary,https://library.example,mira,Heron-41-tide";

test("1PUX: sections name their fields, and a server's login is a login", async () => {
  assert.equal((await first(sample("1pux-sections.1pux"))).fields, [
    "*Card of Mira: PIN=4821",
    "*Card of Jonas: PIN=9037",
    "*Telephone password=marzipan",
  ]);
  assert.equal(await first(sample("1pux-server.1pux")), {
    title: "Staging server",
    username: "deployer",
    password: "password1",
    urls: ["https://stage.example"],
    tags: ["Private"],
  });
});

test("Bitwarden: archived stays archived, and a linked field is none", async () => {
  assert.equal((await first(sample("bitwarden-archived.json"))).tags, ["Archived"]);
  assert.equal((await first(sample("bitwarden-linked.json"))).fields, ["Remember me=true"]);
  assert.equal((await first("name,login_password,archivedDate\na,b,2026-03-01T09:00:00.000Z")).tags, [
    "Archived",
  ]);
});

test("KeePassXC: a bin in German is the trash, and a passkey is kept and counted", async () => {
  const { entries } = await read(sample("keepassxc-german.csv"));
  assert.equal(
    entries.map(({ trashed, versions }) => [trashed, versions[0].tags]),
    [
      [false, []],
      [true, []],
    ],
  );
  assert.match(messagesOf(await read(sample("keepassxc-passkey.xml"))), /Passkeys \(1\) are kept as fields/);
  assert.match((await first(sample("keepassxc-passkey.xml"))).fields[1], /^\*KPEX_PASSKEY_PRIVATE_KEY_PEM=-/);
});

test("KeePass: placeholders are resolved or counted, and never uncover a secret", async () => {
  const logins = (await readBriefly(sample("keepass-ref-by-title.xml"))).map(
    ({ username, password }) => `${username} ${password}`,
  );
  assert.equal(logins, [...Array(3).fill("mira Heron-41-tide"), "mira Otter-77-reed"]);
  const file = keePassEntries(
    { Title: "A", UserName: "{Title}x", Password: "{S:Door}", Door: "d", URL: "cmd://run {PASSWORD}" },
    { Title: "A", Password: "second" },
    { Password: "{REF:P@T:A} {ref:u@o:d} {REF:P@T:none} {TOTP} {other}" },
  );
  const [own, , referring] = await readBriefly(file);
  assert.equal(own, {
    title: "A",
    username: "Ax",
    password: "d",
    urls: ["cmd://run {PASSWORD}"],
    fields: ["*Door=d"],
  });
  assert.is(referring.password, "d Ax {REF:P@T:none} {TOTP} {other}");
  assert.match(messagesOf(await read(file)), /Placeholders .* \(3\)/);
  assert.match(messagesOf(await read(keePassEntries({ Password: "{PASSWORD}" }))), /Placeholders .* \(1\)/);
});

test("zips may be zip64, and may hold other, broken or empty files", async () => {
  assert.equal(await readBriefly(sample("zip64.zip")), [LIBRARY]);
  const others = {
    "empty.csv": "",
    "a.json": '{"a":',
    "b.xml": "<b/>",
    "c.txt": "Hello, you",
    "d.json": '[{"url":"u","title":"t"}]',
  };
  const file = zip({ ...others, "logins.csv": LOGINS });
  assert.equal(await readBriefly(file), [LIBRARY]);
  assert.match(messagesOf(await read(file)), /^Other files in the zip \(4\)[^\n]*$/);
});

test("Safari's zip gives its logins, and counts the rest", async () => {
  const [{ password, notes, totp }, ...rest] = await readBriefly(sample("safari-export.zip"));
  assert.equal([password, notes, totp.includes(SECRET), rest], ['Heron,41"tide', "two\nlines", true, []]);
  assert.match(messagesOf(await read(sample("safari-export.zip"))), /Other files in the zip \(3\)/);
});

test("a sound file that we do not read is named, and not called damaged", async () => {
  await refuses(read(sample("1password.1pif")), "foreign", /1PIF.*1PUX/);
  await refuses(read('{"metadata":{"browser_name":"Safari"},"history":[]}'), "foreign", /Safari/);
  await refuses(read('<?xml version="1.0"?><database><card/></database>'), "foreign", /not KeePass.*CSV/);
  const bzip2 = zip({ "a.csv": LOGINS });
  bzip2[bzip2.indexOf("PK\x01\x02") + 10] = 12;
  await refuses(read(bzip2), "foreign", /compression/);
});

test("a file with no password or code says so, and hides what might be one", async () => {
  const file = "title,user,Geheimnis\nLibrary,mira,heron";
  const reading = await read(file);
  assert.equal([hasSecrets(reading), hasSecrets(await read(LOGINS))], [false, true]);
  assert.match(messagesOf(reading), /No password or one-time code/);
  assert.equal((await first(file)).fields, ["*Geheimnis=heron"]);
});

test("a counter-based link is named, and kept hidden", async () => {
  const file = `title,password,totp\nt,p,otpauth://hotp/x?secret=${SECRET}&counter=4`;
  assert.match(messagesOf(await read(file)), /counter-based \(HOTP\) \(1\)/);
  assert.match((await first(file)).fields[0], /^\*One-time code=otpauth:\/\/hotp/);
});

test.run();
