import { asText, type JsonObject } from "../base/json.ts";
import { parseTotp, splitLink, toBase32 } from "../insight/totp.ts";

/** The bare secret if all options are the usual ones, else a link. */
export function toCodeText({ type, secret, period, digits, algorithm, counter }: JsonObject): string {
  const kind = asText(type).toLowerCase() || "totp";
  const options = {
    period: asText(period) || "30",
    digits: asText(digits) || "6",
    algorithm: asText(algorithm).toUpperCase() || "SHA1",
  };
  const isUsual = /^totp,30,6,(HMAC-)?SHA-?1$/.test([kind, ...Object.values(options)].join());
  if (isUsual || !secret) return asText(secret);
  const query = new URLSearchParams({ secret: asText(secret), ...options });
  if (kind === "hotp") query.set("counter", asText(counter));
  return `otpauth://${kind}/?${query}`;
}

/** The code as a link, in the one spelling that other programs read alike. Text that gives no code stays. */
export const codeLink = (text: string): string =>
  text.includes("://") || !parseTotp(text)
    ? normalCode(text)
    : normalCode(`otpauth://totp/?secret=${normalCode(text)}`);

/** As `codeLink`, but a bare secret stays bare. */
export function normalCode(text: string): string {
  const totp = parseTotp(text);
  if (!totp) return text;
  const secret = toBase32(totp.secret);
  if (!text.includes("://")) return text.toUpperCase().replaceAll(" ", "") === secret ? text : secret;
  const { label = "", issuer } = splitLink(text);
  const path = encodeURIComponent(label).replace("%3A", ":");
  const options = [
    `secret=${secret}`,
    `period=${totp.period}`,
    `digits=${totp.digits}`,
    `algorithm=${totp.hash.replace("-", "")}`,
  ];
  if (issuer && /[?&;]issuer=/i.test(text)) options.push(`issuer=${encodeURIComponent(issuer)}`);
  if (totp.isSteam) options.push("encoder=steam");
  return `otpauth://totp/${path}?${options.join("&")}`;
}
