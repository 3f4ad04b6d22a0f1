import { countFormulaCells, writeCsv } from "../../src/exchange/writers/csv.ts";
import { countUnwritable, writeKeePass } from "../../src/exchange/writers/keepass-xml.ts";
import { setTrashed } from "../../src/vault/entries/contents.ts";
import { read, readBriefly } from "../support/exports.mjs";
import { assert, contentsOf, NOW, put, RICH, suite, timelinesOf } from "../support/vault.mjs";

const test = suite("exports");
const entriesOf = (...items) => timelinesOf(contentsOf(...items));

test("KeePass XML comes back through our importer the same", async () => {
  const edited = put(
    contentsOf({ password: "old\r\n" }, { title: "gone", totp: "jbsw y3dp" }, {}),
    "id0",
    RICH,
    NOW + 5000,
  );
  const entries = timelinesOf(setTrashed(edited, "id1", true, NOW));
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

test.run();
