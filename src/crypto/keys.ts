import { type Bytes, fromBase64, toBase64, toUtf8 } from "./bytes.ts";
import { randomBytes } from "./random.ts";

/** The vault key under AES-KW, with what it takes to derive the wrapping key from a secret. */
export interface WrappedKey {
  iterations: number;
  salt: string;
  key: string;
}

export const MAX_ITERATIONS_READ = 20_000_000;

const VAULT_KEY_USES: KeyUsage[] = ["encrypt", "decrypt"];

export async function pbkdf2(secret: string, salt: Bytes, iterations: number): Promise<Bytes> {
  const material = await crypto.subtle.importKey("raw", toUtf8(secret), "PBKDF2", false, ["deriveBits"]);
  const kdf = { name: "PBKDF2", hash: "SHA-256", salt, iterations };
  return new Uint8Array(await crypto.subtle.deriveBits(kdf, material, 256));
}

/** Makes a key that cannot be read back, and wipes the bytes. */
export async function importKey(bytes: Bytes, cipher: string, uses: KeyUsage[]): Promise<CryptoKey> {
  const key = await crypto.subtle.importKey("raw", bytes, cipher, false, uses);
  bytes.fill(0);
  return key;
}

async function wrappingKey(secret: string, salt: Bytes, iterations: number): Promise<CryptoKey> {
  return importKey(await pbkdf2(secret.normalize("NFC"), salt, iterations), "AES-KW", [
    "wrapKey",
    "unwrapKey",
  ]);
}

/** A random vault key, wrapped once for each secret. Only the copy that cannot be extracted leaves here. */
export async function newVaultKey(
  secrets: string[],
  iterations: number,
): Promise<{ key: CryptoKey; wrapped: WrappedKey[] }> {
  const bytes = randomBytes(32);
  const extractable = await crypto.subtle.importKey("raw", bytes, "AES-GCM", true, VAULT_KEY_USES);
  const wrap = async (secret: string): Promise<WrappedKey> => {
    const salt = randomBytes(16);
    const wrapper = await wrappingKey(secret, salt, iterations);
    const wrapped = await crypto.subtle.wrapKey("raw", extractable, wrapper, "AES-KW");
    return { iterations, salt: toBase64(salt), key: toBase64(new Uint8Array(wrapped)) };
  };
  return {
    key: await importKey(bytes, "AES-GCM", VAULT_KEY_USES),
    wrapped: await Promise.all(secrets.map(wrap)),
  };
}

/** Null if the secret is wrong: AES-KW checks itself, so this works on an empty vault too. */
export async function unwrapVaultKey(secret: string, wrapped: WrappedKey): Promise<CryptoKey | null> {
  const wrapper = await wrappingKey(secret, fromBase64(wrapped.salt), wrapped.iterations);
  return crypto.subtle
    .unwrapKey("raw", fromBase64(wrapped.key), wrapper, "AES-KW", "AES-GCM", false, VAULT_KEY_USES)
    .catch(() => null);
}

/** The PBKDF2 count that takes about 0.4 s on this device, kept between 600,000 and 4,000,000. */
export async function calibrateIterations(now: () => number): Promise<number> {
  const probe = 200_000;
  const started = now();
  await pbkdf2("calibration", new Uint8Array(16), probe);
  const scaled = Math.round((probe * 400) / Math.max(1, now() - started));
  return Math.min(4_000_000, Math.max(600_000, scaled));
}
