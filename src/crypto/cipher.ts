import {
  type Bytes,
  fromBase64,
  fromUtf8,
  newScratchBuffer,
  type ScratchBuffer,
  toBase64,
  toUtf8,
} from "./bytes.ts";
import { randomBytes } from "./random.ts";

/** AES-GCM output in base64. The 128-bit tag ends `data`. */
export interface Box {
  iv: string;
  data: string;
}

/** Browsers hide it from pages on plain http:// hosts. */
const subtle = globalThis.crypto?.subtle;

export const hasWebCrypto = (): boolean => Boolean(subtle);

// Web Crypto copies its inputs as it is called. Using these again to decrypt saves time.
const scratch = { iv: newScratchBuffer(), context: newScratchBuffer(), data: newScratchBuffer() };

// An encryption keeps its buffers until it ends. Behind a wrapper that defers the call, sharing them would store
// the wrong bytes in silence. New ones for each entry would slow a large import.
const idleBuffers: { text: ScratchBuffer; context: ScratchBuffer }[] = [];

const gcm = (iv: Bytes, additionalData: Bytes): AesGcmParams => ({
  name: "AES-GCM",
  iv,
  additionalData,
  tagLength: 128,
});

/** AES-256-GCM of the text's UTF-8, under a fresh IV. The box opens only where the same `context` is given. */
export async function encrypt(key: CryptoKey, text: string, context: string): Promise<Box> {
  const buffers = idleBuffers.pop() ?? { text: newScratchBuffer(), context: newScratchBuffer() };
  const iv = randomBytes(12);
  const plain = toUtf8(text, buffers.text);
  try {
    const encrypted = await subtle.encrypt(gcm(iv, toUtf8(context, buffers.context)), key, plain);
    return { iv: toBase64(iv), data: toBase64(new Uint8Array(encrypted)) };
  } finally {
    plain.fill(0);
    idleBuffers.push(buffers);
  }
}

function readAndWipe(buffer: ArrayBuffer): string {
  const plain = new Uint8Array(buffer);
  const text = fromUtf8(plain);
  plain.fill(0);
  return text;
}

const refused = (): null => null;

/** The text in the box, or null if the key, the context or any byte is wrong. */
export function decrypt(key: CryptoKey, box: Box, context: string): Promise<string | null> {
  try {
    const cipher = gcm(fromBase64(box.iv, scratch.iv), toUtf8(context, scratch.context));
    return subtle.decrypt(cipher, key, fromBase64(box.data, scratch.data)).then(readAndWipe, refused);
  } catch {
    return Promise.resolve(null);
  }
}

/** The digest of the text's UTF-8, in base64. */
export async function sha256(text: string): Promise<string> {
  return toBase64(new Uint8Array(await subtle.digest("SHA-256", toUtf8(text))));
}

/** Gives a function that signs any number of messages with HMAC under one secret. */
export async function hmacSigner(hash: string, secret: Bytes): Promise<(message: Bytes) => Promise<Bytes>> {
  const key = await subtle.importKey("raw", secret, { name: "HMAC", hash }, false, ["sign"]);
  return async (message) => new Uint8Array(await subtle.sign("HMAC", key, message));
}

/** Signs one message. `hash` is Web Crypto's name for the digest, such as "SHA-256". */
export const hmac = async (hash: string, secret: Bytes, message: Bytes): Promise<Bytes> =>
  (await hmacSigner(hash, secret))(message);
