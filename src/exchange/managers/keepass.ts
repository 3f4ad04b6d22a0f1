import { tally } from "../../base/groups.ts";
import { Problem } from "../../base/problem.ts";
import { fromBase64 } from "../../crypto/bytes.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import type { Ledger } from "../accounting.ts";
import { ATTACHMENTS, addItems } from "../accounting.ts";
import { foreignFile } from "../containers/text.ts";
import { childrenNamed, nodeAt, parseXml, textAt, type XmlNode } from "../containers/xml.ts";
import { type Item, newItem, placeAll, placeValue, toTime } from "../item.ts";
import type { Reading } from "../reading.ts";
import type { Role } from "../tables/columns.ts";
import { placeholderResolver, type Strings } from "./keepass-placeholders.ts";
import { takeCodes } from "./keepass-totp.ts";
import type { Manager } from "./manager.ts";

type Placed = { node: XmlNode; path: string[]; trashed: boolean; strings: Strings };
type Resolve = (entry: Strings, key: string) => string;

export const FAVOURITE_TAG = "Favorite";

export const SECONDS_FROM_YEAR_1_TO_1970 = 62_135_596_800;
const ROLES = new Map<string, Role>([
  ["Title", "title"],
  ["UserName", "username"],
  ["Password", "password"],
  ["URL", "url"],
  ["Notes", "notes"],
]);

const LEDGER: Ledger = {
  bookkeeping:
    "Meta.(?!DatabaseDescription)\\w+ DeletedObjects Group.(Name|CustomData) \\w*UUID IconID \\w+Color Times Tags String.Key Enable\\w+ IsExpanded LastTop\\w+ Previous\\w+ QualityCheck DataTransfer\\w+ History.Entry.(AutoType|Binary|CustomData)",
  omitted: {
    Binary: ATTACHMENTS,
    "Association Default\\w*Sequence": "Auto-type rules (#): a page cannot type into other programs.",
    "CustomData.Item": "Settings of KeePass's plug-ins (#).",
  },
  membersOf: ({ text, children }: XmlNode) => [
    ["", text],
    ...children.map((child): [string, unknown] => [
      child.name,
      child.children.length > 0 ? child : child.text,
    ]),
  ],
};

/** ISO text from a KDBX 3 database; from KDBX 4, a little-endian count of seconds in base64. */
function readTime(node: XmlNode, name: string): unknown {
  const text = textAt(node, "Times", name);
  if (!/^[A-Za-z\d+/]{11}=$/.test(text)) return text;
  return Number(new DataView(fromBase64(text).buffer).getBigInt64(0, true)) - SECONDS_FROM_YEAR_1_TO_1970;
}

function stringsOf(node: XmlNode): Strings {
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
  return { values, hidden, uuid: textAt(node, "UUID") };
}

function* placeEntries(group: XmlNode, path: string[], trashed: boolean, binId: string): Generator<Placed> {
  for (const node of childrenNamed(group, "Entry")) yield { node, path, trashed, strings: stringsOf(node) };
  for (const child of childrenNamed(group, "Group")) {
    const isBin = binId !== "" && textAt(child, "UUID") === binId;
    yield* placeEntries(child, isBin ? path : [...path, textAt(child, "Name")], trashed || isBin, binId);
  }
}

function toItem(node: XmlNode, strings: Strings, path: string[], resolve: Resolve): Item {
  const item = newItem({
    used: [...strings.values.values()],
    created: readTime(node, "CreationTime"),
    modified: readTime(node, "LastModificationTime"),
  });
  const values = new Map([...strings.values.keys()].map((key) => [key, resolve(strings, key)]));
  const totp = takeCodes(values);
  const urlKeys = [...values.keys()].filter((key) => key.startsWith("KP2A_URL"));
  urlKeys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  for (const [name, value] of values) {
    if (ROLES.has(name)) placeValue(item, ROLES.get(name), value);
    else if (!name.startsWith("KP2A_URL"))
      item.fields.push({ name, value, hidden: strings.hidden.has(name) });
  }
  const expires = /true/i.test(textAt(node, "Times", "Expires")) && toTime(readTime(node, "ExpiryTime"));
  if (expires) item.fields.push({ name: "Expires", value: new Date(expires).toISOString(), hidden: false });
  const tags = textAt(node, "Tags")
    .split(/[,;\t]/)
    .map((tag) => tag.trim());
  return placeAll(item, {
    totp,
    url: urlKeys.map((key) => values.get(key)),
    folder: path.filter(Boolean).join("/"),
    tags: tags.filter((tag) => tag !== FAVOURITE_TAG),
    favourite: tags.includes(FAVOURITE_TAG),
  });
}

function* items(file: XmlNode | undefined, reading: Reading): Generator<Item> {
  const binId = textAt(file, "Meta", "RecycleBinUUID");
  const entries: Placed[] = [];
  for (const root of childrenNamed(nodeAt(file, "Root"), "Group")) {
    for (const entry of placeEntries(root, [], false, binId)) checkEntryCount(entries.push(entry));
  }
  // In our own files, braces are only braces.
  const isOurs = textAt(file, "Meta", "Generator") === "SecurePass";
  const resolve: Resolve = isOurs
    ? ({ values }, key) => values.get(key) ?? ""
    : placeholderResolver(
        entries.map(({ strings }) => strings),
        reading,
      );
  for (const { node, path, trashed, strings } of entries) {
    const history = childrenNamed(nodeAt(node, "History"), "Entry").map((old) =>
      toItem(old, stringsOf(old), path, resolve),
    );
    if (strings.values.has("KPEX_PASSKEY_PRIVATE_KEY_PEM"))
      tally(reading.warnings, "Passkeys (#) are kept as fields, but a page cannot use them.");
    const files = childrenNamed(node, "Binary").map((binary) => textAt(binary, "Key"));
    tally(
      reading.leftOut,
      `Files (#) attached to “${strings.values.get("Title") ?? ""}”: ${files.join(", ")}`,
      files.length,
    );
    yield { ...toItem(node, strings, path, resolve), source: node, trashed, history: history.reverse() };
  }
}

export async function readKeePassTree(reading: Reading, tree: XmlNode): Promise<void> {
  const file = nodeAt(tree, "KeePassFile");
  if (!nodeAt(file, "Root")) throw foreignFile();
  await addItems(reading, items(file, reading), LEDGER, file);
}

export const keePass: Manager = {
  name: "KeePass",
  text: {
    start: /^(<[?!][^<]*)*<KeePassFile/,
    async read(reading, text) {
      reading.format = "KeePass XML";
      await readKeePassTree(reading, await parseXml(text, reading.options.progress, reading.parts));
    },
  },
  csv: { columns: "account loginname password website comments", backslashes: true },
};
