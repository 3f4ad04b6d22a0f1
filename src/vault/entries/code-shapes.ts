// Tells the secret of a one-time code by its looks, wherever it stands.

/** A code's link, also where it is escaped inside another address. Its label may hold spaces. */
export const CODE_LINK =
  /otpauth(?:-migration)?(?::\/\/[^\n?]{0,300}\?|:\/\/|%3A%2F%2F)\S+|steam:\/\/[A-Z2-7]{16,}\S*/gi;

const SECRET_IN_QUERY = /[?&]secret=[A-Z2-7]{16,}(&|=|%3D|$)/i;
const BASE32_SECRET = /^([A-Z2-7]{16,}|[a-z2-7]{16,}|(\w{4} ){3,}\w{1,4})=*$/;

/** Whether the text holds a link that gives away a code's secret. */
export const hasCodeLink = (text: string): boolean =>
  /otpauth|steam:|secret=/i.test(text) && (text.search(CODE_LINK) >= 0 || SECRET_IN_QUERY.test(text));

/** Whether the whole text is spelled as sites spell a secret: 16 or more of base32, with letters and digits. */
export function isBareSecret(text: string): boolean {
  if (text.length < 16 || text.length > 1024 || !BASE32_SECRET.test(text.trim())) return false;
  return /[2-7]/.test(text) && /[a-z]/i.test(text) && !/[0189_]/.test(text);
}

/** The secret of a link or of a bare key, in one spelling. "" for no code. */
export function secretOf(code: string): string {
  const secret = /[?&;]secret=([^&]*)/i.exec(code)?.[1] ?? code.replace(/^\s*steam:\/\//i, "");
  return secret.replace(/%3D|%20|[\s=+-]/gi, "").toUpperCase();
}

/** Equal for two spellings that give the same codes. */
export function codeMeaning(code: string): string {
  const option = (name: string): string | undefined =>
    new RegExp(`[?&;]${name}=[^&\\d]*(\\d+)`, "i").exec(code)?.[1];
  const digits = /^\s*steam:|\/\/steam\/|=steam(&|$)/i.test(code) ? "steam" : (option("digits") ?? 6);
  return [secretOf(code), digits, option("period") ?? 30, option("algorithm") ?? 1].join();
}
