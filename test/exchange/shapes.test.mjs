import { missingParts } from "../../src/exchange/managers/migration.ts";
import { gatherParts } from "../../src/exchange/read-file.ts";
import { parseTotp } from "../../src/insight/totp.ts";
import {
  BITWARDEN,
  keePassFile,
  keePassStrings,
  LIBRARY,
  messagesOf,
  read,
  readBriefly,
  SECRET,
  zip,
} from "../support/exports.mjs";
import { assert, refuses, suite } from "../support/vault.mjs";

const test = suite("codes, pairs and parts, in any shape");
const { title, username, password } = LIBRARY;
const [url] = LIBRARY.urls;
const LINK = `otpauth://totp/My Library:mira?secret=${SECRET}`;
const readJson = (value) => readBriefly(JSON.stringify(value));

test("a code's secret is kept, and is in nothing that is shown, wherever a file has it", async () => {
  const picture = `https://chart.example/qr?chl=${encodeURIComponent(LINK)}`;
  const files = [LINK, SECRET, picture, `https://a.example/setup?secret=${SECRET}`].flatMap((code) => [
    ...["name", "url", "username", "note", "folder", "spare"].map(
      (column) => `password,title,${column},notes,user\np,,${code}`,
    ),
    ...["Title", "UserName", "URL", "URL_1", "Notes", "Spare"].map((key) =>
      keePassFile(`<Entry>${keePassStrings({ [key]: code })}</Entry>`),
    ),
    BITWARDEN.replace("https://a.test", code).replace('" w ","type":1', `"${code}","type":0`),
  ]);
  files.push(`title,totp,notes,password\nA,${SECRET},key: ${SECRET.toLowerCase().replace(/.{4}/g, "$& ")},p`);
  for (const file of files) {
    const { totp, fields, ...shown } = (await read(file)).entries[0].versions[0];
    assert.not.match(JSON.stringify([shown, fields.filter(({ hidden }) => !hidden)]), /MFRG/i, file);
    assert.match(JSON.stringify([totp, fields]), SECRET, file);
  }
  assert.equal(await readBriefly(`title,password,notes\nA,p,"before\n${LINK} after"`), [
    { title: "A", password: "p", totp: LINK, notes: "before\n(one-time code) after" },
  ]);
});

test("a name that only looks like a secret stays", async () => {
  for (const name of ["johnsmithjunior27", "AKIAIOSFODNN7EXAMPLE", "ADMINISTRATORKEY", "with four good word"])
    assert.equal(await readBriefly(`title,username,password\n${name},${name},p`), [
      { title: name, username: name, password: "p" },
    ]);
  assert.equal(await readJson([{ title, password, apiKey: SECRET }]), [
    { title, password, fields: [`*apiKey=${SECRET}`] },
  ]);
});

test("unknown files give their codes, with the options beside them", async () => {
  const files = [
    `Issuer,Account,Secret,Digits,Period\n${title},mira,${SECRET},8,60`,
    JSON.stringify([
      {
        issuer: title,
        account: "mira",
        secret: SECRET,
        digits: "8",
        timer: "60",
        counter: "0",
        kind: "TOTP",
      },
    ]),
    JSON.stringify({
      Authenticators: [{ Issuer: title, Username: "mira", Secret: SECRET, Digits: 8, Period: 60 }],
    }),
    JSON.stringify({
      list: [{ name: title, login: "mira", otp: { seed: SECRET, digits: 8, timeStep: 60 } }],
    }),
    JSON.stringify([
      { label: "mira", x: `otpauth://totp/${title}:mira?secret=${SECRET}&digits=8&period=60` },
    ]),
  ];
  for (const file of files) {
    const [{ totp, ...rest }] = await readBriefly(file);
    assert.equal([rest, parseTotp(totp).digits, parseTotp(totp).period], [{ title, username }, 8, 60], file);
  }
});

test("a counter means that a code is not time-based, unless it counts something else", async () => {
  for (const more of [{ counter: 0 }, { type: "HOTP" }, { hotp_counter: "12" }]) {
    const file = JSON.stringify([{ title, secret: SECRET, ...more }]);
    assert.is((await readBriefly(file))[0].totp, undefined);
    assert.match(messagesOf(await read(file)), /HOTP/);
  }
  for (const more of [{ counter: null }, { usageCounter: 3 }])
    assert.is((await readJson([{ title, secret: SECRET, ...more }]))[0].totp, SECRET);
  await refuses(read('{"version":1,"salt":"AAAA","content":"BBBB"}'), "foreign", /is encrypted/);
});

test("keys and values in pairs are read without help", async () => {
  const shop = { title: "Shop", username: "tom", password: " a: b" };
  const files = [
    `Field,Value\nTitle,${title}\nURL,${url}\nUsername,mira\nPassword,${password}\n\nUsername,tom\nTitle,Shop\nPassword, a: b`,
    `Title,Field,Value\n${title},Website,${url}\n${title},Login,mira\n,Password,${password}\nShop,Password, a: b\nShop,Login,tom`,
    `Name,Field 1,Value 1,Field 2,Value 2,URL\n${title},Username,mira,Password,${password},${url}\nShop,Password, a: b,Username,tom,`,
    `Title,Field,Value,Field,Value,.....,Note\n${title},Username,mira,Password,${password},URL,${url},\nShop,Username,tom,Password, a: b,`,
    `Password Name,Password URL,SecretData,Notes\n${title},${url},"User Name:mira\nPassword:${password}\n",\nShop,,"User Name:tom\nPassword: a: b",`,
    `Name,Notes\n${title},"URL: ${url}\r\nUsername: mira\r\nPassword: ${password}"\nShop,"Username: tom\nPassword:  a: b"`,
    `Name,Data\n${title},"URL=${url}\nUser=mira\nPassword=${password}"\nShop,"User=tom\nPassword= a: b"`,
    `name,origin_url,username_value,password_value\n${title},${url},mira,${password}\nShop,,tom, a: b`,
    JSON.stringify(
      [LIBRARY, shop].map(({ title: name, urls = [], ...login }) => ({
        name,
        urls,
        fields: Object.entries(login).map(([fieldKey, value]) => ({ fieldKey, value })),
      })),
    ),
  ];
  for (const file of files) {
    assert.equal(await readBriefly(file), [LIBRARY, shop], file);
    assert.not.match(messagesOf(await read(file)), /No password|more cells/, file);
  }
  assert.equal(await readBriefly("Title,Field,Value,Field,Value,...,Note\nA,Password,p,Door,7,Floor,2,n"), [
    { title: "A", password: "p", notes: "n", fields: ["*Door=7", "*Floor=2"] },
  ]);
});

test("a title above a table with no header is no entry", async () => {
  for (const heading of ["My passwords", "My passwords,,", "Passwords, March 2026"]) {
    const file = `${heading}\n${title},mira,${password}\nShop,tom,Otter-77`;
    const reading = await read(file, { roles: ["title", "username", "password"] });
    assert.equal([reading.entries.length, reading.table.sample[0]], [2, title]);
    assert.match(messagesOf(reading), /above the table \(1\)/);
  }
});

test("a plug-in's data is left out and its entry named, and bookkeeping is not counted", async () => {
  const data = (key) => `<CustomData><Item><Key>${key}</Key><Value>x</Value></Item></CustomData>`;
  const entry = (name, more) => `<Entry>${keePassStrings({ Title: name, Password: "p" })}${more}</Entry>`;
  const fileWith = (key) =>
    keePassFile(data(key) + entry("Whole", "") + entry("Less", data(key))).replace(
      "</Meta>",
      `${data(key)}</Meta>`,
    );
  const namesIn = ({ incomplete }) => [...incomplete].map(({ versions }) => versions[0].title);
  const reading = await read(fileWith("KPRPC JSON"));
  assert.equal([[...reading.leftOut.values()], namesIn(reading)], [[3], ["Less"]]);
  assert.is(messagesOf(await read(fileWith("_LAST_MODIFIED"))), "");
  const withFile = zip({
    "data.json": BITWARDEN.replace('"type":3', '"id":"c1","type":3'),
    "attachments/c1/scan.pdf": "x",
  });
  assert.equal(namesIn(await read(withFile)), ["Power", "Card"]);
});

test("Proton's list of addresses, and Keeper's dates in seconds, are read", async () => {
  const cell = JSON.stringify([{ url, mode: 0 }]).replaceAll('"', '""');
  const file = `type,name,url,autofillUrls,username,password,createTime,modifyTime\nlogin,${title},${url},"${cell}",mira,${password},,`;
  assert.equal(await readBriefly(file), [LIBRARY]);
  const { entries } = await read(
    JSON.stringify({ records: [{ $type: "login", title, password, last_modified: 1620000000 }] }),
  );
  assert.is(entries[0].versions[0].at, 1_620_000_000_000);
});

function migrationLink(name, index, count, exportId = 9) {
  const field = (number, bytes) => [number * 8 + 2, bytes.length, ...Buffer.from(bytes)];
  const payload = [
    ...field(1, [...field(1, name.padEnd(20)), ...field(2, name)]),
    24,
    count,
    32,
    index,
    40,
    exportId,
  ];
  return `otpauth-migration://offline?data=${encodeURIComponent(Buffer.from(payload).toString("base64"))}`;
}

test("the parts of Google Authenticator's export come in together, and those missing are named", async () => {
  const links = ["GitHub:ann@example.com", "b", "c", "d"].map((name, index) => migrationLink(name, index, 4));
  const some = await read([links[2], links[0], links[2]].join("\n"));
  assert.equal(
    some.entries.map(({ versions }) => `${versions[0].title}/${versions[0].username}`),
    ["GitHub/ann@example.com", "c/c"],
  );
  assert.match(messagesOf(some), /has 4 parts \(QR codes\), and parts 2, 4 are missing/);
  assert.equal(missingParts([migrationLink("a", 0, 2, 1), migrationLink("b", 1, 2, 2)]), [2, 1]);
  const other = new File(["title,password"], "other.csv");
  const [joined, ...rest] = await gatherParts([
    other,
    ...links.map((link, index) => new File([link], `${index}.txt`)),
  ]);
  const whole = await read(joined);
  assert.equal([whole.entries.length, messagesOf(whole), rest], [4, "", [other]]);
});

test.run();
