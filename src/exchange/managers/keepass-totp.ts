import { fromBase64, fromHex, toUtf8 } from "../../crypto/bytes.ts";
import { BASE32, regroupBits } from "../../insight/totp.ts";

const toBase32 = (bytes: Iterable<number>): string =>
  regroupBits([...bytes], 8, 5)
    .map((value) => BASE32[value])
    .join("");

const TIME_OTP_SECRETS: Record<string, (text: string) => string> = {
  "TimeOtp-Secret-Base32": (text) => text,
  "TimeOtp-Secret": (text) => toBase32(toUtf8(text)),
  "TimeOtp-Secret-Hex": (text) => toBase32(fromHex(text.replace(/\s/g, ""))),
  "TimeOtp-Secret-Base64": (text) => toBase32(fromBase64(text)),
};

/** The bare secret if all options are the usual ones, else an otpauth:// address. */
function withOptions(
  secret: string,
  period?: string | null,
  digits?: string | null,
  algorithm?: string | null,
): string {
  const options = {
    period: period || "30",
    digits: digits || "6",
    algorithm: algorithm?.replace(/HMAC|-/gi, "").toUpperCase() || "SHA1",
  };
  if (Object.values(options).join() === "30,6,SHA1") return secret;
  const query = new URLSearchParams({ secret: secret.replace(/\s/g, ""), ...options });
  return `otpauth://totp/?${String(query).replace("digits=S", "encoder=steam")}`;
}

/** Takes the one-time-code secret out of an entry's strings, in whichever of KeePass's four conventions. */
export function takeTotp(strings: Map<string, string>): string {
  function take(key: string): string {
    const value = strings.get(key) ?? "";
    strings.delete(key);
    return value;
  }
  const otp = take("otp");
  const query = new URLSearchParams(otp);
  if (query.has("key") && !query.has("counter") && !otp.includes("://")) {
    return withOptions(
      query.get("key") ?? "",
      query.get("step"),
      query.get("size"),
      query.get("otpHashMode"),
    );
  }
  if (otp) return otp;
  if (strings.has("TOTP Seed")) return withOptions(take("TOTP Seed"), ...take("TOTP Settings").split(";", 3));
  for (const [key, decode] of Object.entries(TIME_OTP_SECRETS)) {
    if (!strings.has(key)) continue;
    try {
      const secret = decode(strings.get(key) ?? "");
      strings.delete(key);
      return withOptions(secret, take("TimeOtp-Period"), take("TimeOtp-Length"), take("TimeOtp-Algorithm"));
    } catch {
      // It stays among the strings, and so becomes an extra field.
    }
  }
  return "";
}
