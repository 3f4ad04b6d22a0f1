import zxcvbn from "zxcvbn";
import { generate } from "../../src/generator/generate.ts";
import { rate } from "../../src/generator/rating.ts";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { passphraseObjection } from "../../src/insight/strength.ts";
import { benchEntries } from "../bench/entries.mjs";
import { humanPasswords } from "../support/human-passwords.mjs";
import {
  assert,
  commonPasswords,
  PASSPHRASE,
  pageEstimator,
  seeded,
  suite,
  wordLists,
} from "../support/vault.mjs";

const test = suite("strength");
const estimate = pageEstimator();
const ratingOf = (password, own) => rate(estimate(password, own).bits);

test("each kind of pattern is weak, and is named", () => {
  const cases = {
    "Password123!": /common/,
    "Summer2024!": /common/,
    qwertyuiop123456: /common|keyboard/,
    P4$$w0rd5unsh1n3: /common/,
    drowssapyeknom: /common/,
    "sunshine-yeknom-nogard": /common/,
    "xk9#xk9#xk9#xk9#xk9#": /repeats/,
    ["z".repeat(100)]: /repeats/,
    ["🔑".repeat(40)]: /repeats/,
    hijklmnopqrstuvwx: /sequence/,
    wsxdrfvgyhnji: /keyboard/,
    "14/07/1989-2011": /year or date/,
    "Umpire-Gravel": /too few words/,
  };
  for (const [password, reason] of Object.entries(cases)) {
    assert.is(ratingOf(password), "Weak", password);
    assert.match(estimate(password).reason, reason, password);
  }
});

test("the entry's own title and username count for nothing", () => {
  assert.is.not(ratingOf("Xylotechqz#jkowalczyk"), "Weak");
  assert.is(ratingOf("Xylotechqz#jkowalczyk", ["Xylotechqz Bank", "jkowalczyk@example.org"]), "Weak");
  assert.is(ratingOf("zqhcetolyX#jkowalczyk", ["Xylotechqz Bank", "jkowalczyk@example.org"]), "Weak");
});

test("two list words are never more than about 26 bits", () => {
  const { pick } = seeded(2);
  for (let turn = 0; turn < 2000; turn++) {
    const password = pick(wordLists.long) + pick(["", ..."-._!? "]) + pick(wordLists.long);
    assert.ok(estimate(password).bits < 27, password);
  }
});

test("no secret from the default password or passphrase recipe is weak", () => {
  for (const mode of ["password", "passphrase"]) {
    for (let turn = 0; turn < 1000; turn++)
      assert.is.not(ratingOf(generate({ ...DEFAULT_RECIPE, mode }, wordLists).secret), "Weak");
  }
});

test("at most 2% of what zxcvbn scores 0 or 1 is rated strong", () => {
  const sample = humanPasswords(3000, 1);
  const listed = new Set(commonPasswords());
  const inList = sample.filter((password) => listed.has(password.toLowerCase())).length;
  const ratings = sample
    .filter((password) => zxcvbn(password).score < 2)
    .map((password) => ratingOf(password));
  const [strong, fair] = [/strong/i, /Fair/].map(
    (pattern) => ratings.filter((rating) => pattern.test(rating)).length,
  );
  console.log(
    `\n  ${sample.length} passwords, ${inList} in our list. zxcvbn scores ${ratings.length} as 0 or 1; we rate ${strong} of those strong and ${fair} fair.`,
  );
  assert.ok(inList < sample.length / 2 && ratings.length > 1000);
  assert.ok(strong <= ratings.length * 0.02);
});

test("a short or weak vault passphrase is refused, with the reason", () => {
  assert.match(passphraseObjection("x7#Qp!v2Lm9", estimate), /12 characters/);
  assert.match(passphraseObjection("Password1234!", estimate), /too weak: it is built on a common password/);
  for (const fine of [
    PASSPHRASE,
    "orbit-lantern-pebble-42",
    "correct horse battery staple",
    "мой длинный пароль для сейфа",
  ]) {
    assert.is(passphraseObjection(fine, estimate), "", fine);
  }
});

test("an estimate that may stop early is the full one, unless the password has enough bits", () => {
  const human = humanPasswords(1500, 3);
  const pairs = human.map((password, place) => password + human.at(place - 1));
  const reversed = pairs.map((password) => [...password].reverse().join(""));
  const random = benchEntries(500).map(({ password }) => password);
  let stopped = 0;
  for (const password of [...human, ...pairs, ...reversed, ...random]) {
    const [full, quick] = [estimate(password, [human[0]]), estimate(password, [human[0]], 45)];
    if (quick.bits === Infinity) {
      stopped++;
      assert.ok(full.bits >= 45, password);
    } else assert.equal(quick, full, password);
  }
  assert.ok(stopped > 400);
});

test.run();
