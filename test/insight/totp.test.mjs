import {
  parseTotp,
  secondsLeft,
  totpCode,
  totpLink,
  totpObjection,
  totpWarning,
} from "../../src/insight/totp.ts";
import { assert, suite } from "../support/vault.mjs";

const test = suite("one-time codes");
const SEED = "GEZDGNBVGY3TQOJQ";

test("the vectors of RFC 6238, appendix B", async () => {
  const secrets = {
    SHA1: SEED.repeat(2),
    SHA256: `${SEED.repeat(3)}GEZA====`,
    SHA512: `${SEED.repeat(6)}GEZDGNA=`,
  };
  const vectors = {
    59: "94287082 46119246 90693936",
    1111111109: "07081804 68084774 25091201",
    1111111111: "14050471 67062674 99943326",
    1234567890: "89005924 91819424 93441116",
    2000000000: "69279037 90698825 38618901",
    20000000000: "65353130 77737706 47863826",
  };
  for (const [seconds, expected] of Object.entries(vectors)) {
    const codes = Object.entries(secrets).map(([algorithm, secret]) =>
      totpCode(
        parseTotp(`otpauth://totp/x?secret=${secret}&digits=8&algorithm=${algorithm}`),
        seconds * 1000,
      ),
    );
    assert.is((await Promise.all(codes)).join(" "), expected);
  }
});

test("secrets as people paste them", async () => {
  const pasted = [
    " gezd gnbv gy3t qojq gezd gnbv gy3t qojq\n",
    `${SEED}-${SEED}==`,
    `otpauth://totp?secret=${SEED}${SEED}`,
    `OTPAUTH://TOTP/A%20b:me#1?issuer=A&amp;Secret=${SEED}%20${SEED}%3D&algorithm=sha-1&period=`,
  ];
  for (const text of pasted) assert.is(await totpCode(parseTotp(text), 59_000), "287082");
  assert.is(secondsLeft(parseTotp(`otpauth://totp/?secret=${SEED}&period=45`), 50_000), 40);
});

test("what would give a wrong code gives none", () => {
  const uri = (options) => `otpauth://totp/x?secret=${SEED}&${options}`;
  const unusable = ["", "not base32!", "123456", `otpauth://hotp/x?secret=${SEED}`];
  for (const text of [...unusable, ...["digits=5", "digits=11", "period=0", "algorithm=MD5"].map(uri)]) {
    assert.is(parseTotp(text), null, text);
  }
});

test("every form of Steam's link gives Steam's code, and no other link does", async () => {
  const secret = "MFRGGZDFMZTWQ2LKNNWG23TPOBYXE43U";
  const codeOf = (text) => totpCode(parseTotp(text), 1_770_000_000_000);
  const forms = [
    `steam://${secret}`,
    `otpauth://steam/mira?secret=${secret}`,
    `otpauth://totp/x?secret=${secret}&digits=6&encoder=steam`,
    `otpauth://totp/Steam:mira?secret=${secret}&issuer=Steam`,
    `otpauth://totp/Steam%3Amira?secret=${secret}`,
  ];
  for (const text of forms) assert.is(await codeOf(text), "QQ3PG", text);
  for (const label of ["Steamer:mira", "Mail:steam"]) {
    assert.is(await codeOf(`otpauth://totp/${label}?secret=${secret}`), await codeOf(secret));
  }
});

test("the editor is told what is wrong with a secret", () => {
  for (const text of ["", " ", SEED]) assert.is(totpObjection(text), "");
  assert.match(totpObjection(`otpauth://hotp/x?secret=${SEED}&counter=1`), /counter-based/);
  assert.match(totpObjection("otpauth-migration://offline?data=AA"), /Import/);
  assert.match(totpObjection("123456!"), /not usable/);
});

test("ten digits, and Ente's name for the algorithm", async () => {
  const link = "otpauth://totp/x?secret=MFRGGZDFMZTWQ2LKNNWG23TPOBYXE43U&digits=10&algorithm=Algorithm.sha1";
  assert.is(await totpCode(parseTotp(link), 1_700_000_000_000), "0096526458");
});

test("a secret under 80 bits is doubted, but not refused", () => {
  for (const text of [
    "234567",
    "234 567",
    "GitHub",
    SEED.slice(1),
    "otpauth://totp/GitHub:mira?secret=ABCD",
  ]) {
    assert.match(totpWarning(text), /too short/, text);
    assert.is(totpObjection(text), "");
  }
  assert.match(totpWarning("234567"), /looks like a code/);
  for (const text of ["", "not base32!", SEED, "gezd gnbv gy3t qojq", `otpauth://totp/x?secret=${SEED}`])
    assert.is(totpWarning(text), "", text);
});

test("a link for an authenticator app gives the same codes, under the entry's names", () => {
  assert.is(
    totpLink("gezd gnbv gy3t qojq", "A&B: Bank", "mira@example.com"),
    `otpauth://totp/A%26B%20%20Bank:mira%40example.com?secret=${SEED}&issuer=A%26B%20%20Bank`,
  );
  for (const text of [
    `steam://${SEED}`,
    `otpauth://totp/x?secret=${SEED}&digits=8&period=60&algorithm=sha-256`,
  ])
    assert.equal(parseTotp(totpLink(text, "Cut \ud83d", "")), parseTotp(text));
});

test.run();
