// Gives the values of an imported card, Wi-Fi network or identity the plain names that their kind has here.
import type { Field } from "../vault/entries/content.ts";
import { asFieldsOf, kindOf, namedFieldFor, readableName } from "../vault/entries/kind-values.ts";
import { KINDS, type Kind } from "../vault/entries/kinds.ts";
import type { Item } from "./item.ts";

const KIND_WORDS: [Kind, RegExp][] = [
  ["card", /^(credit|debit|payment|bank)?card$/],
  ["wifi", /^(wifi|wireless)(password|credentials|router|network)?$/],
  ["note", /^(secure|encrypted)?notes?$/],
  [
    "identity",
    /^(identity(document)?|address|contact|personname|passport|driver?s?licen[cs]e|drivinglicen[cs]e|ssncard|socialsecurity(number)?)$/,
  ],
];

/** Other names for a kind's fields, beside the aliases in its row. */
const MORE_NAMES: Record<string, RegExp> = {
  "Card number": /cardnumber$/,
  "Security code": /cardsecuritycode$|^(verificationcode|cvv2|ccv)$/,
  Expiry: /cardexpirationdate$|^(expires|expdate)$/,
  PIN: /^pincode$/,
  Security: /^(encryption|authentication|wifiencryption)$/,
  "ID number": /^((identification|account|licen[cs]e|socialsecurity|document|identity)?number|ssn)$/,
  "Date of birth": /^dob$/,
  "Full name": /^name$/,
  Email: /^emailaddress$/,
  Phone: /^(defaultphone|mobilephone|telephone)$/,
};

const NAME_PARTS = [
  /(firstname|given|namefirst)$/,
  /(middlename|given2|namemiddle)$|^initial$/,
  /(lastname|surname|namelast)$/,
];
const ADDRESS_PARTS = [
  /^(address)?(address1?|street(1|address)?)$/,
  /address2$|street2$/,
  /address3$/,
  /^(address)?city(town)?$/,
  /^(address)?(state(orprovince)?|territory)$/,
  /^(address)?(zip(code)?|(zip(or)?)?postalcode)$/,
  /^(address)?country(orregion)?$/,
];
const WIFI_PASSWORD = /^(wifi|wireless)?(network)?(password|passphrase|key|psk)$/;
const EXPIRY = /^(expires(on)?|expir(y|ation)(date)?|validuntil)$/;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/** A name without its section, in lower case, without spaces or signs. */
const wordOf = (name: string): string =>
  name
    .slice(name.lastIndexOf(":") + 1)
    .slice(0, 100)
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");

/** The kind that another manager means by a word such as "credit_card". Any other word is a login's. */
export function kindNamed(name: string): Kind {
  const word = wordOf(name);
  return KIND_WORDS.find(([, words]) => words.test(word))?.[0] ?? "login";
}

const fieldNamed = (fields: Field[], pattern: RegExp): Field | undefined =>
  fields.find(({ name, value }) => value && pattern.test(wordOf(name)));

const twoDigits = (number: string): string => number.padStart(2, "0");

/** LastPass writes "January,2025" and "January,31,2001". */
const withMonthNumber = (date: string): string =>
  date
    .trim()
    .replace(/^([a-z]{3})[a-z]*(?=,)/i, (_, start) => String(MONTHS.indexOf(start.toLowerCase()) + 1));

/** A day as YYYY-MM-DD, or "" if its spelling leaves any doubt. */
function toDay(text: string): string {
  const date = withMonthNumber(text).replace(/^(\d\d?),(\d\d?),(\d{4})$/, "$3-$1-$2");
  const [, year, month = "", day = ""] = /^(\d{4})-(\d\d?)-(\d\d?)(T.*)?$/.exec(date) ?? [];
  const whole = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  return year && Date.parse(whole) ? whole : "";
}

/** A card's expiry as it is printed, with the month first. Other text stays as it is. */
function toCardExpiry(text: string): string {
  const date = withMonthNumber(text).replace(/^(\d{4})-(\d\d)$/, "$2/$1");
  const [, month, year] = /^(0?[1-9]|1[0-2]) ?[,/] ?(\d\d|\d{4})$/.exec(date) ?? [];
  return month ? `${twoDigits(month)}/${year}` : text;
}

/** Adds one field that joins the parts, unless there is one of that name. The parts stay, for forms that ask for each. */
function withJoined(fields: Field[], name: string, parts: RegExp[], separator: string): Field[] {
  const found = parts.flatMap((pattern) => fieldNamed(fields, pattern) ?? []);
  const whole = fields.find((field) => namedFieldFor("identity", field.name)?.name === name);
  if (found.length === 0 || (whole && !found.includes(whole))) return fields;
  const value = found.map((field) => field.value).join(separator);
  return [{ name, value, hidden: false }, ...fields.filter((field) => field !== whole)];
}

/** The kind's own fields first, in its order and hidden as it hides them, and then the others. */
function renamed(kind: Kind, found: Field[]): Field[] {
  let others = asFieldsOf(kind, found);
  const own = KINDS[kind].named.flatMap(({ name, hidden = false }) => {
    const pattern = MORE_NAMES[name];
    const field = others.find((other) => other.name === name) ?? (pattern && fieldNamed(others, pattern));
    others = others.filter((other) => other !== field);
    return field
      ? [{ name, value: name === "Expiry" ? toCardExpiry(field.value) : field.value, hidden }]
      : [];
  });
  return [...own, ...others.map((field) => ({ ...field, name: readableName(field.name) }))];
}

/** Moves the first field of such a name, if `read` makes something of it, into an empty part of the item. */
function lift(item: Item, into: "password" | "expires", names: RegExp, read: (text: string) => string): void {
  const field = item[into] ? undefined : fieldNamed(item.fields, names);
  const value = field && read(field.value);
  if (!value) return;
  item[into] = value;
  item.fields = item.fields.filter((other) => other !== field);
}

/** A copy of the item with its kind's named fields and its expiry date. An item that holds a card becomes one. */
export function withKindFields(found: Item): Item {
  if (found.fields.length === 0) return found;
  const item = { ...found, kind: kindOf(found) };
  if (item.kind !== "card") lift(item, "expires", EXPIRY, toDay);
  if (item.kind === "wifi") lift(item, "password", WIFI_PASSWORD, String);
  if (item.kind === "identity") {
    item.fields = withJoined(item.fields, "Address", ADDRESS_PARTS, "\n");
    item.fields = withJoined(item.fields, "Full name", NAME_PARTS, " ");
  }
  if (item.kind !== "login") item.fields = renamed(item.kind, item.fields);
  return item;
}
