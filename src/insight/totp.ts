import type { Bytes } from "../crypto/bytes.ts";
import { hmac } from "../crypto/cipher.ts";

/** All that is needed to make a time-based one-time code. */
export interface Totp {
  secret: Bytes;
  hash: string;
  digits: number;
  /** How long a code lasts, in seconds. */
  period: number;
  isSteam: boolean;
}

export const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const STEAM_LETTERS = "23456789BCDFGHJKMNPQRTVWXY";

/** Cuts values of `from` bits each into values of `to` bits each. The last is filled up with zeros. */
export function regroupBits(values: number[], from: number, to: number): number[] {
  const bits = values.map((value) => value.toString(2).padStart(from, "0")).join("");
  return (bits.match(new RegExp(`.{1,${to}}`, "g")) ?? []).map((group) =>
    Number.parseInt(group.padEnd(to, "0"), 2),
  );
}

/** In capitals, and without padding. */
export const toBase32 = (bytes: Iterable<number>): string =>
  regroupBits([...bytes], 8, 5)
    .map((value) => BASE32[value])
    .join("");

function fromBase32(pasted: string): Bytes | null {
  const text = pasted.toUpperCase().replace(/[\s=-]/g, "");
  if (!/^[A-Z2-7]{2,1024}$/.test(text)) return null;
  const values = [...text].map((character) => BASE32.indexOf(character));
  return Uint8Array.from(regroupBits(values, 5, 8)).slice(0, Math.floor((text.length * 5) / 8));
}

/** The parts of an otpauth:// link, however it is spelled. Other text is taken for the secret. */
export function splitLink(pasted: string): Record<string, string | undefined> {
  const text = pasted.trim();
  const link = /^otpauth:\/\/(\w+)(?:\/([^?]*))?\?(.*)$/is.exec(text);
  if (!link)
    return { type: /^steam:/i.test(text) ? "steam" : "totp", secret: text.replace(/^steam:\/\//i, "") };
  const [, type = "", path = "", query = ""] = link;
  // Unlike decodeURIComponent, this bears a stray percent sign.
  const label = new URLSearchParams(`=${path.replace(/[&+]/g, encodeURIComponent)}`).get("") ?? "";
  const [, prefix, account] = /^(?:([^:]*):\s*)?(.*)/s.exec(label) ?? [];
  const options = [...new URLSearchParams(query.replaceAll("&amp;", "&"))].map(([key, value]) => [
    key.toLowerCase(),
    value,
  ]);
  const parts = Object.fromEntries(options);
  return { ...parts, type: type.toLowerCase(), issuer: parts.issuer || prefix, account, label };
}

/** Reads a link or a bare base32 secret. Null if no right code could come of it. */
export function parseTotp(text: string): Totp | null {
  const parts = splitLink(text);
  const secret = fromBase32(parts.secret ?? "");
  const hashBits = /^(?:hmac-?|algorithm\.)?sha-?(1|256|512)$/i.exec(parts.algorithm || "sha1")?.[1];
  const isSteam = [parts.type, parts.encoder, parts.issuer].some((name) => name?.toLowerCase() === "steam");
  const digits = isSteam ? 5 : Number(parts.digits || 6);
  const period = Number(parts.period || 30);
  if (!secret || !hashBits || (parts.type !== "totp" && parts.type !== "steam")) return null;
  if (!(isSteam || [6, 7, 8, 9, 10].includes(digits)) || !Number.isSafeInteger(period) || period < 1)
    return null;
  return { secret, hash: `SHA-${hashBits}`, digits, period, isSteam };
}

/** Why this text cannot be saved as a two-factor secret, or "" if it can. */
export function totpObjection(text: string): string {
  if (!text.trim() || parseTotp(text)) return "";
  if (splitLink(text).type === "hotp")
    return "This link is counter-based (HOTP), and only time-based codes work here. Keep it in an authenticator app.";
  if (/^\s*otpauth-migration:/i.test(text))
    return "This link is an authenticator's export. Paste it into Import instead.";
  return "The two-factor setup key is not usable. Scan the site's QR code, or paste its key (A to Z, 2 to 7) or its otpauth://totp link.";
}

/** The shortest secrets in common use have 80 bits, which is 16 characters. */
const LEAST_SECRET_BYTES = 10;

/** A doubt about a secret that gives codes but is too short to be a site's, or "". It does not stop a save. */
export function totpWarning(text: string): string {
  const totp = parseTotp(text);
  if (!totp || totp.secret.length >= LEAST_SECRET_BYTES) return "";
  if (/^[\d\s-]+$/.test(text))
    return "This looks like a code, and is too short to be a setup key. Scan the site's QR code, or type the key that it shows beside it.";
  return "This is too short to be a setup key, so its codes will probably not work. A site's key has 16 or more letters and digits.";
}

/** A usable secret as the link that authenticator apps scan. Options that have their usual value are left out. */
export function totpLink(text: string, issuer: string, account: string): string {
  const { secret, hash, digits, period, isSteam } = parseTotp(text) as Totp;
  // A colon divides the label, so neither half may hold one. Long names would only make the code harder to scan.
  const tidy = (name: string): string =>
    encodeURIComponent([...name.replace(/[:\p{Surrogate}]/gu, " ").trim()].slice(0, 64).join(""));
  const options = [
    `secret=${toBase32(secret)}`,
    `issuer=${tidy(issuer)}`,
    hash !== "SHA-1" && `algorithm=${hash.replace("-", "")}`,
    digits !== 6 && `digits=${digits}`,
    period !== 30 && `period=${period}`,
    isSteam && "encoder=steam",
  ];
  const label = [issuer, account].map(tidy).filter(Boolean).join(":");
  return `otpauth://totp/${label}?${options.filter(Boolean).join("&")}`;
}

/** RFC 6238, with the truncation of RFC 4226 section 5.3. */
export async function totpCode(
  { secret, hash, digits, period, isSteam }: Totp,
  now: number,
): Promise<string> {
  const counter = new DataView(new ArrayBuffer(8));
  counter.setBigUint64(0, BigInt(Math.floor(now / 1000 / period)));
  const mac = new DataView((await hmac(hash, secret, new Uint8Array(counter.buffer))).buffer);
  const value = mac.getUint32(mac.getUint8(mac.byteLength - 1) & 0x0f) & 0x7fffffff;
  if (isSteam)
    return [0, 1, 2, 3, 4].map((place) => STEAM_LETTERS[Math.floor(value / 26 ** place) % 26]).join("");
  return String(value % 10 ** digits).padStart(digits, "0");
}

/** Until the code changes. `now` is in milliseconds. */
export const secondsLeft = ({ period }: Totp, now: number): number =>
  period - (Math.floor(now / 1000) % period);
