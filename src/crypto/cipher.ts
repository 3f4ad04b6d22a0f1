import { type Bytes, fromBase64, fromUtf8, toBase64, toUtf8 } from "./bytes.ts";
import { randomBytes } from "./random.ts";

/** AES-GCM output in base64. The 128-bit tag ends `data`. */
export interface Box {
  iv: string;
  data: string;
}

/** Browsers hide Web Crypto from pages on plain http:// hosts. */
export const hasWebCrypto = (): boolean => Boolean(globalThis.crypto?.subtle);

// Web Crypto copies its inputs as it is called. Using these again, for nothing secret, saves time.
const room = { iv: new Uint8Array(32), context: new Uint8Array(512), data: new Uint8Array(8192) };

/** AES-256-GCM under a fresh IV. The box opens only where the same `context` is given. Wipes `plain`. */
export async function encrypt(key: CryptoKey, plain: Bytes, context: string): Promise<Box> {
  const iv = randomBytes(12);
  const data = await crypto.subtle.encrypt(
    { name: "AES-GCM", iv, additionalData: toUtf8(context, room.context) },
    key,
    plain,
  );
  plain.fill(0);
  return { iv: toBase64(iv), data: toBase64(new Uint8Array(data)) };
}

/** The text in the box, or null if the key, the context or any byte is wrong. */
export async function decrypt(key: CryptoKey, box: Box, context: string): Promise<string | null> {
  try {
    const cipher = {
      name: "AES-GCM",
      iv: fromBase64(box.iv, room.iv),
      additionalData: toUtf8(context, room.context),
    };
    const plain = new Uint8Array(await crypto.subtle.decrypt(cipher, key, fromBase64(box.data, room.data)));
    const text = fromUtf8(plain);
    plain.fill(0);
    return text;
  } catch {
    return null;
  }
}

export async function sha256(text: string): Promise<string> {
  return toBase64(new Uint8Array(await crypto.subtle.digest("SHA-256", toUtf8(text))));
}

export async function hmac(hash: string, secret: Bytes, message: Bytes): Promise<Bytes> {
  const key = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash }, false, ["sign"]);
  return new Uint8Array(await crypto.subtle.sign("HMAC", key, message));
}
