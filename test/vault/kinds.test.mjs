import { displayTitle, EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { asShown, expiryOf, kindOf, mainValue, readableName } from "../../src/vault/entries/kind-values.ts";
import { assert, suite } from "../support/vault.mjs";

const test = suite("kinds");
const NUMBER = "4111 1111 1111 1111";
const holding = (values, content) => ({
  ...EMPTY_CONTENT,
  fields: Object.entries(values).map(([name, value]) => ({ name, value, hidden: false })),
  ...content,
});

test("a card under another manager's names reads and copies as a card, with every value", () => {
  for (const values of [
    { cardholderName: "M", number: NUMBER, expMonth: "8", expYear: "2031", code: "737" },
    { "cardholder name": "M", number: NUMBER, "expiry date": "203108", "verification number": "737" },
    { account_holder: "M", cc_number: NUMBER, code: "737", expiration_month: "08", expiration_year: "31" },
    { cardholdername: "M", cardnumber: NUMBER, cvc: "737", expirydate: "08/31" },
  ]) {
    const content = holding(values);
    const shown = asShown(content).fields.map(({ name, hidden }) => `${hidden ? "*" : ""}${name}`);
    assert.equal(shown.sort(), ["*Card number", "*Security code", "Expiry", "Name on card"]);
    assert.equal(
      [mainValue(content), expiryOf(content)],
      [{ label: "Card number", text: NUMBER }, "2031-08-31"],
    );
  }
});

test("a login stays one if it has a password, no card's number, or was a card that its user changed", () => {
  for (const content of [
    holding({ number: NUMBER, code: "737" }, { password: "p" }),
    holding({ number: "12345", code: "737" }),
    holding({ number: NUMBER, branch: "North" }),
    holding({ "Card number": NUMBER, "Security code": "737" }),
    holding({}, { kind: "from a later version" }),
  ])
    assert.equal([kindOf(content), asShown(content)], ["login", content]);
});

test("a card expires with its month, unless the entry has a date of its own", () => {
  const expiry = (Expiry, content) => expiryOf(holding({ Expiry }, { kind: "card", ...content }));
  for (const text of ["02/28", "0228", "2 / 2028", "2028-02", "022028", "February,2028"])
    assert.is(expiry(text), "2028-02-29", text);
  for (const text of ["", "13/28", "soon", "00/28"]) assert.is(expiry(text), "", text);
  assert.is(expiry("02/28", { expires: "2027-01-02" }), "2027-01-02");
});

test("names from programs become words, and a network's name stands in for a title", () => {
  const names = ["firstName", "postal_code", "address1", "ssn", "My iPhone", "WLAN"];
  assert.equal(names.map(readableName), [
    "First name",
    "Postal code",
    "Address 1",
    "SSN",
    "My iPhone",
    "WLAN",
  ]);
  assert.is(displayTitle(holding({ "Network name": "Home" }, { kind: "wifi" })), "Home");
});

test.run();
