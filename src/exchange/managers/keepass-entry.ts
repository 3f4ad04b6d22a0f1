// One version of a KeePass entry, as an item.
import { asList, asText } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { fromBase64, newScratchBuffer, toHex } from "../../crypto/bytes.ts";
import { expiryOf } from "../../vault/entries/kind-values.ts";
import { isKind } from "../../vault/entries/kinds.ts";
import { unpackJson } from "../containers/json.ts";
import { childrenNamed, nodeAt, textAt, type XmlNode } from "../containers/xml.ts";
import { type Item, newItem, placeAll, placeValue, sourceOf } from "../item.ts";
import type { Role } from "../tables/columns.ts";
import { FAVOURITE_TAG, OUR_STRINGS, SECONDS_FROM_YEAR_1_TO_1970, URL_KEY } from "./keepass-extras.ts";
import type { Resolve, Strings } from "./keepass-placeholders.ts";
import { takeCodes } from "./keepass-totp.ts";

const ROLES = new Map<string, Role>([
  ["Title", "title"],
  ["UserName", "username"],
  ["Password", "password"],
  ["URL", "url"],
  ["Notes", "notes"],
]);

const scratch = newScratchBuffer();

/** ISO text from a KDBX 3 database; from KDBX 4, a little-endian count of seconds in base64. */
function readTime(node: XmlNode, name: string): string | number {
  const text = textAt(node, "Times", name);
  if (!/^[A-Za-z\d+/]{11}=$/.test(text)) return text;
  const seconds = new DataView(fromBase64(text, scratch).buffer).getBigInt64(0, true);
  return Number(seconds) - SECONDS_FROM_YEAR_1_TO_1970;
}

/** The day in UTC on which the entry expires, or "". */
function readExpiry(node: XmlNode): string {
  if (!/true/i.test(textAt(node, "Times", "Expires"))) return "";
  const time = readTime(node, "ExpiryTime");
  const date = new Date(typeof time === "number" ? time * 1000 : time);
  return /^\d{4}-\d\d-\d\d/.exec(date.toJSON() ?? "")?.[0] ?? "";
}

/** The tags of an entry or a group. */
export const tagsOf = (node: XmlNode): string[] =>
  textAt(node, "Tags")
    .split(/[,;\t]/)
    .map((tag) => tag.trim());

/** What programs and plug-ins have noted on an entry, a group or the database, by key. */
export const customDataOf = (node: XmlNode | undefined): Map<string, string> =>
  new Map(
    childrenNamed(nodeAt(node, "CustomData"), "Item").map((item) => [
      textAt(item, "Key"),
      textAt(item, "Value"),
    ]),
  );

function uuidIn(node: XmlNode): string {
  const text = textAt(node, "UUID").trim();
  return /^[A-Za-z\d+/]{22}==$/.test(text) ? toHex(fromBase64(text, scratch)) : text;
}

/** An entry's strings as they are written. Throws a Problem if they are still encrypted. */
export function stringsOf(node: XmlNode): Strings {
  const values = new Map<string, string>();
  const hidden = new Set(["Password"]);
  for (const string of childrenNamed(node, "String")) {
    const key = textAt(string, "Key") + (values.has(textAt(string, "Key")) ? ` (${values.size})` : "");
    const attributes = nodeAt(string, "Value")?.attributes ?? "";
    if (/\bProtected=.True/i.test(attributes)) {
      throw new Problem(
        "foreign",
        "The passwords in this XML are still encrypted. In KeePass, choose File, Export, KeePass XML (2.x).",
      );
    }
    const isProtected = /ProtectInMemory=.True/i.test(attributes) && !ROLES.has(key);
    if (isProtected || /^otp$|Otp-Secret|^TOTP Seed|^KPEX_PASSKEY_PRIV/.test(key)) hidden.add(key);
    values.set(key, textAt(string, "Value"));
  }
  const literals = asList(unpackJson(values.get(OUR_STRINGS.literals) ?? "")).map(asText);
  return { values, hidden, literals, uuid: uuidIn(node) };
}

function takeOurStrings(item: Item, values: Map<string, string>): void {
  const [kind = "", pending] = [values.get(OUR_STRINGS.kind), values.get(OUR_STRINGS.pending)];
  if (isKind(kind)) item.kind = kind;
  if (pending) item.pending = { text: pending, recipe: null };
  item.rules = values.get(OUR_STRINGS.rules) ?? "";
  for (const key of Object.values(OUR_STRINGS)) values.delete(key);
}

function placeStrings(item: Item, values: Map<string, string>, hidden: Set<string>): void {
  const urlKeys: string[] = [];
  for (const [name, value] of values) {
    if (ROLES.has(name)) placeValue(item, ROLES.get(name), value);
    else if (URL_KEY.test(name) && !hidden.has(name)) urlKeys.push(name);
    else item.fields.push({ name, value, hidden: hidden.has(name) });
  }
  urlKeys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  placeAll(item, { url: urlKeys.map((key) => values.get(key)) });
}

function placeMarks(item: Item, node: XmlNode, uuid: string): void {
  item.source = sourceOf("keepass", uuid);
  if (item.source) item.uuid = uuid;
  // KeePassXC 2.6 kept this mark in the custom data.
  item.skipHealth =
    /false/i.test(textAt(node, "QualityCheck")) || customDataOf(node).get("KnownBad") === "true";
  // A card's own expiry is not stored twice, or correcting it would leave the old date in force.
  const expires = readExpiry(node);
  if (expires && expires !== expiryOf(item)) item.expires = expires;
}

/** The item of an entry or of one of its earlier versions. `inherited` are the folder and the tags of its groups. */
export function toItem(node: XmlNode, strings: Strings, inherited: string[], resolve: Resolve): Item {
  const item = newItem({
    used: [...strings.values.values()],
    created: readTime(node, "CreationTime"),
    modified: readTime(node, "LastModificationTime"),
  });
  const values = new Map([...strings.values.keys()].map((key) => [key, resolve(strings, key)]));
  const totp = takeCodes(values);
  takeOurStrings(item, values);
  placeStrings(item, values, strings.hidden);
  placeMarks(item, node, strings.uuid);
  const tags = [...inherited, ...tagsOf(node)];
  return placeAll(item, {
    totp,
    tags: tags.filter((tag, index) => tag !== FAVOURITE_TAG || index === 0),
    favourite: tags.includes(FAVOURITE_TAG, 1),
  });
}
