// docs/entries.md is held to the code: its examples are played, and its tables are compared with ours.
import { readFileSync } from "node:fs";
import { EMPTY_VALUES, FIELDS } from "../../src/vault/entries/fields.ts";
import { KINDS } from "../../src/vault/entries/kinds.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { EMPTY_VAULT } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase } from "../support/devices.mjs";
import { showEntry } from "../support/second-reader-entries.mjs";
import { assert, edit, put, suite } from "../support/vault.mjs";

const test = suite("the page on entries");
const page = readFileSync("docs/entries.md", "utf8");
const [start, conflict, remains, revived] = [...page.matchAll(/```json\n([^`]+)```/g)].map(([, json]) =>
  JSON.parse(json),
);

/** The rows of the table whose first heading is this, as lists of cells. */
function table(heading) {
  const [, rows] = new RegExp(`^\\| ${heading} +\\|.*\\n.*\\n((?:\\|.*\\n)+)`, "m").exec(page);
  const cellsOf = (row) => row.split("|").slice(1, -1);
  return rows
    .trim()
    .split("\n")
    .map((row) => cellsOf(row).map((cell) => cell.replaceAll("`", "").trim()));
}

/** The entry's writes, with the examples' endings in place of the random ones. */
function asPrinted({ all: [{ writes }] }) {
  const text = JSON.stringify(writes).replace(
    /(0{8}(\d))-[\da-f]{10}/g,
    (_, order, n) => `${order}-${"abc"[n - 1].repeat(10)}`,
  );
  return JSON.parse(text);
}

const laptop = put(
  { ...EMPTY_VAULT, deviceId: "laptop" },
  "id0",
  { title: "Bank", password: "one", tags: ["home", "old"] },
  1,
);
const phone = { ...laptop, deviceId: "phone" };

test("the example of a conflict is what the code writes, and both readers show what the page says", async () => {
  assert.equal(asPrinted(laptop), start);
  const ours = edit(laptop, "id0", { password: "two", tags: ["home"] }, 2);
  const merged = await merge(
    ours,
    edit(phone, "id0", { password: "three", tags: ["home", "old", "money"] }, 3),
  );
  assert.equal(asPrinted(merged), conflict);
  for (const { content, conflicts } of [entryOf(merged), showEntry(conflict)])
    assert.equal([content.password, content.tags, conflicts], ["three", ["home", "money"], ["password"]]);
});

test("so is the example of an entry that comes back", async () => {
  const erased = await erase(laptop);
  assert.equal(asPrinted(erased), remains);
  const merged = await merge(erased, edit(phone, "id0", { title: "My bank" }, 3));
  assert.equal(asPrinted(merged), revived);
  for (const { content } of [entryOf(merged), showEntry(revived)])
    assert.equal([content.title, content.password, content.tags], ["My bank", "one", ["home", "old"]]);
});

test("the tables have every field and every kind", () => {
  const fields = table("field").flatMap(([names, , empty, merging]) =>
    names.split(", ").map((name) => [name, [JSON.parse(empty), merging]]),
  );
  const ours = Object.entries(FIELDS).map(([name, { merging }]) => [name, [EMPTY_VALUES[name], merging]]);
  assert.equal(Object.fromEntries(fields), Object.fromEntries(ours));
  assert.equal(
    table("`kind`(?= +\\| named)").map(([kind, named]) => [kind, named]),
    Object.entries(KINDS).map(([kind, { named }]) => [kind, named.map(({ name }) => name).join(", ")]),
  );
});

test.run();
