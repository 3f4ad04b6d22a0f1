import { fromHex, toBase64, toUtf8 } from "../../crypto/bytes.ts";
import { blake2b } from "../../crypto/own/blake2b.ts";
import { parseTotp, toBase32 } from "../../insight/totp.ts";
import type { Field, Timeline, Version } from "../../vault/entries/content.ts";
import { normalCode } from "../code-links.ts";
import { FAVOURITE_TAG } from "../managers/keepass.ts";

export interface Dialect {
  time(time: number): string;
  /** Called in the order of the XML. */
  secret(text: string): string;
}

const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const RESERVED_KEY = /^(Title|UserName|Password|URL|Notes|otp|TOTP Se(ed|ttings)|KP2A_URL.*|TimeOtp-.*|)$/;

const escapeText = (text: string): string =>
  text.replace(NOT_IN_XML, "\uFFFD").replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);

const xmlTag = (name: string, inner: string): string => `<${name}>${inner}</${name}>`;

/** The same in each export, so that KeePass can merge one into another. */
const uuidOf = (id: string): string =>
  toBase64(/^[\da-f]{32}$/.test(id) ? fromHex(id) : blake2b(toUtf8(id), 16));

const PLAIN: Dialect = {
  time: (time) => new Date(time).toISOString().replace(/\.\d+/, ""),
  secret: (text) => `<Value ProtectInMemory="True">${escapeText(text)}</Value>`,
};

function stringsOf({ title, username, password, urls, notes, totp, fields }: Version): Field[] {
  const [url = "", ...moreUrls] = urls;
  const own: Record<string, string> = {
    Title: title,
    UserName: username,
    Password: password,
    URL: url,
    Notes: notes,
  };
  for (const [index, more] of moreUrls.entries()) own[`KP2A_URL_${index + 1}`] = more;
  if (totp.includes("://")) own.otp = normalCode(totp);
  else if (totp) Object.assign(own, { "TOTP Seed": normalCode(totp), "TOTP Settings": "30;6" });
  const code = parseTotp(totp);
  // KeePass 2 reads only these, and has no Steam codes.
  if (code && !code.isSteam) {
    own["TimeOtp-Secret-Base32"] = toBase32(code.secret);
    own["TimeOtp-Length"] = String(code.digits);
    own["TimeOtp-Period"] = String(code.period);
    own["TimeOtp-Algorithm"] = `HMAC-${code.hash}`;
  }
  const strings = Object.entries(own).map(([name, value]) => ({
    name,
    value,
    hidden: /Password|otp|Seed|Secret/.test(name),
  }));
  // KeePass needs each key to be unique, and gives some a meaning.
  const used = new Set<string>();
  for (const field of fields) {
    const base = RESERVED_KEY.test(field.name) ? `Field ${field.name}`.trim() : field.name;
    let name = base;
    for (let number = 2; used.has(name); number++) name = `${base} (${number})`;
    used.add(name);
    strings.push({ ...field, name });
  }
  return strings;
}

function versionXml(entry: Timeline, version: Version, { time, secret }: Dialect): string {
  const tags = [
    ...version.tags.map((name) => name.replace(/[,;\t]/g, " ")),
    ...(version.favourite ? [FAVOURITE_TAG] : []),
  ];
  const times =
    xmlTag("CreationTime", time(entry.createdAt)) + xmlTag("LastModificationTime", time(version.at));
  const strings = stringsOf(version).map(({ name, value, hidden }) =>
    xmlTag(
      "String",
      xmlTag("Key", escapeText(name)) + (hidden ? secret(value) : xmlTag("Value", escapeText(value))),
    ),
  );
  return [
    xmlTag("UUID", uuidOf(entry.id)),
    xmlTag("Tags", escapeText(tags.join(";"))),
    xmlTag("Times", times),
    ...strings,
  ].join("\n");
}

function entryXml(entry: Timeline, dialect: Dialect): string {
  const [current, ...earlier] = entry.versions;
  const own = versionXml(entry, current, dialect);
  const history = earlier.reverse().map((version) => xmlTag("Entry", versionXml(entry, version, dialect)));
  return `${xmlTag("Entry", `${own}\n${xmlTag("History", history.join("\n"))}`)}\n`;
}

export const countUnwritable = (entries: Timeline[]): number =>
  entries.filter(({ versions }) =>
    versions.some((version) =>
      stringsOf(version).some(({ name, value }) => (name + value).match(NOT_IN_XML)),
    ),
  ).length;

export function* keePassParts(entries: Timeline[], dialect: Dialect): Generator<string> {
  const binId = uuidOf("SecurePass bin");
  const meta =
    xmlTag("Generator", "SecurePass") + xmlTag("RecycleBinEnabled", "True") + xmlTag("RecycleBinUUID", binId);
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<KeePassFile>\n${xmlTag("Meta", meta)}\n`;
  yield `<Root><Group>${xmlTag("UUID", uuidOf("SecurePass root"))}${xmlTag("Name", "SecurePass")}\n`;
  for (const entry of entries.filter(({ trashed }) => !trashed)) yield entryXml(entry, dialect);
  yield `<Group>${xmlTag("UUID", binId)}${xmlTag("Name", "Recycle Bin")}\n`;
  for (const entry of entries.filter(({ trashed }) => trashed)) yield entryXml(entry, dialect);
  yield "</Group></Group></Root>\n</KeePassFile>\n";
}

export const writeKeePass = (entries: Timeline[]): string[] => [...keePassParts(entries, PLAIN)];
