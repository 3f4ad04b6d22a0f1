import { parseXml } from "../../src/exchange/containers/xml.ts";
import { parseTotp, totpCode } from "../../src/insight/totp.ts";
import {
  BITWARDEN,
  KEEPASS,
  keePassFile,
  keePassStrings,
  messagesOf,
  ONE_PASSWORD,
  PROTON,
  protectedBitwarden,
  read,
  readBriefly,
  zip,
} from "../support/exports.mjs";
import { assert, backupOf, fixture, flip, refuses, suite, vaultOf } from "../support/vault.mjs";

const test = suite("JSON, XML and zip");
const history = ({ versions }) =>
  versions.map(({ password, at }) => [password, new Date(at).getUTCFullYear()]);

test("Bitwarden JSON: plain, zipped and password-protected", async () => {
  const expected = [
    {
      title: "Power",
      username: "007",
      password: " pw ",
      urls: ["https://a.test"],
      notes: "\n meter 7 ",
      tags: ["Home/Bills"],
      favourite: true,
      totp: "JBSWY3DP",
      fields: ["*Word= w "],
    },
    { title: "Card", kind: "card", fields: ["*Card number=4000", "Brand=Visa"] },
  ];
  const zipped = zip({ "data.json": BITWARDEN, "attachments/1/data.json": "attached" });
  const locked = protectedBitwarden(BITWARDEN, "é pw");
  for (const file of [BITWARDEN, zipped, JSON.stringify(locked)])
    assert.equal(await readBriefly(file, { password: "é pw" }), expected);
  const reading = await read(zipped);
  assert.match(messagesOf(reading), /Attachments \(1\)[\s\S]*Passkeys \(1\)/);
  assert.equal(history(reading.entries[0]), [
    [" pw ", 2022],
    ["older", 2021],
  ]);
  assert.equal(
    [reading.entries.map(({ trashed }) => trashed), reading.entries[0].createdAt],
    [[false, true], Date.UTC(2020, 0, 2, 3, 4, 5)],
  );
  const attempt = (change, password) => read(JSON.stringify({ ...locked, ...change }), { password });
  await refuses(attempt({}), "passphrase", /Enter the password/);
  await refuses(attempt({}, "wrong"), "passphrase", /Wrong password/);
  await refuses(attempt({ data: flip(locked.data, locked.data.length - 9) }, "é pw"), "damaged");
  await refuses(attempt({ kdfIterations: 2e9 }, "é pw"), "damaged");
  await refuses(attempt({ kdfType: 2 }), "foreign", /unknown KDF.*export again as \.json/);
  await refuses(attempt({ salt: undefined }), "foreign", /tied to an account/);
});

test("1PUX: every account, every place for a password, typed fields", async () => {
  const file = zip({ "export.attributes": "{}", "export.data": ONE_PASSWORD });
  assert.equal(await readBriefly(file), [
    {
      title: "Mail",
      username: "me",
      password: "pw",
      urls: ["https://m.test", "https://n.test"],
      tags: ["Own", "t", "Archived"],
      favourite: true,
      totp: "JBSWY3DP",
      fields: ["*memo=m", "*second=MFRGGZDF", "born=1990-01-01", "expiry=2030-01", "home city=Oslo"],
    },
    { title: "Door", password: "only here", tags: ["Work"] },
  ]);
  const reading = await read(file);
  assert.equal(
    [history(reading.entries[0]), messagesOf(reading)],
    [
      [
        ["pw", 2023],
        ["older", 2022],
      ],
      "",
    ],
  );
});

test("Proton Pass: JSON and zip", async () => {
  for (const file of [PROTON, zip({ "Proton Pass/data.json": PROTON }, { stored: true })]) {
    assert.equal(await readBriefly(file), [
      {
        title: "Shop",
        username: "me",
        password: "pw",
        urls: ["https://s.test"],
        notes: "n",
        tags: ["Own"],
        favourite: true,
        totp: "JBSWY3DP",
        fields: ["email=me@s.test", "*Word=w"],
      },
      { title: "Alias", username: "alias@s.test", tags: ["Own"] },
    ]);
    const reading = await read(file);
    assert.equal(
      reading.entries.map(({ trashed }) => trashed),
      [false, true],
    );
    assert.match(messagesOf(reading), /Passkeys \(2\)/);
  }
});

test("a zip of CSVs, as Dashlane writes", async () => {
  const file = zip({
    "credentials.csv": "title,password\na,b",
    "securenotes.csv": "title,note\nc,d",
    "photo.png": "x",
  });
  assert.equal(await readBriefly(file), [
    { title: "a", password: "b" },
    { title: "c", notes: "d", kind: "note" },
  ]);
  assert.match(messagesOf(await read(file)), /Other files in the zip \(1\)/);
});

test("KeePass XML: groups, history, references, dates and the bin", async () => {
  assert.equal(await readBriefly(KEEPASS), [
    {
      title: "A & <B>",
      password: " p\rw ",
      urls: ["one", "two", "ten"],
      tags: ["a", "b"],
      favourite: true,
      fields: ["*Word=w"],
    },
    { password: "x p\rw y", tags: ["Up/Down"] },
    { title: "Gone" },
  ]);
  const reading = await read(KEEPASS);
  assert.equal(history(reading.entries[0]), [
    [" p\rw ", 2022],
    ["older", 2020],
  ]);
  assert.equal(
    [reading.entries.map(({ trashed }) => trashed), reading.entries[0].createdAt],
    [[false, false, true], Date.UTC(2020, 0, 1)],
  );
  assert.match(messagesOf(reading), /Attachments \(1\)/);
});

test("KeePass XML in the encoding that it declares", async () => {
  const file = keePassFile(`<Entry>${keePassStrings({ Title: "\xc4\xe0" })}</Entry>`).replace(
    "?>",
    ' encoding="windows-1251"?>',
  );
  assert.equal(await readBriefly(Buffer.from(file, "latin1")), [{ title: "Да" }]);
});

test("all four of KeePass's one-time-code conventions give the right code", async () => {
  const seed = "GEZDGNBVGY3TQOJQ".repeat(2);
  const raw = Buffer.from("1234567890".repeat(2));
  const secrets = {
    "": raw.toString(),
    "-Base32": seed,
    "-Hex": raw.toString("hex"),
    "-Base64": raw.toString("base64"),
  };
  const conventions = [
    { otp: `otpauth://totp/x?secret=${seed}&amp;digits=8&amp;period=60` },
    { otp: `key=${seed}&amp;size=8&amp;step=60&amp;otpHashMode=Sha1` },
    { "TOTP Seed": seed.toLowerCase().replace(/.{4}/g, "$& "), "TOTP Settings": "60;8" },
    ...Object.entries(secrets).map(([kind, secret]) => ({
      [`TimeOtp-Secret${kind}`]: secret,
      "TimeOtp-Length": 8,
      "TimeOtp-Period": 60,
      "TimeOtp-Algorithm": "HMAC-SHA-1",
    })),
  ];
  const entryWith = async (strings) =>
    (await readBriefly(keePassFile(`<Entry>${keePassStrings(strings)}</Entry>`)))[0];
  for (const strings of conventions) {
    const { totp, ...rest } = await entryWith(strings);
    assert.equal([await totpCode(parseTotp(totp), 60_000), rest], ["94287082", {}]);
  }
  assert.ok(parseTotp((await entryWith({ "TOTP Seed": seed, "TOTP Settings": "30;S" })).totp).isSteam);
});

test("what we cannot open is named, with the next step", async () => {
  const cases = [
    [Buffer.from("03d9a29a67fb4bb5", "hex"), "damaged", /KeePass database.*cut short/],
    [zip({ "xl/workbook.xml": "" }), "foreign", /\.xlsx.*CSV/],
    [zip({ "Proton Pass/data.pgp": "x" }), "foreign", /PGP/],
    ["-----BEGIN PGP MESSAGE-----\n", "foreign", /PGP/],
    [zip({ "data.json": BITWARDEN }, { flags: 1 }), "foreign", /has a password/],
    [zip({ "data.json": BITWARDEN }, { declared: 2e9 }), "limit", /100 MB/],
    [zip({ "data.json": " ".repeat(5e6) }, { declared: 10 }), "damaged", /zip file is damaged/],
    [
      zip({ "a.csv": "title,password\na,b" }, { stored: true }).fill("c", 52, 53),
      "damaged",
      /zip file is damaged/,
    ],
    [zip({ "data.json": BITWARDEN }).subarray(0, 200), "damaged", /cut short/],
    ["", "foreign", /empty/],
    ...[
      "just a sentence",
      '{"name":"x"}',
      "[]",
      "<html></html>",
      Buffer.from("89504e470d0a1a0a0000", "hex"),
    ].map((file) => [file, "foreign", /not a SecurePass backup/]),
    [
      '{"items":[\n{"name":"hunter2" "x"}]}',
      "damaged",
      /^This JSON file is broken or cut short at line 2\. Export it again\.$/,
    ],
    [KEEPASS.slice(0, 300), "damaged", /^Line \d+ of this XML/],
    [KEEPASS.replace("&amp;", "&x;"), "damaged", /^Line 6 .*no known entity/],
    [KEEPASS.replace("\n", '\n<!DOCTYPE x [<!ENTITY a "b">]>'), "damaged", /DOCTYPE/],
    [KEEPASS.replace("ProtectInMemory", "Protected"), "foreign", /still encrypted/],
    [fixture("v1/empty.backup.json"), "refused", /no entries/],
    ['{"app":"SecurePass","version":5}', "newer", /newer version/],
    [fixture("v1/plain.backup.json").slice(0, 500), "damaged", /copy of the vault is damaged/],
  ];
  for (const [file, cause, message] of cases) await refuses(read(file), cause, message);
});

test("a backup opens the same with a byte-order mark, in UTF-16, with CRLF or re-indented", async () => {
  const text = await backupOf(await vaultOf({ title: "a" }));
  const wide = Buffer.from(`\uFEFF${text}`, "utf16le");
  for (const file of [
    `\uFEFF${text}`,
    wide,
    Buffer.from(wide).swap16(),
    text.replaceAll("\n", "\r\n"),
    JSON.stringify(JSON.parse(text), null, "\t"),
  ]) {
    assert.equal((await read(file)).record, JSON.parse(text));
  }
});

test("an XML element is the same, whether or not it is read as one token", async () => {
  const brief = ({ name, text, children }) => [name, text, ...children.map(brief)];
  const read = async (text) => brief((await parseXml(text)).children[0]);
  for (const text of ["<a>x y</a>", "<a>x y</a >", "<a>x&#32;y</a>", "<a b='/'><![CDATA[x y]]></a>"])
    assert.equal(await read(text), ["a", "x y"], text);
  assert.equal(await read("<a><a/>x</a>"), ["a", "x", ["a", ""]]);
  assert.equal(await read("<a><a></a><a>\r\n</a></a>"), ["a", "", ["a", ""], ["a", "\n"]]);
});

test.run();
