import { Problem } from "../../base/problem.ts";
import { type Bytes, concat, fromBase64, fromHex, fromUtf8, toHex, toUtf8 } from "../../crypto/bytes.ts";
import { hmac } from "../../crypto/cipher.ts";
import { digest } from "../../crypto/kdbx.ts";
import { chaCha20, type Stream, salsa20 } from "../../crypto/own/streams.ts";
import { le32 } from "../../crypto/own/words.ts";
import { unusable } from "./kdbx-header.ts";

/** The key of a database's cipher, and the HMAC of its header or of a block. */
export interface Keys {
  cipher: Bytes;
  sign(index: number, ...parts: Bytes[]): Promise<Bytes>;
}

/** The block number under which the header is signed. */
export const HEADER_INDEX = -1;
export const CHACHA20_STREAM = 3;

/** A number as eight bytes, the lowest first. */
export const le64 = (value: number): Bytes => le32(value, Math.floor(value / 2 ** 32));

/** A key file is XML with the key in hex or base64; or the key itself, raw or in hex; or any file, hashed. */
async function readKeyFile(file: Bytes): Promise<Bytes> {
  const text = fromUtf8(file.subarray(0, 4096));
  const [, hash = "", data] = /<KeyFile\b.*<Data(?:\s+Hash="(\w+)")?\s*>([\w\s+/=]+)</s.exec(text) ?? [];
  if (!data) {
    if (file.length === 32) return file;
    return /^[\da-f]{64}$/i.test(text) ? fromHex(text) : digest(256, file);
  }
  try {
    const key = text.includes("<Version>2") ? fromHex(data.replace(/\s/g, "")) : fromBase64(data);
    if (toHex(await digest(256, key)).startsWith(hash.toLowerCase())) return key;
  } catch {}
  throw new Problem("kdbxKey", "This key file is damaged. Choose another copy of it.");
}

/** The hash of a password and a key file, from which the KDF starts. */
export async function compositeKey(password: string | undefined, keyFile?: Bytes): Promise<Bytes> {
  const parts = password === undefined ? [] : [await digest(256, toUtf8(password))];
  if (keyFile) parts.push(await readKeyFile(keyFile));
  return digest(256, ...parts);
}

/** The keys that come of the header's seed and the KDF's result. */
export async function expandKey(seed: Bytes, derived: Bytes): Promise<Keys> {
  const base = await digest(512, seed, derived, Uint8Array.of(1));
  return {
    cipher: await digest(256, seed, derived),
    sign: async (index, ...parts) => hmac("SHA-256", await digest(512, le64(index), base), concat(parts)),
  };
}

/** One stream runs through all the protected values, in the order of the XML. */
export async function innerStream(kind: number, key: Bytes): Promise<Stream> {
  if (kind === 2) return salsa20(await digest(256, key), fromHex("e830094b97205d2a"));
  if (kind !== CHACHA20_STREAM) throw unusable("protects its passwords with an unknown cipher");
  const hash = await digest(512, key);
  return chaCha20(hash.subarray(0, 32), hash.subarray(32, 44));
}
