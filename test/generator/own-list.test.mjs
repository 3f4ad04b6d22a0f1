import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkWordFileSize, readWordFile } from "../../src/exchange/word-file.ts";
import { secretSpace, tryRecipe } from "../../src/generator/generate.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { toolPath } from "../support/tools.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("own word lists");
const read = (content, options = {}) => readWordFile(new Uint8Array(Buffer.from(content)), options);
const recipeOf = (options) => ({
  ...DEFAULT_RECIPE,
  mode: "passphrase",
  wordCount: 3,
  ownList: "mine",
  ...options,
});
const spaceOf = (words, options) => secretSpace(recipeOf(options), { own: new Map([["mine", words]]) });

// The help names the folder of the lists, and must not break its path over two lines.
const WIDE = { env: { ...process.env, COLUMNS: "500" } };

const WORDS = Array.from(
  { length: 1000 },
  (_, n) => `grün${String(n).replace(/\d/g, (d) => "abcdefghij"[d])}`,
);
const lines = (write, end = "\n") => WORDS.map((word, n) => write(word, 11111 + n)).join(end);
const PLAIN = lines((word) => word);

test("the lists of diceware give the words that they hold", () => {
  const folder = /^Wordlists are stored in (\S+)/m.exec(
    execFileSync(toolPath("diceware"), ["--help"], WIDE),
  )[1];
  const names = readdirSync(folder).filter((name) => name.startsWith("wordlist_"));
  assert.ok(names.length >= 3);
  for (const name of names) {
    const file = readFileSync(join(folder, name));
    const body = name.endsWith(".asc")
      ? String(file).split("\n\n")[1].split("\n-----BEGIN")[0]
      : String(file);
    const expected = new Set(
      body
        .trim()
        .split("\n")
        .map((line) => line.trim().split(/\s/).at(-1)),
    );
    const { words, skippedLines } = read(file);
    assert.equal([words, skippedLines], [[...expected], 0], name);
    assert.is(spaceOf(words, { separator: " " }).size, BigInt(expected.size) ** 3n);
  }
});

test("the same words come from every usual form and encoding", () => {
  const signed = (body) =>
    `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA1\n\n${body}\n-----BEGIN PGP SIGNATURE-----\n\nabcd\n-----END PGP SIGNATURE-----\n`;
  const forms = {
    "Windows, with blank lines": `\uFEFF${lines((word) => ` ${word}\t`, "\r\n\r\n")}`,
    "old Mac": lines((word) => word, "\r"),
    decomposed: PLAIN.normalize("NFD"),
    "numbered, under a title": `Wortliste\n# two words\n${lines((word, n) => `${n}\t${word}`)}`,
    "dice with hyphens": lines((word, n) => `${[...String(n)].join("-")} ${word}`),
    spreadsheet: lines((word, n) => `"${n}";"${word}";;`),
    signed: signed(`- ${PLAIN}`),
    "UTF-16": Buffer.from(`\uFEFF${PLAIN}`, "utf16le"),
    "UTF-16, big-endian and unmarked": Buffer.from(PLAIN, "utf16le").swap16(),
    "Latin-1": Buffer.from(PLAIN, "latin1"),
  };
  for (const [name, content] of Object.entries(forms)) assert.equal(read(content).words, WORDS, name);
});

test("a guessed encoding comes with a sample, and can be chosen", () => {
  const file = Buffer.from(PLAIN, "latin1");
  assert.equal(read(file).encoding, { chosen: "windows-1252", sample: "grüna, grünb, grünc" });
  for (const options of [{ language: "ru" }, { encoding: "windows-1251" }])
    assert.is(read(file, options).words[0], "grьna");
  assert.is(read(PLAIN).encoding, undefined);
});

test("duplicates and lines that are no word are dropped, and counted", () => {
  const { words, duplicates, skippedLines } = read(`${PLAIN}\ngru\u0308na\ngrün\u00ADb\nﬁn\nfin\ntwo words`);
  assert.equal([words, duplicates, skippedLines], [[...WORDS, "fin"], 3, 1]);
});

test("what is no word list is refused, with the next step", () => {
  assert.throws(() => read(""), /0 different words.*at least 1,000/);
  assert.throws(() => read(`${WORDS.slice(1).join("\n")}\n`.repeat(2)), /999 different words/);
  assert.throws(() => read(WORDS.join(" ")), /one to a line/);
  assert.throws(() => read(readFileSync("static/app/icon-192.png")), /not plain text/);
  assert.throws(() => checkWordFileSize(6e6), /over 5 MB/);
});

test("the count is that of the different passphrases, whatever the words hold", () => {
  const words = ["a", "A", "a1", "1", "a-a", "ßa", "SSa", "𐐨"];
  for (const options of [{}, { capitalise: true }, { addDigit: true, capitalise: true }]) {
    const { size, draw } = spaceOf(words, options);
    // With 25 draws for each passphrase, the chance of missing any is below one in ten million.
    const drawn = new Set(Array.from({ length: Number(size) * 25 }, draw));
    assert.is(BigInt(drawn.size), size);
  }
  assert.is(spaceOf(words, { capitalise: true }).size, 5n ** 3n);
});

test("a recipe names its list, and says when that is not loaded", () => {
  assert.match(tryRecipe(recipeOf(), { long: WORDS }).reason, /“mine” is not loaded/);
  assert.throws(() => spaceOf(["1", "2"], { addDigit: true }), /No words of this list are left/);
  assert.throws(() => spaceOf(WORDS, { separator: "" }), /Choose a separator/);
});

test.run();
