// What an entry's kind makes of its values. Entries that were imported before there were kinds are read as
// if they had come today; nothing is stored until the user edits one.
import type { Content, Field } from "./content.ts";
import { isKind, KINDS, type Kind, type NamedField } from "./kinds.ts";

/** A field's name without its section, in lower case, without spaces or signs. */
const squashed = (name: string): string =>
  name
    .slice(name.lastIndexOf(":") + 1)
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");

const isNameOf = ({ name, aliases = "" }: NamedField, other: string): boolean =>
  other !== "" && [squashed(name), ...aliases.split(" ")].includes(other);

/** The kind's own field that another manager means by this name, if any. */
export const namedFieldFor = (kind: Kind, name: string): NamedField | undefined =>
  KINDS[kind].named.find((named) => isNameOf(named, squashed(name)));

const MONTH = /^exp(iry|iration)?month$/;
const YEAR = /^exp(iry|iration)?year$/;

/** Whether the entry holds a card under another manager's names. One with our names has the kind that its user chose. */
function isImportedCard({ password, fields }: Content): boolean {
  if (password || fields.length < 2 || fields.some(({ name }) => name === "Card number")) return false;
  const meant = (field: Field): string | undefined => namedFieldFor("card", field.name)?.name;
  const number = fields.find((field) => meant(field) === "Card number");
  if (!number) return false;
  if (fields.some(({ name }) => squashed(name).startsWith("cardholder"))) return true;
  if (!/^\d{12,19}$/.test(number.value.replace(/[ -]/g, ""))) return false;
  return fields.some((field) => meant(field) === "Security code" || /card|^exp/.test(squashed(field.name)));
}

/** The kind to show the entry as. One that only a later version knows counts as a login. */
export function kindOf(content: Content): Kind {
  if (!isKind(content.kind)) return "login";
  return content.kind === "login" && isImportedCard(content) ? "card" : content.kind;
}

/** A name from a program, such as `firstName` or `postal_code`, as words. Any other name stays as it is. */
export function readableName(name: string): string {
  if (!/^[a-z]+(?:[A-Z][a-z]+|_[a-z]+)*\d?$/.test(name)) return name;
  if (/^(ssn|pin|puk|cv[cv]|iban|bic|url|ssid)$/.test(name)) return name.toUpperCase();
  const words = name.replace(/_|(?=[A-Z\d])/g, " ").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Joins a month and a year that came as two fields into one, where the month stood. */
function withOneExpiry(fields: Field[]): Field[] {
  const month = fields.find(({ name, value }) => MONTH.test(squashed(name)) && /^\d\d?$/.test(value));
  const year = fields.find(({ name, value }) => YEAR.test(squashed(name)) && /^(\d\d){1,2}$/.test(value));
  if (!month || !year) return fields;
  const expiry = { name: "Expiry", value: `${month.value.padStart(2, "0")}/${year.value}`, hidden: false };
  return fields.filter((field) => field !== year).map((field) => (field === month ? expiry : field));
}

/** Gives other managers' fields the names that this kind has for them, and hides those that it hides. */
export function asFieldsOf(kind: Kind, fields: Field[]): Field[] {
  const joined = kind === "card" ? withOneExpiry(fields) : fields;
  const taken = new Set(joined.map(({ name }) => name));
  return joined.map((field) => {
    const named = namedFieldFor(kind, field.name);
    if (!named || (taken.has(named.name) && named.name !== field.name)) return field;
    taken.add(named.name);
    return { ...field, name: named.name, hidden: field.hidden || named.hidden === true };
  });
}

/** The content as the page shows it: with the kind of `kindOf`, and a card imported earlier under a card's names. */
export function asShown<T extends Content>(content: T): T {
  if (content.kind !== "login" || kindOf(content) === "login") return content;
  return { ...content, kind: "card", fields: asFieldsOf("card", content.fields) };
}

/** The value of one of the kind's named fields, such as "Network name", or "". */
export const namedValue = (content: Content, name: string): string =>
  asShown(content).fields.find((field) => field.name === name)?.value ?? "";

/** What the button in the entry's row copies, and its label. The text is "" if the entry has no such value. */
export function mainValue(content: Content): { label: string; text: string } {
  const { copies } = KINDS[kindOf(content)];
  if (copies === "password") return { label: "Password", text: content.password };
  if (copies === "notes") return { label: "Note", text: content.notes };
  return { label: copies, text: namedValue(content, copies) };
}

const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** The last day of the month that a card's expiry names, or "". It reads 08/27, 0827, 8/2027, 2027-08, 202708 and August,2027. */
function lastDayOf(text: string): string {
  const expiry = text.replace(
    /^[a-z]+/i,
    (name) => `${MONTH_NAMES.indexOf(name.slice(0, 3).toLowerCase()) + 1}`,
  );
  const { month, year } =
    /^(?<year>20\d\d)\D?(?<month>\d\d)$/.exec(expiry)?.groups ??
    /^(?<month>\d\d?)\D{0,3}(?:20)?(?<year>\d\d)$/.exec(expiry)?.groups ??
    {};
  if (!(Number(month) >= 1 && Number(month) <= 12)) return "";
  return new Date(Date.UTC(2000 + (Number(year) % 100), Number(month), 0)).toISOString().slice(0, 10);
}

/** The last day on which the entry is valid, as YYYY-MM-DD: its own date, or else a card's. "" if it has none. */
export function expiryOf(content: Content): string {
  if (/^\d{4}-\d\d-\d\d$/.test(content.expires)) return content.expires;
  return kindOf(content) === "card" ? lastDayOf(namedValue(content, "Expiry").trim()) : "";
}
