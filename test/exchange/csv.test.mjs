import fc from "fast-check";
import { addForeign } from "../../src/vault/entries/foreign.ts";
import { EMPTY_VAULT } from "../../src/vault/entries/vault-data.ts";
import { messagesOf, read, readBriefly } from "../support/exports.mjs";
import { assert, NOW, put, refuses, suite } from "../support/vault.mjs";

const test = suite("CSV");
const CHROME = "name,url,username,password,note\n";
const LASTPASS = "url,username,password,totp,extra,name,grouping,fav\n";
const BITWARDEN =
  "folder,favorite,type,name,notes,fields,reprompt,login_uri,login_username,login_password,login_totp\n";
const FIREFOX =
  '"url","username","password","httpRealm","formActionOrigin","guid","timeCreated","timeLastUsed","timePasswordChanged"\r\n';
const KEEPASS = '"Account","Login Name","Password","Web Site","Comments"\r\n';
const KEEPASSXC = "Group,Title,Username,Password,URL,Notes,TOTP,Icon,Last Modified,Created\n";
const LOGIN = { title: "s.test", username: "me", password: "pw", urls: ["https://s.test"] };
const first = async (...given) => (await readBriefly(...given))[0];

const FORMATS = {
  Chrome: [`${CHROME}s.test,https://s.test,me,pw,n`, { notes: "n" }],
  "older Chrome": ["name,url,username,password\ns.test,https://s.test,me,pw", {}],
  Firefox: [
    `${FIREFOX}"https://s.test","me","pw","Realm","","{g}","1600000000000","1","1600000000000"`,
    { fields: ["httpRealm=Realm"] },
  ],
  Apple: [
    "Title,URL,Username,Password,Notes,OTPAuth\ns.test,https://s.test,me,pw,,otpauth://totp?secret=JBSWY3DP",
    { totp: "otpauth://totp?secret=JBSWY3DP" },
  ],
  Bitwarden: [
    `${BITWARDEN}A/B,1,login,s.test,,,0,https://s.test,me,pw,JBSWY3DP`,
    { tags: ["A/B"], favourite: true, totp: "JBSWY3DP" },
  ],
  "1Password": [
    "Title,Url,Username,Password,OTPAuth,Favorite,Archived,Tags,Notes\ns.test,https://s.test,me,pw,,true,false,a;b,",
    { tags: ["a", "b"], favourite: true },
  ],
  LastPass: [`${LASTPASS}https://s.test,me,pw,,n,,A\\B,0`, { notes: "n", tags: ["A/B"] }],
  KeePassXC: [`${KEEPASSXC}Root/A,s.test,me,pw,https://s.test,,,0,,`, { tags: ["A"] }],
  "KeePass 2": [`${KEEPASS}"s.test","me","pw","https://s.test",""`, {}],
  Dashlane: [
    "username,username2,username3,title,password,note,url,category,otpUrl\nme,too,,s.test,pw,,https://s.test,C,",
    { tags: ["C"], fields: ["username2=too"] },
  ],
  NordPass: [
    'name,url,additional_urls,username,password,cardholdername,cardnumber,folder,type,custom_fields\ns.test,https://s.test,"[""b.test""]",me,pw,,4000,F,password,"[{""type"":""hidden"",""label"":""L"",""value"":""v""}]"\nF,,,,,,,,folder,',
    { urls: ["https://s.test", "b.test"], tags: ["F"], fields: ["*cardnumber=4000", "*L=v"] },
  ],
  "Proton Pass": [
    "type,name,url,email,username,password,note,totp,createTime,modifyTime,vault\nlogin,s.test,https://s.test,e@s.test,me,pw,,,1600000000,1600000000,V",
    { tags: ["V"], fields: ["email=e@s.test"] },
  ],
  "a spreadsheet": [
    "Site,Link,User Name,Pass word,Group,Shoe size\ns.test,https://s.test,me,pw,Home,42",
    { tags: ["Home"], fields: ["Shoe size=42"] },
  ],
};

for (const [name, [text, extra]] of Object.entries(FORMATS)) {
  test(`reads ${name}`, async () => assert.equal(await readBriefly(text), [{ ...LOGIN, ...extra }]));
}

test("files as people save them give the same entries", async () => {
  const rows = [
    ["name", "url", "username", "password", "note"],
    ["Café €", "a.test", "007", ' a,b;"c"\t ', "one\ntwo"],
    ["B", "", "", "1e5", ""],
  ];
  const write = (table, delimiter = ",", end = "\n") =>
    table
      .map((row) =>
        row
          .map((cell) => (/[,;"\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
          .join(delimiter),
      )
      .join("\n")
      .replaceAll("\n", end);
  const clean = write(rows);
  const variants = [
    `\uFEFF${clean}`,
    Buffer.from(`\uFEFF${clean}`, "utf16le"),
    Buffer.from(`\uFEFF${clean}`, "utf16le").swap16(),
    Buffer.from(clean, "utf16le"),
    Buffer.from(clean.replace("€", "\x80"), "latin1"),
    ...[";", "\t"].map((delimiter) => write(rows, delimiter)),
    ...["\r\n", "\r"].map((end) => write(rows, ",", end) + end),
    `sep=;\r\n${write(rows, ";")}`,
    write(rows.with(0, [" NAME", "Url ", "User Name", "PassWord", "Note"])),
    `\n\n${clean.replace("\nB", "\n,,,,\n \nB")}\n\n`,
    `My passwords,,,,\nSaved on Monday, by me\n\n${clean}`,
    clean.slice(0, -1),
    write(rows, ", "),
  ];
  const expected = [
    { title: "Café €", username: "007", password: ' a,b;"c"\t ', urls: ["a.test"], notes: "one\ntwo" },
    { title: "B", password: "1e5" },
  ];
  for (const [index, variant] of [clean, ...variants].entries())
    assert.equal(await readBriefly(variant), expected, `variant ${index}`);
  assert.match(messagesOf(await read(variants[4])), /Windows-1252/);
});

test("no password is trimmed, unquoted twice or decoded", async () => {
  const known = [
    "'abc'",
    '"abc"',
    'a""b',
    "a%26b",
    "a&amp;b",
    "a\\\\b\\",
    " a ",
    "=1+1",
    "'=1",
    "0012",
    "a\r\nb",
    "a\0b",
  ];
  const survives = async (password) => {
    for (const header of [CHROME, "url,name,username,password,extra,grouping\n"]) {
      assert.is((await first(`${header}t,u,n,"${password.replaceAll('"', '""')}"`)).password, password);
    }
  };
  for (const password of known) await survives(password);
  await fc.assert(fc.asyncProperty(fc.string({ unit: "grapheme", minLength: 1 }), survives), {
    seed: 3,
    numRuns: 200,
  });
  assert.is((await first(`${CHROME}t,u,n,a""b"`)).password, 'a""b"');
});

test("LastPass's entities are counted, and decoded once only if the user says so", async () => {
  const text = `${LASTPASS}https://s.test,me,a&amp;lt;b&gt;,,,t,,0\nhttps://s.test,me,plain,,,t,,0`;
  assert.match(messagesOf(await read(text)), /&amp; or the like \(1\)/);
  assert.is((await first(text, { decodeEntities: true })).password, "a&lt;b>");
});

test("backslashes are escapes for KeePass 2 alone", async () => {
  const entry = await first(`${KEEPASS}"a \\"b\\"","u\\\\","c:\\p\\\\","","x""y"`);
  assert.equal(entry, { title: 'a "b"', username: "u\\", password: "c:\\p\\", notes: 'x"y' });
});

test("broken and doubtful rows are named by line, without their secrets", async () => {
  await refuses(
    read(`${CHROME}a,,,"two\nlines",\nb,,,"hunter2\nc,,,d`),
    "damaged",
    /^Line 4: a quote is opened and never closed/,
  );
  await refuses(read(`${CHROME}a,,,"hunter2,\nb,,,"x",`), "damaged", /^Line 2: a quote is not closed/);
  await refuses(
    read(Buffer.concat([Buffer.from(`${CHROME}café crème,,,\nb,,,`), Buffer.of(0xe9, 0x61)])),
    "damaged",
    /^Line 3 is not valid UTF-8/,
  );
  const reading = await read(`${CHROME}a,,,hun,ter,2\nb,,,2.9065E+13`);
  assert.match(messagesOf(reading), /Line 2: more cells[\s\S]*Line 3: a value like/);
  assert.not.match(messagesOf(reading), /hun|2\.9065/);
  assert.equal(reading.entries[0].versions[0].fields, [{ name: "Extra cells", value: "2", hidden: true }]);
});

test("dates are read in their own unit, and unlikely ones are kept as text", async () => {
  const dates = ["1600000000000", "1600000000", "2020-09-13T12:26:40Z", "99999999999999999", "03/04/2020"];
  const { entries } = await read(`title,password,created\n${dates.map((date) => `t,p,${date}`).join("\n")}`);
  assert.equal(
    entries.map(({ createdAt }) => createdAt),
    [1.6e12, 1.6e12, 1.6e12, NOW, NOW],
  );
  assert.is(entries[4].versions[0].fields[0].value, "03/04/2020");
});

test("Bitwarden's packed fields and addresses come apart, and junk codes are kept", async () => {
  const urls = "https://a.test/?q=1,2,b.c,https://b.test,c.test";
  assert.equal(
    await first(`${BITWARDEN},,login,t,,"Key: -----BEGIN\nabc\n-----END\nTime: 10: 30",0,"${urls}",,,junk!`),
    {
      title: "t",
      urls: ["https://a.test/?q=1,2,b.c", "https://b.test", "c.test"],
      fields: ["*Key=-----BEGIN\nabc\n-----END", "*Time=10: 30", "*One-time code=junk!"],
    },
  );
});

test("cards packed into notes become fields", async () => {
  assert.equal(
    await first(
      `${LASTPASS}http://sn,,,,"NoteType:Credit Card\nNumber:4000\nStart Date:,\nNotes:a\nNotes:b",Card,(none),0`,
    ),
    {
      title: "Card",
      notes: "a\nNotes:b",
      kind: "card",
      fields: ["*Card number=4000"],
    },
  );
  const proton =
    'type,name,note,createTime,modifyTime,password\ncreditCard,Card,"{""number"":""4000"",""note"":""n""}",,';
  assert.equal(await first(proton), {
    title: "Card",
    notes: "n",
    kind: "card",
    fields: ["*Card number=4000"],
  });
});

test("Firefox's sync key is left out, even with a stray quote, and KeePassXC's bin is the trash", async () => {
  const firefox = await read(
    `${FIREFOX}"chrome://FirefoxAccounts","id","{""k"":""x",""y""}"\r\n"https://s.test","me","pw"`,
  );
  assert.equal([firefox.entries.length, /sync key \(1\)/.test(messagesOf(firefox))], [1, true]);
  assert.equal(
    (await read(`${KEEPASSXC}Root,a\nRoot/Recycle Bin,b`)).entries.map(({ trashed }) => trashed),
    [false, true],
  );
  assert.is((await first(`${CHROME},android://hash==@org.example.app/,me,pw,`)).title, "org.example.app");
});

test("without a header, the user assigns the columns and no row is lost", async () => {
  const text = "s.test,https://s.test,me,pw\nLogin,https://b.test,user,password";
  const { table, entries } = await read(text);
  assert.equal([table.needsRoles, table.hasHeader, entries], [true, false, []]);
  const assigned = await readBriefly(text, { roles: ["title", "url", "username", "password"] });
  assert.equal([assigned[0], assigned.length], [LOGIN, 2]);
  assert.equal(await readBriefly("Seite;Kennwort\na;b", { hasHeader: true, roles: ["title", "password"] }), [
    { title: "a", password: "b" },
  ]);
});

test("importing a file twice adds nothing, even after an edit", async () => {
  const text = `${CHROME}a,,,1\na,,,2\na,,,2`;
  const { data: once } = await addForeign(EMPTY_VAULT, (await read(text)).entries);
  const edited = put(once, once.all[0].id, { title: "renamed" });
  assert.equal(
    [once.all.length, (await addForeign(edited, (await read(text)).entries)).data.all.length],
    [3, 3],
  );
});

test("files past the limits are refused", async () => {
  await refuses(read(CHROME + "a,,,b\n".repeat(100_001)), "limit", /100,000/);
  await refuses(read(`${CHROME}a,,,${"x".repeat(1_000_001)}`), "limit", /1 MB/);
  await refuses(read(new Uint8Array(100_000_001)), "limit", /100 MB/);
});

test.run();
