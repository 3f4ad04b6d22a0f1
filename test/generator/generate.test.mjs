import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { pickMany, randomIndex } from "../../src/crypto/random.ts";
import { generate, secretSpace } from "../../src/generator/generate.ts";
import { rate, timeToGuess } from "../../src/generator/rating.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { stringSpace } from "../../src/generator/strings.ts";
import { assert, seeded, suite, wordLists } from "../support/vault.mjs";

const test = suite("generator");
const make = (options) => generate({ ...DEFAULT_RECIPE, ...options }, wordLists);
const bitsOf = (options) => make(options).bits.toFixed(1);
const classesOf = (...specs) =>
  specs.map(([characters, minimum]) => ({ characters: [...characters], minimum }));

function bruteForce(classes, length) {
  let strings = [""];
  const alphabet = classes.flatMap(({ characters }) => characters);
  for (let place = 0; place < length; place++)
    strings = strings.flatMap((start) => alphabet.map((next) => start + next));
  return strings.filter((text) =>
    classes.every(
      ({ characters, minimum }) => [...text].filter((c) => characters.includes(c)).length >= minimum,
    ),
  );
}

/** Chi-square against an even spread, in standard deviations, with seeded random bytes. */
function unevenness(outcomes, draw) {
  const random = seeded(7);
  crypto.getRandomValues = (bytes) => bytes.map(() => random() * 256);
  const counts = new Map(outcomes.map((outcome) => [outcome, 0]));
  try {
    for (let turn = 0; turn < outcomes.length * 60; turn++) {
      const drawn = draw();
      assert.ok(counts.has(drawn), `${drawn} fits the recipe`);
      counts.set(drawn, counts.get(drawn) + 1);
    }
  } finally {
    delete crypto.getRandomValues;
  }
  const chiSquare = [...counts.values()].reduce((sum, count) => sum + (count - 60) ** 2 / 60, 0);
  return (chiSquare - (outcomes.length - 1)) / Math.sqrt(2 * (outcomes.length - 1));
}

test("known counts and bits", () => {
  assert.is(secretSpace({ ...DEFAULT_RECIPE, length: 8 }, wordLists).size, 2_224_879_188_779_520n);
  assert.equal([{ length: 8 }, {}].map(bitsOf), ["51.0", "130.0"]);
  const phrases = [{}, { addDigit: true }, { capitalise: true }, { wordList: "short", separator: " " }];
  assert.equal(
    phrases.map((options) => bitsOf({ mode: "passphrase", ...options })),
    ["77.5", "83.5", "77.5", "62.0"],
  );
  assert.is(
    secretSpace({ ...DEFAULT_RECIPE, mode: "passphrase", wordCount: 3 }, wordLists).size,
    7772n ** 3n,
  );
  assert.is(bitsOf({ mode: "pin", pinLength: 4 }), "13.3");
  assert.is(
    bitsOf({ length: 128, upper: false, digits: false, symbols: false }),
    (128 * Math.log2(26)).toFixed(1),
  );
});

test("counts agree with brute force", () => {
  for (const length of [1, 2, 3, 4, 5, 6]) {
    for (const minimum of [0, 1, 2, 3]) {
      const classes = classesOf(["abc", 1], ["12", minimum], ["!", 1]);
      assert.is(stringSpace(classes, length).size, BigInt(bruteForce(classes, length).length));
    }
  }
});

test("every password is equally likely, where force-and-fill is not", () => {
  const classes = classesOf(["ab", 1], ["1", 1], ["!", 1]);
  const outcomes = bruteForce(classes, 5);
  function forceAndFill() {
    const drawn = pickMany([..."ab1!"], 2);
    for (const { characters } of classes)
      drawn.splice(randomIndex(drawn.length + 1), 0, ...pickMany(characters, 1));
    return drawn.join("");
  }
  assert.ok(unevenness(outcomes, stringSpace(classes, 5).draw) < 4);
  assert.ok(unevenness(outcomes, forceAndFill) > 10);
});

test("every passphrase, with its digit, is equally likely", () => {
  const recipe = { ...DEFAULT_RECIPE, mode: "passphrase", wordCount: 3, addDigit: true };
  const phrases = bruteForce(classesOf(["ab", 0]), 3);
  const outcomes = phrases.flatMap((phrase) =>
    Array.from({ length: 30 }, (_, n) =>
      [...phrase].map((word, place) => (place === n % 3 ? word + Math.floor(n / 3) : word)).join("-"),
    ),
  );
  const space = secretSpace(recipe, { long: ["a", "b", "yo-yo"] });
  assert.is(space.size, BigInt(outcomes.length));
  assert.ok(unevenness(outcomes, space.draw) < 4);
});

test("options shape the secret", () => {
  for (let turn = 0; turn < 50; turn++) {
    const { secret } = make({
      length: 12,
      minDigits: 4,
      minSymbols: 3,
      avoidLookAlikes: true,
      exclude: "abc#",
      symbolSet: "##|€ 🔑",
    });
    assert.is([...secret].length, 12);
    assert.ok(secret.match(/\d/g).length >= 4 && secret.match(/[€🔑]/gu).length >= 3);
    assert.not.match(secret, /[Il1|O0oabc# ]/);
    assert.match(
      make({ mode: "passphrase", capitalise: true, separator: "." }).secret,
      /^([A-Z][a-z-]+\.){5}[A-Z][a-z-]+$/,
    );
    assert.match(make({ mode: "pin", pinLength: 12 }).secret, /^\d{12}$/);
  }
  assert.is(bitsOf({ symbolSet: "!!!!" }), bitsOf({ symbolSet: "!" }));
});

test("an impossible recipe says why", () => {
  const cases = [
    [{ lower: false, upper: false, digits: false, symbols: false }, /at least one kind/],
    [{ length: 8, minDigits: 4, minSymbols: 3 }, /need 9 characters/],
    [{ exclude: "0123456789" }, /No digits are left/],
    [{ symbolSet: "" }, /No symbols are left/],
    [{ symbolSet: "!a" }, /only symbols/],
    ...[7, 129, 8.5, NaN].map((length) => [{ length }, /8 to 128/]),
    [{ minDigits: -1 }, /minimum of digits/],
    [{ mode: "passphrase", wordCount: 13 }, /3 to 12/],
    [{ mode: "pin", pinLength: 3 }, /4 to 12/],
  ];
  for (const [options, reason] of cases) assert.throws(() => make(options), reason);
});

test("ratings and times", () => {
  assert.equal([44.9, 45, 77.5, 130].map(rate), ["Weak", "Fair", "Strong", "Very strong"]);
  assert.equal([13.3, 41, 51, 77.5, 130].map(timeToGuess), [
    "Under a second",
    "About 2 minutes",
    "About 1 day",
    "About 340,000 years",
    "Over a billion years",
  ]);
});

test("the word lists are EFF's, intact", () => {
  const hashOf = (name) =>
    createHash("sha256")
      .update(readFileSync(`static/words/${name}.txt`))
      .digest("hex");
  assert.is(hashOf("eff-long"), "6d557f0693958fb5e650b68b5bee585eb82cf4da32965505c789e924743bc522");
  assert.is(hashOf("eff-short"), "36ecca49e4fa20ca84b176c32f2e9c82f98f446585190e75f9879a95c08247bf");
});

test.run();
