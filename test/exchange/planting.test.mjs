// A value planted anywhere in a fixture must reach an entry or be counted, unless this file names its place.
import { readdirSync } from "node:fs";
import { Problem } from "../../src/base/problem.ts";
import { parseRows } from "../../src/exchange/containers/csv.ts";
import { listZip } from "../../src/exchange/containers/zip.ts";
import { BITWARDEN, KEEPASS, messagesOf, ONE_PASSWORD, PROTON, read, sample } from "../support/exports.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("planted values");
const PLANT = "PLANTED";

/** Ids, kinds, dates, icons, the exporting account, and names of what is empty, left out or has a place of its own. */
const BOOKKEEPING = new RegExp(
  `^(${[
    "\\w*(id|Id|Ids|UUID)|item|!group_\\w+|!?type|\\w+Type|template_type|category|designation|state|version",
    "\\w+(Date|Time)|\\w*updated_at|icon.*|Icon|subtitle|Generator|exporter\\w+|attrs.*|folders|passkeys.*|fido2.*",
    "accounts\\.(username|email)|fields\\.name|loginFields\\.name|sections\\.name|fields\\.title|sections\\.title|fields\\.label|Name|Key",
  ].join("|")})$`,
);

function* jsonPlantings(text) {
  const root = JSON.parse(text);
  function* visit(part, path) {
    if (!Array.isArray(part)) {
      part.novel = PLANT;
      yield [[...path, "novel"], JSON.stringify(root)];
      delete part.novel;
    }
    for (const [key, value] of Object.entries(part)) {
      const below = Array.isArray(part) ? path : [...path, key];
      if (value instanceof Object) yield* visit(value, below);
      if (typeof value !== "string") continue;
      part[key] = PLANT;
      yield [below, JSON.stringify(root)];
      part[key] = value;
    }
  }
  yield* visit(root, []);
}

function* xmlPlantings(text) {
  for (const { 0: whole, 1: name, index } of text.matchAll(/<(\w+)[^<>/]*>[^<]*(?=<\/)/g)) {
    yield [[name], `${text.slice(0, index)}<${name}>${PLANT}${text.slice(index + whole.length)}`];
  }
  for (const { 1: name, index } of text.matchAll(/<\/(String|Entry|Group|Root|KeePassFile)>/g)) {
    yield [[name, "Novel"], `${text.slice(0, index)}<Novel>${PLANT}</Novel>${text.slice(index)}`];
  }
}

function* csvPlantings(text) {
  const rows = [...parseRows(text, { delimiter: "," })].map(({ cells }) => cells);
  const write = (table) =>
    table.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`)).join("\n");
  for (let row = 1; row < rows.length; row++) {
    for (let column = 0; column <= rows[row].length; column++) {
      yield [[rows[0][column] ?? "surplus"], write(rows.with(row, rows[row].toSpliced(column, 1, PLANT)))];
    }
  }
}

async function textsOf(name) {
  const file = new Blob([sample(name)]);
  if (!/\.(zip|1pux)$/.test(name)) return [await file.text()];
  const members = (await listZip(file)).filter((member) => /\.(data|csv)$/.test(member.name));
  return Promise.all(members.map(async (member) => new Blob([await member.read()]).text()));
}

async function checkPlantings(text) {
  const plantings = { "{": jsonPlantings, "<": xmlPlantings }[text[0]] ?? csvPlantings;
  const before = messagesOf(await read(text));
  const lost = [];
  let count = 0;
  for (const [path, planted] of plantings(text)) {
    count++;
    const reading = await read(planted).catch((error) => assert.instance(error, Problem));
    if (!reading || reading.table?.needsRoles) continue;
    // An attachment is named with its entry's title. Nothing else of a file is ever quoted.
    const namesAttachment = /<(Binary><Key|Key>Title<\/Key><Value)>PLANTED/.test(planted);
    const quotable = namesAttachment ? /^Files \(\d+\) attached to .*/m : "";
    assert.not.match(messagesOf(reading).replace(quotable, ""), PLANT);
    const isCounted = reading.leftOut.size > 0 && messagesOf(reading) !== before;
    const isNamed = path.some((_, index) => BOOKKEEPING.test(path.slice(index).join(".")));
    if (!JSON.stringify(reading.entries).includes(PLANT) && !isCounted && !isNamed) lost.push(path.join("."));
  }
  assert.equal(lost, []);
  assert.ok(count > 4);
}

for (const [name, text] of Object.entries({ BITWARDEN, ONE_PASSWORD, PROTON, KEEPASS }))
  test(name, () => checkPlantings(text));

for (const name of readdirSync("test/fixtures/imports").filter((file) => !/\.(1pif|txt)$/.test(file))) {
  test(name, async () => {
    for (const text of await textsOf(name)) await checkPlantings(text);
  });
}

test("an unknown value in an entry is hidden, and a column that is left out is counted", async () => {
  const { entries } = await read(BITWARDEN.replace('"username"', '"novel":"x","username"'));
  assert.equal(entries[0].versions[0].fields.at(-1), { name: "login novel", value: "x", hidden: true });
  const reading = await read("title,password,shoe\na,b,c\nd,e,", { roles: ["title", "password", "skip"] });
  assert.match(messagesOf(reading), /you left out \(1\)/);
});

test.run();
