import { ENCODINGS } from "../../src/exchange/containers/text.ts";
import { LIBRARY, messagesOf, read, readBriefly, sample } from "../support/exports.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("unknown columns, JSON and encodings");
const ROW = "Library,https://library.example,mira,Heron-41-tide";
const { title, username, password, urls } = LIBRARY;

test("columns are known by their words", async () => {
  const headers = [
    "Display_Name,Login_URL,Login_User_Name,Login_Password",
    "Titel,Webseite,Benutzername,Passwort",
    "Titre,Site web,Nom d'utilisateur,Mot de passe",
    "Título,URL,Usuario,Contraseña",
    "entryTitle,siteUrl,accountUser,Password (current)",
  ];
  for (const header of headers) assert.equal(await readBriefly(`${header}\n${ROW}`), [LIBRARY], header);
  const { table } = await read("Last name,Old password,Password hint,Site password,Title\na,b,c,d,e");
  assert.equal(table.roles, ["field", "field", "field", "password", "title"]);
});

test("JSON of any shape goes through the columns", async () => {
  const flat = { name: title, url: urls[0], username, password };
  const pairs = [
    { label: "Login", value: username },
    { label: "Password", type: "secret", value: password },
  ];
  const shapes = [
    [flat],
    { version: "2", logins: [{ id: "x1", ...flat }] },
    { x1: flat },
    {
      items: [{ type: "login", title, login: { username, password, uris: [{ uri: urls[0] }] } }],
      folders: [],
    },
    { data: { entries: [{ Display_Name: title, urls, fields: pairs }] } },
  ];
  for (const shape of shapes) {
    const text = JSON.stringify(shape);
    assert.equal([await readBriefly(text), messagesOf(await read(text))], [[LIBRARY], ""], text);
  }
});

test("groups of lists give tags, and nested values become hidden fields", async () => {
  const entry = {
    title,
    password,
    urls: ["a.test", "b.test"],
    history: [{ password: "one" }, { password: "two" }],
    extra: [{ name: "Door", value: "7" }],
  };
  const file = {
    motto: "m",
    groups: [
      {
        name: "Home",
        groups: [{ name: "Town", entries: [entry] }],
        entries: [{ title: "Note", notes: "n" }],
      },
    ],
  };
  assert.equal(await readBriefly(JSON.stringify(file)), [
    {
      title,
      password,
      urls: entry.urls,
      tags: ["Home/Town"],
      fields: ["*history password=two", "*Door=7", "*history password=one"],
    },
    { title: "Note", notes: "n", tags: ["Home"] },
  ]);
  assert.match(messagesOf(await read(JSON.stringify(file))), /belong to no entry \(1\)/);
});

test("the user assigns keys that say nothing", async () => {
  const file = JSON.stringify([{ a: title, b: password }]);
  const { table, entries } = await read(file);
  assert.equal(
    [table.needsRoles, table.names, table.sample, entries],
    [true, ["a", "b"], [title, password], []],
  );
  assert.equal(await readBriefly(file, { roles: ["title", "password"] }), [{ title, password }]);
});

test("the encoding is guessed from the language, or chosen", async () => {
  const cases = [
    ["pl-PL", "windows-1250", "aff3b377", "Żółw"],
    ["ru", "windows-1251", "cfeef7f2e0", "Почта"],
    ["zh-CN", "gbk", "c1aacda8d3cacfe4", "联通邮箱"],
    ["zh-TW", "big5", "b66ca5f3", "郵件"],
    ["ja", "shift_jis", "955c8ea6", "表示"],
    ["ko-KR", "euc-kr", "c0bac7e0", "은행"],
    ["kok", "windows-1252", "436166e9", "Café"],
  ];
  for (const [language, encoding, hex, text] of cases) {
    const file = Buffer.concat([Buffer.from("password,title\np,"), Buffer.from(hex, "hex")]);
    assert.ok(ENCODINGS[encoding]);
    for (const options of [{ language }, { language: "el", encoding }]) {
      const reading = await read(file, options);
      assert.equal(reading.encoding, { chosen: encoding, sample: text, isSecret: false });
      assert.is(reading.entries[0].versions[0].title, text);
    }
  }
  assert.is((await read("title,password\né,p", { encoding: "gbk" })).encoding, undefined);
});

test("a sample that may be a password says so, and letters that are lost are counted", async () => {
  const file = sample("windows-1250.csv");
  const reading = await read(file, { encoding: "windows-1250" });
  assert.equal(
    [reading.encoding.sample, reading.encoding.isSecret, messagesOf(reading)],
    ["Żółw-41-łąka", true, ""],
  );
  assert.is((await read(file, { encoding: "euc-kr" })).leftOut.size, 1);
});

test("JSON that only its own encoding can read is not called broken", async () => {
  const file = Buffer.concat([
    Buffer.from('[{"password":"p","title":"'),
    Buffer.from("955c", "hex"),
    Buffer.from('"}]'),
  ]);
  const guessed = await read(file);
  assert.equal([guessed.encoding.chosen, guessed.entries, guessed.leftOut.size], ["windows-1252", [], 1]);
  assert.is((await read(file, { encoding: "shift_jis" })).entries[0].versions[0].title, "表");
});

test("in unknown JSON, a key is a title, options reach the code, and no name or id vanishes", async () => {
  const readJson = (value) => readBriefly(JSON.stringify(value));
  assert.equal(await readJson({ accounts: { [title]: { username, password } } }), [
    { title, username, password },
  ]);
  assert.equal(await readJson([{ title, password, id: "mira" }]), [{ title, password, fields: ["id=mira"] }]);
  const [{ totp }] = await readJson([{ title, username, totp: "JBSWY3DP", digits: 8, period: 60 }]);
  assert.match(totp, /secret=JBSWY3DP&period=60&digits=8/);
  const stray = { entries: [{ title, password }], wifi: { key: "WifiPass-99", name: "Home" } };
  assert.match(messagesOf(await read(JSON.stringify(stray))), /belong to no entry \(2\)/);
  assert.match(messagesOf(await read('[{"title":"A","password":1.2345678901234567890e22}]')), /rounded/);
  const line = JSON.stringify({ title, password });
  assert.equal(await readBriefly(`${line}\n${line}\n`), Array(2).fill({ title, password }));
});

test("a first row with a password in it is no header, and a guess is said to be one", async () => {
  const { table } = await read(`Work account,admin user,${password}\nShop,mira,Otter-77`);
  assert.equal([table.hasHeader, table.names], [false, ["Column 1", "Column 2", "Column 3"]]);
  for (const text of ["Email,mira,password\nShop,mira,x", '"a","b","c","d","https://e.test","f","g"'])
    assert.match(messagesOf(await read(text)), /We guessed/);
  assert.is(messagesOf(await read("title,password\nShop,x")), "");
});

test.run();
