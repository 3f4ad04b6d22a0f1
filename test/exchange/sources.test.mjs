import { parseTotp } from "../../src/insight/totp.ts";
import { LIBRARY, messagesOf, read, readBriefly, SECRET, sample } from "../support/exports.mjs";
import { assert, refuses, suite } from "../support/vault.mjs";

const test = suite("Enpass, Keeper, RoboForm, Buttercup, Credential Exchange and authenticators");
const AT_HOME = { ...LIBRARY, tags: ["Home"] };
const CODE = { title: "Library", username: "mira", totp: SECRET };
const LINK = `otpauth://totp/Library:mira?secret=${SECRET}`;
const SHOP = { title: "Shop", username: "mira", urls: ["https://shop.example"] };

const EXPECTED = {
  "enpass.json": [
    { ...AT_HOME, totp: SECRET, notes: "Card is in the blue wallet" },
    { title: "Safe combination", notes: "18-42-07", kind: "note", tags: ["Home"] },
  ],
  "cxf.json": [{ ...LIBRARY, totp: SECRET }],
  "keeper.csv": [
    { ...AT_HOME, totp: LINK, fields: ["*Member no=5512"] },
    { ...SHOP, password: "Otter-77-reed" },
  ],
  "roboform.csv": [
    { ...AT_HOME, totp: SECRET },
    { title: "Router", password: "Otter-77-reed", urls: ["http://router.example"], tags: ["Home"] },
    { ...SHOP, password: "@Finch-9-moss", tags: ["Home"] },
  ],
  "buttercup.csv": [AT_HOME],
  "aegis.json": [CODE],
  "ente-auth.txt": [{ ...CODE, totp: String(sample("ente-auth.txt")).trim() }],
};

for (const [name, entries] of Object.entries(EXPECTED)) {
  test(name, async () =>
    assert.equal([await readBriefly(sample(name)), messagesOf(await read(sample(name)))], [entries, ""]),
  );
}

function changed(name, change) {
  const file = JSON.parse(sample(name));
  change(file);
  return JSON.stringify(file);
}

test("Enpass: sections, history, deleted fields, attachments, the archive and the trash", async () => {
  const file = changed("enpass.json", ({ items: [item] }) => {
    item.fields[1].history = [{ value: "older", updated_at: 1765000000 }];
    item.fields.unshift({ type: "password", label: "Password", value: "gone", deleted: 1 });
    item.fields.push(
      { type: "section", label: "Card" },
      { type: "pin", label: "Door", value: "12", sensitive: 1 },
    );
    Object.assign(item, { archived: 1, trashed: 1, attachments: [{ name: "a.png", data: "AAAA" }] });
  });
  const [{ fields, tags }] = await readBriefly(file);
  assert.equal(
    [fields, tags],
    [
      ["*Deleted: Password=gone", "*Card: Door=12"],
      ["Home", "Archived"],
    ],
  );
  const reading = await read(file);
  const [{ trashed, versions }] = reading.entries;
  assert.equal([trashed, versions.map(({ password }) => password)], [true, ["Heron-41-tide", "older"]]);
  assert.match(messagesOf(reading), /^Attachments \(1\)[^\n]*$/);
});

test("Credential Exchange: collections, notes, cards, sections and passkeys", async () => {
  const field = (value, label, fieldType = "string") => ({ fieldType, value, label });
  const file = changed("cxf.json", ({ accounts: [account] }) => {
    account.collections = [
      {
        id: "a",
        title: "Home",
        items: [],
        subCollections: [{ id: "b", title: "Town", items: [{ item: "Yg" }] }],
      },
    ];
    account.items[0].credentials.push(
      { type: "note", content: field("n") },
      { type: "credit-card", number: field("4000") },
      { type: "custom-fields", label: "Desk", fields: [field("w", "Word", "concealed-string")] },
      { type: "passkey", key: "AAAA", rpId: "library.example" },
    );
  });
  assert.equal(await readBriefly(file), [
    { ...LIBRARY, totp: SECRET, notes: "n", tags: ["Home/Town"], fields: ["*number=4000", "*Desk: Word=w"] },
  ]);
  assert.match(messagesOf(await read(file)), /^Passkeys \(1\)[^\n]*$/);
});

test("Keeper's first row is no header, whatever its words", async () => {
  const [entry] = await readBriefly(`"Email","My account","mira","heron","","",""\n${sample("keeper.csv")}`);
  assert.equal(entry, { title: "My account", username: "mira", password: "heron", tags: ["Email"] });
});

test("Keeper's JSON", async () => {
  const { title, username, password, urls } = LIBRARY;
  const custom_fields = { "$oneTimeCode::1": LINK, "$text:Member no:1": "5512" };
  const records = [
    {
      uid: "u",
      $type: "login",
      title,
      login: username,
      password,
      login_url: urls[0],
      custom_fields,
      folders: [{ folder: "Home\\Town" }],
    },
  ];
  assert.equal(await readBriefly(JSON.stringify({ records })), [
    { ...LIBRARY, totp: LINK, tags: ["Home/Town"], fields: ["*Member no=5512"] },
  ]);
});

test("2FAS, with options, Steam and a counter", async () => {
  const kinds = [
    { tokenType: "TOTP" },
    { digits: 8, period: 60, algorithm: "SHA256" },
    { tokenType: "STEAM", digits: 5 },
    { tokenType: "HOTP", counter: 4 },
  ];
  const services = kinds.map((otp) => ({
    name: "Library",
    secret: SECRET,
    groupId: "g",
    otp: { account: "mira", source: "Link", ...otp },
  }));
  const file = JSON.stringify({
    schemaVersion: 4,
    appOrigin: "android",
    services,
    groups: [{ id: "g", name: "Home" }],
  });
  const [usual, long, steam, counted] = await readBriefly(file);
  assert.equal(usual, { ...CODE, tags: ["Home"] });
  assert.equal(parseTotp(long.totp), { ...parseTotp(SECRET), digits: 8, period: 60, hash: "SHA-256" });
  assert.ok(parseTotp(steam.totp).isSteam);
  assert.match(counted.fields[0], /^\*One-time code=otpauth:\/\/hotp.*counter=4/);
});

test("encrypted authenticator files and a counter-based link are refused by name", async () => {
  await refuses(
    read('{"version":1,"header":{"slots":[{}]},"db":"AAAA"}'),
    "foreign",
    /Aegis.*without encryption/,
  );
  await refuses(read('{"services":[],"servicesEncrypted":"a:b:c"}'), "foreign", /2FAS.*without a password/);
  await refuses(read(`otpauth://hotp/A b?secret=${SECRET}&counter=1\n`), "refused", /counter-based/);
});

test("a list of links, with other lines counted", async () => {
  const file = `# Mine, all\r\n ${LINK}\r\n\r\n${LINK},${LINK} ${LINK}\nThe end`;
  assert.equal(await readBriefly(file), Array(4).fill({ ...CODE, totp: LINK }));
  assert.match(messagesOf(await read(file)), /no links \(2\)/);
});

test("Google Authenticator's migration link", async () => {
  const field = (number, bytes) => [number * 8 + 2, bytes.length, ...Buffer.from(bytes)];
  const account = (...options) =>
    field(1, [
      ...field(1, "abcdefghijklmnopqrst"),
      ...field(2, "Library:mira"),
      ...field(3, "Library"),
      ...options,
    ]);
  const payload = [
    ...account(32, 1, 40, 1, 48, 2),
    ...account(32, 2, 40, 2),
    ...account(48, 1, 56, 200, 1),
    16,
    1,
    24,
    2,
    40,
    ...Array(9).fill(255),
    1,
  ];
  const link = `otpauth-migration://offline?data=${encodeURIComponent(Buffer.from(payload).toString("base64"))}`;
  const [usual, long, counted] = await readBriefly(link);
  assert.equal(usual, CODE);
  assert.equal(parseTotp(long.totp), { ...parseTotp(SECRET), digits: 8, hash: "SHA-256" });
  assert.match(counted.fields[0], /hotp.*counter=200/);
  assert.match(messagesOf(await read(link)), /has 2 parts \(QR codes\), and part 2 is missing/);
  await refuses(read(link.slice(0, 73)), "damaged", /cut short/);
});

test.run();
