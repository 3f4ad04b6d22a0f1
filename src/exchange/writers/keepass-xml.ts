import { toBase64 } from "../../crypto/bytes.ts";
import { randomBytes } from "../../crypto/random.ts";
import { parseTotp, toBase32 } from "../../insight/totp.ts";
import type { Field, Timeline, Version } from "../../vault/entries/content.ts";
import { normalCode } from "../code-links.ts";
import { FAVOURITE_TAG } from "../managers/keepass.ts";

const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const RESERVED_KEY = /^(Title|UserName|Password|URL|Notes|otp|TOTP Se(ed|ttings)|KP2A_URL.*|TimeOtp-.*|)$/;

const escapeText = (text: string): string =>
  text.replace(NOT_IN_XML, "\uFFFD").replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);

const tag = (name: string, inner: string): string => `<${name}>${inner}</${name}>`;

const newUuid = (): string => toBase64(randomBytes(16));

const isoTime = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, "");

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

function versionXml(uuid: string, entry: Timeline, version: Version, history = ""): string {
  const tags = [
    ...version.tags.map((name) => name.replace(/[,;\t]/g, " ")),
    ...(version.favourite ? [FAVOURITE_TAG] : []),
  ];
  const times =
    tag("CreationTime", isoTime(entry.createdAt)) + tag("LastModificationTime", isoTime(version.at));
  const strings = stringsOf(version).map(({ name, value, hidden }) =>
    tag(
      "String",
      `${tag("Key", escapeText(name))}<Value${hidden ? ' ProtectInMemory="True"' : ""}>${escapeText(value)}</Value>`,
    ),
  );
  return tag(
    "Entry",
    [
      tag("UUID", uuid),
      tag("Tags", escapeText(tags.join(";"))),
      tag("Times", times),
      ...strings,
      history,
    ].join("\n"),
  );
}

function entryXml(entry: Timeline): string {
  const uuid = newUuid();
  const history = entry.versions.slice(1).map((version) => versionXml(uuid, entry, version));
  return `${versionXml(uuid, entry, entry.versions[0], tag("History", history.reverse().join("\n")))}\n`;
}

/** How many entries hold a control character, which XML has no way to write. */
export const countUnwritable = (entries: Timeline[]): number =>
  entries.filter(({ versions }) =>
    versions.some((version) =>
      stringsOf(version).some(({ name, value }) => (name + value).match(NOT_IN_XML)),
    ),
  ).length;

export function writeKeePass(entries: Timeline[]): string[] {
  const binId = newUuid();
  const meta =
    tag("Generator", "SecurePass") + tag("RecycleBinEnabled", "True") + tag("RecycleBinUUID", binId);
  return [
    `<?xml version="1.0" encoding="UTF-8"?>\n<KeePassFile>\n${tag("Meta", meta)}\n`,
    `<Root><Group>${tag("UUID", newUuid())}${tag("Name", "SecurePass")}\n`,
    ...entries.filter((entry) => !entry.trashed).map(entryXml),
    `<Group>${tag("UUID", binId)}${tag("Name", "Recycle Bin")}\n`,
    ...entries.filter(({ trashed }) => trashed).map(entryXml),
    "</Group></Group></Root>\n</KeePassFile>\n",
  ];
}
