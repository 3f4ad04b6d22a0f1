// Files as people and small programs write them: which entry they update, and what of them stays out of sight.
import { addForeign } from "../../src/vault/entries/foreign.ts";
import { KEYED_VAULT, messagesOf, read, readBriefly, SECRET } from "../support/exports.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("hand-made files");
const UUID = "3d5f6c1e-1111-4222-8333-444455556666";
const LINK = `otpauth://totp/Library:mira?secret=${SECRET}`;

/** What the second file does to a vault that holds the first: updates, additions, and those in doubt. */
async function countsAfter(first, second) {
  const { data } = await addForeign(KEYED_VAULT, (await read(first)).entries);
  const { updates, added, unsure } = await addForeign(data, (await read(second)).entries);
  return [updates.length, added.length, unsure.size];
}
const UPDATED = [1, 0, 0];
const ADDED_IN_DOUBT = [0, 1, 1];
const login = (url, password, username = "mira") => `url,username,password\n${url},${username},${password}`;

test("another scheme, query or page after # may be another account", async () => {
  for (const [first, second, expected] of [
    ["ftp://host.example", "ssh://host.example", ADDED_IN_DOUBT],
    ["https://host.example/?school=east", "https://host.example/?school=west", ADDED_IN_DOUBT],
    ["https://host.example/#/mail", "https://host.example/#/files", ADDED_IN_DOUBT],
    ["http://host.example", "https://host.example/login?next=home", UPDATED],
    ["host.example/#/", "https://host.example/#/mail", UPDATED],
  ])
    assert.equal(await countsAfter(login(first, "old"), login(second, "new")), expected, second);
});

test("a username in other capitals, or the same code under another name, is named as a lookalike", async () => {
  const [lower, upper] = [login("host.example", "old"), login("host.example", "new", "Mira")];
  assert.equal(await countsAfter(lower, upper), ADDED_IN_DOUBT);
  assert.equal(await countsAfter(LINK, LINK.replace("Library", "Books")), ADDED_IN_DOUBT);
});

test("a UUID finds its entry under any usual name and spelling, and a row number does not", async () => {
  const csv = (name, id, word) => `${name},title,username,password\n${id},${word},${word},${word}`;
  const json = (name, id, word) =>
    JSON.stringify([{ [name]: id, title: word, username: word, password: word }]);
  for (const write of [csv, json]) {
    for (const name of ["id", "UUID", "guid", "item_id"]) {
      const second = write(name, `{${UUID.toUpperCase()}}`, "new");
      assert.equal(await countsAfter(write(name, UUID, "old"), second), UPDATED, second);
    }
    assert.equal(await countsAfter(write("id", 1, "old"), write("id", 1, "new")), [0, 1, 0]);
    assert.equal(
      await countsAfter(write("group_id", UUID, "old"), write("group_id", UUID, "new")),
      [0, 1, 0],
    );
  }
  const keeper = (word) =>
    JSON.stringify({ records: [{ uid: "k7Qw", title: word, login: word, password: word }] });
  assert.equal(await countsAfter(keeper("old"), keeper("new")), UPDATED);
});

const withNotes = async (notes) => (await readBriefly(`title,password,notes\nLibrary,pw,"${notes}"`))[0];

test("a secret among the words of a note or a field is hidden, and kept", async () => {
  const grouped = SECRET.toLowerCase().match(/.{4}/g).join(" ");
  for (const [label, secret] of [
    ["Library\n", SECRET],
    ["key: ", grouped],
    ["2FA=", "JBSWY3DPEHPK3PXP"],
  ]) {
    const { notes, fields } = await withNotes(`${label}${secret}.\nMore`);
    assert.equal([notes, fields], [`${label}(one-time code).\nMore`, [`*One-time code=${secret}`]]);
  }
  const [{ fields, totp }] = await readBriefly(
    `title,password,More,Other\nLibrary,pw,Set up with ${SECRET},x`,
  );
  assert.equal([fields, totp], [[`*More=Set up with ${SECRET}`, "Other=x"], undefined]);
  const [named] = await readBriefly(JSON.stringify([{ title: "Library", password: "pw", [LINK]: "x" }]));
  assert.equal([named.totp, named.fields], [LINK, ["*(one-time code)=x"]]);
});

test("notes that only resemble a secret stay as they are", async () => {
  for (const notes of [
    "Serial C2ZK4H7MLVDN5Q3R",
    "this note will help when they come back with that secret",
    `https://files.example/${SECRET}`,
    `${SECRET.toLowerCase()}.onion`,
  ])
    assert.is((await withNotes(notes)).notes, notes);
});

test("a long number in JSON keeps every digit", async () => {
  const text =
    '[{"title":"a: 12345678901234567891","password":12345678901234567891,"size":0.12345678901234568}]';
  const [{ title, password }] = await readBriefly(text);
  assert.equal([title, password], ["a: 12345678901234567891", "12345678901234567891"]);
});

test("a code's link in a pair, or in a JSON list, is a code", async () => {
  const pairs = { Username: "mira", Password: "pw", "One-time password": LINK };
  const fields = Object.entries(pairs).map(([label, value]) => ({ label, value }));
  assert.equal(
    await readBriefly(
      JSON.stringify({ items: [{ title: "Library", fields, urls: [{ href: "l.example" }] }] }),
    ),
    [{ title: "Library", username: "mira", password: "pw", totp: LINK, urls: ["l.example"] }],
  );
  const reading = await read(JSON.stringify([LINK, { note: "n" }], null, 2));
  assert.equal(
    reading.entries.map(({ versions }) => versions[0].totp),
    [LINK],
  );
  assert.match(messagesOf(reading), "no links (1)");
});

test("a network's pre-shared key is its password", async () => {
  const [{ kind, password }] = await readBriefly('[{"type":"wifi","name":"Home","ssid":"Home","psk":"pw"}]');
  assert.equal([kind, password], ["wifi", "pw"]);
});

test.run();
