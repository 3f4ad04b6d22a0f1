import type { Bytes } from "../crypto/bytes.ts";
import { hmac } from "../crypto/cipher.ts";

export interface Totp {
  secret: Bytes;
  hash: string;
  digits: number;
  period: number;
}

export const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/** Cuts numbers of `from` bits into numbers of `to` bits. A short last one is filled up with zeros. */
export function regroupBits(values: number[], from: number, to: number): number[] {
  const bits = values.map((value) => value.toString(2).padStart(from, "0")).join("");
  return (bits.match(new RegExp(`.{1,${to}}`, "g")) ?? []).map((group) =>
    Number.parseInt(group.padEnd(to, "0"), 2),
  );
}

function fromBase32(pasted: string): Bytes | null {
  const text = pasted.toUpperCase().replace(/[\s=-]/g, "");
  if (!/^[A-Z2-7]{2,1024}$/.test(text)) return null;
  const values = [...text].map((character) => BASE32.indexOf(character));
  return Uint8Array.from(regroupBits(values, 5, 8)).slice(0, Math.floor((text.length * 5) / 8));
}

/** Reads an otpauth:// address or a bare base32 secret. Null if no right code could come of it. */
export function parseTotp(pasted: string): Totp | null {
  const text = pasted.trim();
  const query = /^otpauth:\/\/totp(?:\/[^?]*)?\?(.*)$/is.exec(text)?.[1];
  const options = new URLSearchParams(query?.toLowerCase().replaceAll("&amp;", "&") ?? { secret: text });
  const secret = fromBase32(options.get("secret") ?? "");
  const hashBits = /^(?:hmac-?)?sha-?(1|256|512)$/.exec(options.get("algorithm") || "sha1")?.[1];
  const digits = Number(options.get("digits") || 6);
  const period = Number(options.get("period") || 30);
  // Steam's codes are letters; digits from the same secret would look right and be wrong.
  if (!secret || !hashBits || options.get("encoder") === "steam") return null;
  if (![6, 7, 8].includes(digits) || !Number.isSafeInteger(period) || period < 1) return null;
  return { secret, hash: `SHA-${hashBits}`, digits, period };
}

/** RFC 6238, with the truncation of RFC 4226 section 5.3. */
export async function totpCode({ secret, hash, digits, period }: Totp, now: number): Promise<string> {
  const counter = new DataView(new ArrayBuffer(8));
  counter.setBigUint64(0, BigInt(Math.floor(now / 1000 / period)));
  const mac = new DataView((await hmac(hash, secret, new Uint8Array(counter.buffer))).buffer);
  const value = mac.getUint32(mac.getUint8(mac.byteLength - 1) & 0x0f) & 0x7fffffff;
  return String(value % 10 ** digits).padStart(digits, "0");
}

export const secondsLeft = ({ period }: Totp, now: number): number =>
  period - (Math.floor(now / 1000) % period);
