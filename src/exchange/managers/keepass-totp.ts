import { fromBase64, fromHex, toUtf8 } from "../../crypto/bytes.ts";
import { parseTotp, toBase32 } from "../../insight/totp.ts";
import { codeLink, toCodeText } from "../code-links.ts";

const TIME_OTP_SECRETS: Record<string, (text: string) => string> = {
  "TimeOtp-Secret-Base32": (text) => text,
  "TimeOtp-Secret": (text) => toBase32(toUtf8(text)),
  "TimeOtp-Secret-Hex": (text) => toBase32(fromHex(text.replace(/\s/g, ""))),
  "TimeOtp-Secret-Base64": (text) => toBase32(fromBase64(text)),
};

/** The string holds a link, which stays as it is, or the KeeOtp plug-in's query. */
function readOtp(text: string): string {
  const { key, step, size, otpHashMode, counter } = Object.fromEntries(new URLSearchParams(text));
  if (!key || counter) return text;
  return toCodeText({ secret: key, period: step, digits: size, algorithm: otpHashMode });
}

/** Takes the codes out of an entry's strings, in any of KeePass's four spellings, and gives each code once. */
export function takeCodes(strings: Map<string, string>): string[] {
  function take(key: string): string {
    const value = strings.get(key) ?? "";
    strings.delete(key);
    return value;
  }
  const codes = strings.has("otp") ? [readOtp(take("otp"))] : [];
  if (strings.has("TOTP Seed")) {
    // Our exports write a bare secret as a link with no name too.
    if (codes[0] === codeLink(strings.get("TOTP Seed") ?? "")) codes.pop();
    const [period, digits, algorithm] = take("TOTP Settings").split(";");
    codes.push(
      toCodeText({
        type: digits === "S" ? "steam" : "",
        secret: take("TOTP Seed"),
        period,
        digits,
        algorithm,
      }),
    );
  }
  for (const [name, decode] of Object.entries(TIME_OTP_SECRETS)) {
    if (!strings.has(name)) continue;
    try {
      const secret = decode(strings.get(name) ?? "");
      strings.delete(name);
      codes.push(
        toCodeText({
          secret,
          period: take("TimeOtp-Period"),
          digits: take("TimeOtp-Length"),
          algorithm: take("TimeOtp-Algorithm"),
        }),
      );
    } catch {
      // It stays among the strings, and so becomes an extra field.
    }
  }
  const meanings = codes.map((code) => code && JSON.stringify(parseTotp(code) ?? code));
  return codes.filter((_, index) => meanings.indexOf(meanings[index] as string) === index);
}
