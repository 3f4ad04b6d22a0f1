// An entry's values, under the keys that KeePass programs read.
import { parseTotp, toBase32 } from "../../insight/totp.ts";
import type { Content, Field } from "../../vault/entries/content.ts";
import type { Timeline } from "../../vault/entries/timeline.ts";
import { codeLink, normalCode } from "../code-links.ts";
import { OUR_STRINGS, URL_KEY } from "../managers/keepass-extras.ts";
import { PLACEHOLDER } from "../managers/keepass-placeholders.ts";

/** The characters that XML cannot hold. */
export const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

const RESERVED_KEY = /^(Title|UserName|Password|URL|Notes|otp|TOTP Se(ed|ttings)|TimeOtp-.*|SecurePass .*|)$/;

/** What KeePass replaces beside the placeholders that we fill in: comments, commands and %VARIABLES%. */
const ALSO_REPLACED =
  /\{(C|BASE|CMD|NEWPASSWORD|PICKCHARS|HMACOTP|TIMEOTP|GROUP\w*|DB_\w+|ENV_\w+|APPDIR|UUID|CLIPBOARD)(:[^{}]*)?\}|%[A-Z_]{3,}%/i;

const shown = (name: string, value: string): Field => ({ name, value, hidden: false });
const hidden = (name: string, value: string): Field => ({ name, value, hidden: true });

/**
 * Bitwarden reads only `otp`, and KeePass 2 only `TimeOtp-*`, which cannot give Steam's codes. KeePassXC
 * prefers `TOTP Seed`, so with that beside it, `otp` can spell a Steam code as Bitwarden needs it.
 */
function codeStrings(text: string, isForBitwarden: boolean): Field[] {
  const code = parseTotp(text);
  if (!code) return text ? [hidden("otp", text)] : [];
  const secret = toBase32(code.secret);
  if (code.isSteam && isForBitwarden)
    return [
      hidden("otp", `steam://${secret}`),
      hidden("TOTP Seed", secret),
      shown("TOTP Settings", `${code.period};S`),
    ];
  const strings = [hidden("otp", codeLink(text))];
  if (code.isSteam) return strings;
  if (!text.includes("://"))
    strings.push(hidden("TOTP Seed", normalCode(text)), shown("TOTP Settings", "30;6"));
  return [
    ...strings,
    hidden("TimeOtp-Secret-Base32", secret),
    shown("TimeOtp-Length", String(code.digits)),
    shown("TimeOtp-Period", String(code.period)),
    shown("TimeOtp-Algorithm", `HMAC-${code.hash}`),
  ];
}

/** KeePass needs each key to be unique, and gives some a meaning. */
function withFreeNames(fields: Field[]): Field[] {
  const used = new Set<string>();
  return fields.map((field) => {
    const base =
      RESERVED_KEY.test(field.name) || URL_KEY.test(field.name) ? `Field ${field.name}`.trim() : field.name;
    let name = base;
    for (let number = 2; used.has(name); number++) name = `${base} (${number})`;
    used.add(name);
    return { ...field, name };
  });
}

/** Every string of one version. Those that are `hidden` must be written as protected. */
export function stringsOf(content: Content, isForBitwarden = false): Field[] {
  const [url = "", ...moreUrls] = content.urls;
  const strings = [
    shown("Title", content.title),
    shown("UserName", content.username),
    hidden("Password", content.password),
    shown("URL", url),
    shown("Notes", content.notes),
    ...moreUrls.map((more, index) => shown(`KP2A_URL_${index + 1}`, more)),
    ...codeStrings(content.totp, isForBitwarden),
    ...withFreeNames(content.fields),
  ];
  if (content.kind !== "login") strings.push(shown(OUR_STRINGS.kind, content.kind));
  if (content.pending) strings.push(hidden(OUR_STRINGS.pending, content.pending.text));
  if (content.rules) strings.push(shown(OUR_STRINGS.rules, content.rules));
  const literals = strings.flatMap(({ value }) => value.match(PLACEHOLDER) ?? []);
  if (literals.length > 0) strings.push(hidden(OUR_STRINGS.literals, JSON.stringify([...new Set(literals)])));
  return strings;
}

/** Whether any version of the entry has a character that XML cannot hold. */
export const isUnwritable = ({ versions }: Timeline): boolean =>
  versions.some((version) => stringsOf(version).some(({ name, value }) => (name + value).match(NOT_IN_XML)));

/** Whether a KeePass program would change one of the entry's values as it copies or types it. */
export const hasPlaceholders = ({ versions }: Timeline): boolean =>
  stringsOf(versions[0]).some(({ value }) => value.match(PLACEHOLDER) || ALSO_REPLACED.test(value));
