import { countFormulaCells, csvCaveats, writeCsv } from "../../src/exchange/writers/csv.ts";
import { writeKdbx } from "../../src/exchange/writers/kdbx.ts";
import { keePassCaveats } from "../../src/exchange/writers/keepass-caveats.ts";
import { writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { setTrashed } from "../../src/vault/entries/tidying.ts";
import { read, readBriefly } from "../support/exports.mjs";
import { withoutIds } from "../support/kdbx.mjs";
import { assert, dataOf, NOW, put, RICH, suite, timelinesOf } from "../support/vault.mjs";

const test = suite("exports");
const entriesOf = (...items) => timelinesOf(dataOf(...items));

test("KeePass XML comes back through our importer the same", async () => {
  const edited = put(
    dataOf({ password: "old\r\n" }, { title: "gone", totp: "jbsw y3dp" }, {}),
    "id0",
    RICH,
    NOW + 5000,
  );
  const entries = timelinesOf(await setTrashed(["id1"], true)(edited, NOW));
  const back = (await read(writeKeePass(entries).join(""))).entries;
  assert.equal(withoutIds(back), withoutIds([entries[0], entries[2], entries[1]]));
});

test("field names that KeePass reserves or would merge are kept apart", async () => {
  const fields = ["Password", "otp", "", "a", "a"].map((name, index) => ({
    name,
    value: `${index}`,
    hidden: false,
  }));
  const [back] = await readBriefly(writeKeePass(entriesOf({ password: "real", fields })).join(""));
  assert.equal(back, {
    password: "real",
    fields: ["Field Password=0", "Field otp=1", "Field=2", "a=3", "a (2)=4"],
  });
});

test("characters that XML cannot hold are counted", async () => {
  const entries = entriesOf({ password: "a\x01b" }, RICH);
  assert.match((await keePassCaveats(entries, true)).join(), /Control characters in some entries \(1\)/);
  assert.not(writeKeePass(entries).join("").includes("\x01"));
});

test("CSV is exact, or safe for a spreadsheet", async () => {
  const { title, username, password, urls, notes, totp } = RICH;
  assert.equal(await readBriefly(writeCsv(entriesOf(RICH), false).join("")), [
    { title, username, password, urls: [urls[0]], notes, totp },
  ]);
  const risky = ["=1", "+1", "-1", "@a", "\ta", "\ra"];
  const entries = entriesOf(...[...risky, "a=1"].map((text) => ({ password: text })));
  const passwords = async (safe) =>
    (await readBriefly(writeCsv(entries, safe).join(""))).map((entry) => entry.password);
  assert.is(countFormulaCells(entries), 6);
  assert.equal(await passwords(false), [...risky, "a=1"]);
  assert.equal(await passwords(true), [...risky.map((text) => `'${text}`), "a=1"]);
});

test("links are written in one spelling, and in KeePass 2's fields too", async () => {
  const entries = entriesOf({
    title: "Desk",
    totp: " OTPAUTH://totp/A #1:me?Secret=jbsw-y3dp&amp;algorithm=SHA-256&amp;issuer=A B",
  });
  const normal =
    "otpauth://totp/A%20%231:me?secret=JBSWY3DP&period=30&digits=6&algorithm=SHA256&issuer=A%20B";
  const xml = writeKeePass(entries).join("");
  for (const file of [xml, writeCsv(entries, false).join("")])
    assert.equal(await readBriefly(file), [{ title: "Desk", totp: normal }]);
  assert.match(xml, /TimeOtp-Secret-Base32<\/Key><Value ProtectInMemory="True">JBSWY3DP<[\s\S]*HMAC-SHA-256/);
  assert.not.match(writeKeePass(entriesOf({ totp: "steam://JBSWY3DP" })).join(""), /TimeOtp/);
});

test("braces that we wrote are no placeholders, but a reference that was added in KeePassXC is one", async () => {
  const entry = { title: "t", password: "{TITLE}" };
  const xml = writeKeePass(entriesOf(entry, { title: "u", password: "ADDED" })).join("");
  assert.equal(await readBriefly(xml.replace("ADDED", "{REF:T@T:t}")), [
    entry,
    { title: "u", password: "t" },
  ]);
  const earlierExport = xml.replace(/<HistoryMaxItems>.*<\/HistoryMaxSize>|.*plain braces.*/g, "");
  assert.equal((await readBriefly(earlierExport))[0], entry);
});

test("what KeePass would replace, and what Bitwarden would show, is counted", async () => {
  const passwords = ["{TITLE}", "a%HOME%b", "{C:x}", "{x}", "50%", "%C3%BC"];
  const entries = entriesOf(...passwords.map((password) => ({ password })), { totp: "steam://JBSWY3DP" });
  entries[0].trashed = true;
  const caveats = (await keePassCaveats(entries, true)).join("\n");
  assert.match(caveats, /entries \(3\) hold text such as.*\n.*trash \(1\).*\nSteam.*\(1\)/);
  assert.equal(await keePassCaveats(entries.slice(3, 6), false), []);
});

test("kinds and every other field come back from a database as they were, and secrets are protected", async () => {
  const field = (name, value, hidden = false) => ({ name, value, hidden });
  const entries = entriesOf(
    {
      kind: "card",
      fields: [field("Expiry", "08/27"), field("Card number", "4000", true)],
    },
    { kind: "wifi", password: "p", fields: [field("Network name", "Home5GHz1")] },
    { kind: "identity", expires: "2031-05-06", skipHealth: true },
    { kind: "note", notes: "otpauth://totp/a?secret=JBSWY3DP", rules: "minlength: 8;" },
    { pending: { text: "waiting{URL}", recipe: null } },
  );
  const back = (await read(await writeKdbx(entries, "fore\u0302t"), { password: "forêt" })).entries;
  assert.equal(withoutIds(back), withoutIds(entries));
  const xml = writeKeePass(entries).join("");
  assert.match(xml, "<ExpiryTime>2027-08-31T00:00:00Z</ExpiryTime><Expires>True");
  assert.not.match(xml, /<Value>[^<]*(waiting|\{URL\}|4000)/);
  assert.match(csvCaveats(entries).join(), /waiting for a site to take them \(1\).*identities \(3\)/);
});

test("a code is always written as `otp`, which is all that Bitwarden reads", () => {
  const otpOf = (totp) =>
    /<Key>otp<\/Key><Value ProtectInMemory="True">([^<]*)/.exec(
      writeKeePass(entriesOf({ totp })).join(""),
    )[1];
  assert.match(otpOf("jbsw y3dp"), /^otpauth:\/\/totp\/\?secret=JBSWY3DP&/);
  assert.is(otpOf("otpauth://totp/Steam:mira?secret=JBSWY3DP"), "steam://JBSWY3DP");
});

test("CSV completes addresses, and counts the rows that browsers reject", async () => {
  const login = (urls, more) => ({ password: "p", urls, ...more });
  const entries = entriesOf(
    login(["a.test"]),
    login(["ssh://host", "10.0.0.1:8080/x"]),
    login(["my router"]),
    login([]),
    login(["b.test"], { password: "" }),
    login(["c.test"], { notes: "n".repeat(1001) }),
    login(["nas:5000"], { notes: "n".repeat(1000) }),
  );
  const back = await readBriefly(writeCsv(entries, false).join(""));
  assert.equal(
    back.slice(0, 3).flatMap(({ urls }) => urls),
    ["https://a.test", "https://10.0.0.1:8080/x", "my router"],
  );
  assert.match(csvCaveats(entries).join("\n"), /no password \(3\)\.\n.*1,000.* \(1\)\.\nFor Bitwarden/);
  assert.is(csvCaveats(entries.slice(0, 2)).length, 1);
});

test.run();
