// Small files after faults that users of other managers have reported. expected.json has the right values.
import { writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { EMPTY_INDEX, search, updateIndex } from "../../src/insight/search.ts";
import { parseTotp, toBase32, totpCode } from "../../src/insight/totp.ts";
import { addForeign } from "../../src/vault/entries/foreign.ts";
import { isSameAccount } from "../../src/vault/entries/same-account.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { pastOf } from "../support/devices.mjs";
import { KEYED_VAULT, messagesOf, read, report, SECRET } from "../support/exports.mjs";
import { assert, refuses, suite, timelinesOf } from "../support/vault.mjs";

const test = suite("files after public reports");
const { _about, ...EXPECTED } = JSON.parse(report("expected.json"));

async function importReport(name) {
  const { before, password } = EXPECTED[name];
  const earlier = before ? (await read(report(before))).entries : [];
  const reading = await read(report(name), { password });
  const outcome = await addForeign((await addForeign(KEYED_VAULT, earlier)).data, reading.entries);
  return { reading, ...outcome };
}

async function describeCode(text) {
  const code = parseTotp(text);
  if (!code) return null;
  const { secret, hash, digits, period, isSteam } = code;
  const codeAt1700000000 = await totpCode(code, 1_700_000_000_000);
  const algorithm = hash.replace("-", "").toLowerCase();
  return { secret: toBase32(secret), algorithm, digits, period, steam: isSteam, codeAt1700000000 };
}

async function describe(entry, members) {
  const { content } = entry;
  const fields = Object.fromEntries(content.fields.map(({ name, value }) => [name, value]));
  const all = { ...content, fields, totp: await describeCode(content.totp), history: pastOf(entry) };
  return Object.fromEntries(members.map((member) => [member, all[member]]));
}

const find = async (data, query) =>
  search(await updateIndex(EMPTY_INDEX, data.all), query, "name", () => true);

for (const [name, expected] of Object.entries(EXPECTED).filter(([, one]) => one.entries || one.search)) {
  test(name, async () => {
    const { reading, data } = await importReport(name);
    const entries = entriesOf(data);
    for (const [place, wanted] of (expected.entries ?? []).entries()) {
      assert.is(entries.length, expected.entries.length);
      assert.equal(await describe(entries[place], Object.keys(wanted)), wanted);
    }
    if (expected.search) assert.is((await find(data, expected.search))[0].content.title, expected.first);
    if (expected.leftOut || expected.warnings) assert.is(messagesOf(reading), "");
    assert.equal(await find(data, SECRET), []);
    assert.is((await addForeign(data, reading.entries)).data, data, "importing it again changes nothing");
  });
}

test("what is not read, or gives no code, is said", async () => {
  const plugIn = (await importReport("otp-plugin-store-a.kdbx")).reading;
  assert.match([...plugIn.leftOut.keys()].join(), /KeePassOTP plug-in .* not read/);
  const { reading, added } = await importReport("counter-json-a.json");
  assert.match(messagesOf(reading), /counter-based \(HOTP\) \(1\)/);
  const holders = added[0].content.fields.filter(({ value }) => value.includes(SECRET));
  assert.equal(
    holders.map(({ hidden }) => hidden),
    [true],
  );
  await refuses(read(report("ente-encrypted-a.txt")), "foreign", /Ente Auth export is encrypted.*plain text/);
});

test("a second service or code is added as unsure, and is not the same account", async () => {
  for (const name of ["same-host-a.csv", "same-label-a.txt"]) {
    const { data, unsure } = await importReport(name);
    const [first, second] = entriesOf(data);
    assert.equal([[...unsure], isSameAccount(first.content, second.content)], [[second.id], false]);
  }
});

test("KeePass's expiry and its mark for reports come in and go out", async () => {
  const marked = (await importReport("health-ignore-a.xml")).data;
  assert.is(marked.all[0].content.skipHealth, true);
  assert.match(writeKeePass(timelinesOf(marked)).join(""), "<QualityCheck>False</QualityCheck>");
  const expiring = (await importReport("expiry-out-a.xml")).data;
  assert.equal([expiring.all[0].content.expires, expiring.all[0].content.fields], ["2027-02-01", []]);
  assert.match(
    writeKeePass(timelinesOf(expiring)).join(""),
    "<ExpiryTime>2027-02-01T00:00:00Z</ExpiryTime><Expires>True</Expires>",
  );
});

test.run();
