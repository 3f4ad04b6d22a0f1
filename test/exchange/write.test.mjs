import { countFormulaCells, csvCaveats, writeCsv } from "../../src/exchange/writers/csv.ts";
import { countUnwritable, writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { setTrashed } from "../../src/vault/entries/tidying.ts";
import { read, readBriefly } from "../support/exports.mjs";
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
  const withoutId = ({ id, ...entry }) => entry;
  assert.equal(back.map(withoutId), [entries[0], entries[2], entries[1]].map(withoutId));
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

test("characters that XML cannot hold are counted", () => {
  const entries = entriesOf({ password: "a\x01b" }, RICH);
  assert.is(countUnwritable(entries), 1);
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
    totp: " OTPAUTH://totp/A #1:me?Secret=jbsw-y3dp&amp;algorithm=SHA-256&amp;issuer=A B",
  });
  const normal =
    "otpauth://totp/A%20%231:me?secret=JBSWY3DP&period=30&digits=6&algorithm=SHA256&issuer=A%20B";
  const xml = writeKeePass(entries).join("");
  for (const file of [xml, writeCsv(entries, false).join("")])
    assert.equal(await readBriefly(file), [{ totp: normal }]);
  assert.match(xml, /TimeOtp-Secret-Base32<\/Key><Value ProtectInMemory="True">JBSWY3DP<[\s\S]*HMAC-SHA-256/);
  assert.not.match(writeKeePass(entriesOf({ totp: "steam://JBSWY3DP" })).join(""), /TimeOtp/);
});

test("braces in our own XML are no placeholders", async () => {
  const entry = { title: "t", password: "{TITLE}" };
  assert.equal(await readBriefly(writeKeePass(entriesOf(entry)).join("")), [entry]);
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
