// KeePass's XML, as a file by itself or as the inside of a database.
import { fromHex, toBase64 } from "../../crypto/bytes.ts";
import type { Content } from "../../vault/entries/content.ts";
import { uuidOf } from "../../vault/entries/import-ids.ts";
import { asShown, expiryOf } from "../../vault/entries/kind-values.ts";
import { FAVOURITE_TAG } from "../managers/keepass-extras.ts";
import type { Deletion, Outgoing } from "./exported.ts";
import { NOT_IN_XML, stringsOf } from "./keepass-strings.ts";

/** How the XML differs between a plain file and a database. */
export interface Dialect {
  time(time: number): string;
  /** Gives the element for a protected value. It is called in the order of the XML. */
  secret(text: string): string;
  isForBitwarden?: boolean;
}

/** The groups are the same in every export, so they have a fixed date. */
const GROUPS_MADE_AT = Date.UTC(2000, 0);
const BIN_ICON = "43";
const UNLIMITED = "-1";

const escapeText = (text: string): string =>
  text.replace(NOT_IN_XML, "\uFFFD").replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);

const xmlTag = (name: string, inner: string): string => `<${name}>${inner}</${name}>`;

/** An element for each member, in order. The texts must be XML already. */
function xmlTags(members: Record<string, string>): string {
  let xml = "";
  for (const name in members) xml += xmlTag(name, members[name] as string);
  return xml;
}

const uuidText = (id: string): string => toBase64(fromHex(uuidOf(id)));

const PLAIN: Dialect = {
  time: (time) => new Date(time).toISOString().replace(/\.\d+/, ""),
  secret: (text) => `<Value ProtectInMemory="True">${escapeText(text)}</Value>`,
  isForBitwarden: true,
};

/** KeePass takes a missing time for the moment of opening, which would upset its merging. */
function timesXml(
  { time }: Dialect,
  createdAt: number,
  changedAt: number,
  movedAt: number,
  expiry = "",
): string {
  const expiresAt = Date.parse(expiry);
  const [created, changed] = [time(createdAt), time(changedAt)];
  return xmlTags({
    CreationTime: created,
    LastModificationTime: changed,
    LastAccessTime: changed,
    ExpiryTime: Number.isNaN(expiresAt) ? created : time(expiresAt),
    Expires: Number.isNaN(expiresAt) ? "False" : "True",
    UsageCount: "0",
    LocationChanged: time(movedAt),
  });
}

function versionXml(entry: Outgoing, version: Content, movedAt: number, dialect: Dialect): string {
  const tags = version.tags.map((name) => name.replace(/[,;\t]/g, " "));
  if (version.favourite) tags.push(FAVOURITE_TAG);
  const strings = stringsOf(version, dialect.isForBitwarden).map(({ name, value, hidden }) =>
    xmlTag(
      "String",
      xmlTag("Key", escapeText(name)) + (hidden ? dialect.secret(value) : xmlTag("Value", escapeText(value))),
    ),
  );
  return [
    xmlTag("UUID", uuidText(entry.id)) + (version.skipHealth ? xmlTag("QualityCheck", "False") : ""),
    xmlTag("Tags", escapeText(tags.join(";"))),
    xmlTag("Times", timesXml(dialect, entry.createdAt, version.at, movedAt, expiryOf(version))),
    ...strings,
  ].join("\n");
}

/** Oldest first, and each at least a second after the last: KeePass tells versions apart by their times alone. */
function versionsInOrder({ versions }: Outgoing): Content[] {
  let earliest = 0;
  return versions.toReversed().map((version) => {
    const at = Math.max(version.at, earliest);
    earliest = at - (at % 1000) + 1000;
    return { ...asShown(version), at };
  });
}

function entryXml(entry: Outgoing, dialect: Dialect): string {
  const earlier = versionsInOrder(entry);
  const current = earlier.pop() as Content;
  const own = versionXml(entry, current, entry.movedAt ?? current.at, dialect);
  const history = earlier.map((version) => xmlTag("Entry", versionXml(entry, version, version.at, dialect)));
  return `${xmlTag("Entry", `${own}\n${xmlTag("History", history.join("\n"))}`)}\n`;
}

/** The XML in pieces, so that a large export can pause between them. */
export function* keePassParts(entries: Outgoing[], deleted: Deletion[], dialect: Dialect): Generator<string> {
  const binId = uuidText("SecurePass bin");
  const groupTimes = timesXml(dialect, GROUPS_MADE_AT, GROUPS_MADE_AT, GROUPS_MADE_AT);
  const meta = {
    Generator: "SecurePass",
    RecycleBinEnabled: "True",
    RecycleBinUUID: binId,
    HistoryMaxItems: UNLIMITED,
    HistoryMaxSize: UNLIMITED,
  };
  const root = { UUID: uuidText("SecurePass root"), Name: "SecurePass", Times: groupTimes };
  const bin = {
    UUID: binId,
    Name: "Recycle Bin",
    IconID: BIN_ICON,
    Times: groupTimes,
    EnableAutoType: "false",
    EnableSearching: "false",
  };
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<KeePassFile>\n${xmlTag("Meta", xmlTags(meta))}\n`;
  yield `<Root><Group>${xmlTags(root)}\n`;
  for (const entry of entries.filter(({ trashed }) => !trashed)) yield entryXml(entry, dialect);
  yield `<Group>${xmlTags(bin)}\n`;
  for (const entry of entries.filter(({ trashed }) => trashed)) yield entryXml(entry, dialect);
  yield "</Group></Group>\n<DeletedObjects>";
  for (const { id, at } of deleted)
    yield xmlTag("DeletedObject", xmlTags({ UUID: uuidText(id), DeletionTime: dialect.time(at) }));
  yield "</DeletedObjects></Root>\n</KeePassFile>\n";
}

/** The pieces of an unencrypted KeePass XML file. */
export const writeKeePass = (entries: Outgoing[], deleted: Deletion[] = []): string[] => [
  ...keePassParts(entries, deleted, PLAIN),
];
