// What KeePass databases need from Web Crypto.
import { breathe, type Work } from "../base/batches.ts";
import { type Bytes, concat } from "./bytes.ts";
import { importKey } from "./keys.ts";

/** SHA-256 or SHA-512 of the parts, laid end to end. */
export const digest = async (bits: 256 | 512, ...parts: Bytes[]): Promise<Bytes> =>
  new Uint8Array(await crypto.subtle.digest(`SHA-${bits}`, concat(parts)));

/** AES-CBC with PKCS #7 padding. Decrypting rejects if the padding is wrong. */
export async function aesCbc(use: "encrypt" | "decrypt", key: Bytes, iv: Bytes, data: Bytes): Promise<Bytes> {
  const imported = await importKey(key.slice(), "AES-CBC", [use]);
  return new Uint8Array(await crypto.subtle[use]({ name: "AES-CBC", iv }, imported, data));
}

/** Adds a block of good padding, so that damage at the end is not taken for a wrong key. */
export async function decryptAes(key: Bytes, iv: Bytes, data: Bytes): Promise<Bytes> {
  const padding = await aesCbc("encrypt", key, data.slice(-16), new Uint8Array());
  return aesCbc("decrypt", key, iv, concat([data, padding]));
}

/** Encrypts each half of the secret `rounds` times over, which is what CBC does to its IV over zeros. */
export async function aesKdf(secret: Bytes, seed: Bytes, rounds: number, work: Work): Promise<Bytes> {
  let halves = [secret.slice(0, 16), secret.slice(16)];
  for (let done = 0; done < rounds; done += 65_536) {
    await breathe(work, done / rounds);
    const zeros = new Uint8Array(16 * Math.min(65_536, rounds - done));
    const chains = await Promise.all(halves.map((half) => aesCbc("encrypt", seed, half, zeros)));
    halves = chains.map((chain) => chain.slice(-32, -16));
  }
  return digest(256, ...halves);
}
