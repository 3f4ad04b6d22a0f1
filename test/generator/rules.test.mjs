import { generatedBits, recipeForSite, whyNotFitting } from "../../src/generator/fit.ts";
import { generate, secretSpace, tryRecipe } from "../../src/generator/generate.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { parseSiteRules } from "../../src/generator/site-rules.ts";
import { assert, seeded, suite, wordLists } from "../support/vault.mjs";

const test = suite("a site's rules");
const recipeOf = (rules, options) => ({ ...DEFAULT_RECIPE, rules, ...options });
const sizeOf = (rules, options) => secretSpace(recipeOf(rules, options)).size;
const secretOf = (rules, options) => generate(recipeOf(rules, options)).secret;

const allStrings = (alphabet, length) =>
  length === 0 ? [""] : allStrings(alphabet, length - 1).flatMap((start) => alphabet.map((c) => start + c));

/** A small rule text, and a judge of passwords that shares no code with the generator. */
function randomRules(random) {
  const upTo = (most) => Math.floor(random() * (most + 1));
  const someCharacters = () => [..."aB3!"].filter(() => random() < 0.5).join("") || "a";
  const required = Array.from({ length: upTo(4) }, someCharacters);
  const [allowed, length, maxRun] = [someCharacters(), 1 + upTo(4), upTo(3)];
  const rules = [
    ...required.map((set) => `required: [${set}]`),
    `allowed: [${allowed}]`,
    `maxlength: ${length}`,
  ];
  const isValid = (text) =>
    [...text].every((c) => (allowed + required.join("")).includes(c)) &&
    !(maxRun && new RegExp(`(.)\\1{${maxRun}}`).test(text)) &&
    required.every(
      (set) => [...text].filter((c) => set.includes(c)).length >= required.filter((s) => s === set).length,
    );
  return { text: [...rules, maxRun ? `max-consecutive: ${maxRun}` : ""].join("; "), length, isValid };
}

test("each valid password has exactly one number, with overlapping classes and limited runs", () => {
  const random = seeded(24);
  let impossible = 0;
  for (let turn = 0; turn < 400; turn++) {
    const { text, length, isValid } = randomRules(random);
    const candidates = allStrings([..."aB3!"], length);
    const valid = candidates.filter(isValid);
    if (valid.length === 0) {
      assert.match(tryRecipe(recipeOf(text)).reason, /^Nothing fits.*“(required|max-consecutive): /);
      impossible++;
      continue;
    }
    const { size, at } = secretSpace(recipeOf(text));
    const numbered = Array.from({ length: Number(size) }, (_, index) => at(BigInt(index)));
    assert.equal(numbered.sort(), [...valid].sort(), text);
    const sample = candidates.filter(() => random() < 0.1);
    const fitting = sample.filter((each) => !whyNotFitting(each, recipeOf(text)));
    assert.equal(fitting, sample.filter(isValid), text);
  }
  assert.ok(impossible > 10 && impossible < 200);
});

test("large counts agree with formulas", () => {
  assert.is(sizeOf("minlength: 8"), 94n ** 20n);
  assert.is(sizeOf("allowed: unicode; max-consecutive: 1", { length: 128 }), 94n * 93n ** 127n);
  assert.is(sizeOf("required: upper, digit; allowed: lower; maxlength: 12"), 62n ** 12n - 26n ** 12n);
  assert.is(
    sizeOf("required: digit; required: DIGIT; allowed: lower"),
    36n ** 20n - 26n ** 20n - 20n * 10n * 26n ** 19n,
  );
  assert.is(sizeOf("allowed: [ab]", { length: 128, maxRepeats: 1 }), 2n);
  assert.is(sizeOf("", { upper: false, lower: false, symbols: false, maxRepeats: 1 }), 10n * 9n ** 19n);
});

test("the length is brought within the site's, and the user's own limits still hold", () => {
  const lengths = [
    "maxlength: 16; maxlength: 30",
    "minlength: 24; minlength: 9",
    "maxlength: 4",
    "maxlength: 999",
  ];
  assert.equal(
    lengths.map((rules) => secretOf(rules).length),
    [16, 24, 4, 20],
  );
  assert.match(
    secretOf("allowed: [ab0O]; max-consecutive: 3", { avoidLookAlikes: true, maxRepeats: 1 }),
    /^b?(ab)+a?$/,
  );
  assert.match(secretOf("required: [xyz]", { exclude: "xy" }), /^z{20}$/);
  assert.match(secretOf("allowed: lower", { mode: "pin" }), /^\d{6}$/);
});

test("brackets hold separators, a first hyphen and a last bracket", () => {
  const cases = [
    ["allowed: [-;,[]]", ",-;[]", ""],
    ["  Allowed : [ab] ,[c];;\n", "abc", ""],
    ["allowed: [é§ !]", "!", "é§"],
    ["allowed: [!-#]", "!#", "-"],
    [`passwordrules="allowed: [&quot;&amp;&#39;&#x3c;];"`, `"&'<`, ""],
    [`<input type="password" passwordrules='allowed: [a'"]' id="new">`, `a"'`, ""],
    ["passwordrules=“allowed: [ab]”", "ab", ""],
  ];
  for (const [text, ...expected] of cases) {
    const { alphabet, ignored } = parseSiteRules(text);
    assert.equal([alphabet, ignored], expected, text);
  }
});

test("a rule that cannot be read, or that nothing fits, is named", () => {
  const cases = [
    ["minlength: 8; colour: red", "“colour: red” cannot be read"],
    ["At least one capital", "“At least one capital” cannot be read"],
    ["required: emoji; minlength: 8", "“required: emoji” cannot be read"],
    ["required: upper lower", "“required: upper lower” cannot be read"],
    ["required:", "“required:” cannot be read"],
    ["required: [abc", "“required: [abc” cannot be read"],
    ["allowed: [a-z]", "take no ranges"],
    ["minlength: 8 maxlength: 9", "“minlength: 8 maxlength: 9” cannot be read"],
    ["max-consecutive: 0", "“max-consecutive: 0” cannot be read"],
    ["minlength: 12; maxlength: 8", "“minlength: 12” and “maxlength: 8”"],
    ["minlength: 200", "“minlength: 200” and our limit of 128"],
    ["required: [é]; allowed: lower", "No character is left for the rule “required: [é]”"],
    ["allowed: [ ]", "No character is left for the rule “allowed”"],
    ["maxlength: 2; required: upper; required: digit; required: lower", "“required: lower”"],
    ["allowed: [a]; max-consecutive: 2", "“max-consecutive: 2”"],
    [[..."abcdefghijklmnopqrs"].map((c) => `required: [${c}]`).join(";"), "too many demands"],
    ["[".repeat(100_000), "too long"],
  ];
  for (const [rules, expected] of cases) {
    const { secret, reason } = tryRecipe(recipeOf(rules));
    assert.ok(secret === "" && reason.includes(expected), reason);
  }
});

test("a recipe from before the rules makes what it made", () => {
  const { rules: _rules, maxRepeats: _maxRepeats, ownList: _ownList, ...old } = DEFAULT_RECIPE;
  const { secret, bits } = generate(old, wordLists);
  assert.equal([bits.toFixed(1), whyNotFitting(secret, old, wordLists)], ["130.0", ""]);
  assert.is(generate({ ...old, length: 128, minDigits: 42, minSymbols: 42 }).secret.length, 128);
  assert.equal(recipeForSite({ ...old, mode: "pin" }, "minlength: 9"), recipeOf("minlength: 9"));
});

test("a password that does not fit says why, and has no exact bits", () => {
  const phrase = { mode: "passphrase", wordCount: 3 };
  const cases = [
    ["aB3!aB3!aB3!", { length: 8 }, "It has 12 characters, not 8."],
    ["aB3!aB3'", { length: 8 }, "It has a character that is not allowed."],
    ["aBc!aBc!", { length: 8 }, "It has too few digits."],
    ["aB3!!!cd", { length: 8, maxRepeats: 2 }, "It has the same character more than 2 times in a row."],
    [
      "abcd",
      { rules: "maxlength: 4; required: digit; allowed: lower" },
      "It has too few characters for the rule “required: digit”.",
    ],
    ["12345", { mode: "pin" }, "It has 5 characters, not 6."],
    ["zoom-zoom", phrase, "It is not 3 words with that separator."],
    ["zoom-zoom-zoom", { ...phrase, addDigit: true }, "It does not have one added digit."],
    ["zoom-zoom-zoom", { ...phrase, capitalise: true }, "Its words are not written as these options ask."],
  ];
  for (const [password, options, reason] of cases) {
    const recipe = recipeOf("", options);
    assert.equal(
      [whyNotFitting(password, recipe, wordLists), generatedBits(password, recipe, wordLists)],
      [reason, null],
    );
    const { secret, bits } = generate(recipe, wordLists);
    assert.is(generatedBits(secret, recipe, wordLists), bits);
  }
});

test.run();
