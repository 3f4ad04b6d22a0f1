import { indexEntries, search } from "../../src/insight/search.ts";
import { latest } from "../../src/vault/entries/entry.ts";
import { assert, contentsOf, put, suite } from "../support/vault.mjs";

const test = suite("search");
const contents = contentsOf(
  { title: "Notes", notes: "the BANK's address" },
  { title: "Login", urls: ["https://bank.example"], tags: ["Money"] },
  { title: "Riverbank" },
  { title: "My bank", username: "Zoë" },
  { title: "Banking" },
  { title: "Bänk" },
  { title: "Straße Łódź", password: "bank", totp: "bank", fields: [{ name: "x", value: "bank" }] },
);
const index = indexEntries(contents.entries);
const find = (query, within = index) => search(within, query).map((entry) => latest(entry).title);

test("best match first, and never by a secret", () => {
  assert.equal(find("bank"), ["Bänk", "Banking", "My bank", "Riverbank", "Login", "Notes"]);
});

test("case and accents do not matter, and every word must match", () => {
  assert.equal(
    ["ZOE", "strasse lodz", "bánk money", "bank nothing", "(["].map((query) => find(query)),
    [["My bank"], ["Straße Łódź"], ["Login"], [], []],
  );
});

test("an edit shows in the next index", () => {
  const next = indexEntries(put(contents, "id0", { title: "Aardvark" }).entries, index);
  assert.equal([find("", next)[0], find("address", next), next.length], ["Aardvark", [], 7]);
});

test.run();
