import type { Work } from "../base/batches.ts";
import { type Bytes, fromBase64, toBase64, toUtf8 } from "./bytes.ts";
import { argon2, calibratePasses, checkArgon2, hasFastArgon2 } from "./own/argon2.ts";
import { randomBytes } from "./random.ts";

export const PBKDF2 = "PBKDF2-SHA-256";
export const ARGON2 = "Argon2id";

/** A KDF and how hard it works. `memory` is in KiB. */
export type Cost =
  | { kdf: typeof PBKDF2; iterations: number }
  | { kdf: typeof ARGON2; iterations: number; memory: number; parallelism: number };

export type Kdf = Cost["kdf"];

/** The vault key under AES-KW, with what it takes to derive the wrapping key from a secret. */
export type WrappedKey = Cost & { salt: string; key: string };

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

async function derive(secret: string, salt: Bytes, cost: Cost, work?: Work): Promise<Bytes> {
  if (cost.kdf === PBKDF2) return pbkdf2(secret, salt, cost.iterations);
  const { memory, iterations, parallelism } = cost;
  const password = toUtf8(secret);
  return argon2({ type: "id", password, salt, memory, iterations, parallelism }, work).finally(() =>
    password.fill(0),
  );
}

async function wrappingKey(secret: string, salt: Bytes, cost: Cost, work?: Work): Promise<CryptoKey> {
  return importKey(await derive(secret.normalize("NFC"), salt, cost, work), "AES-KW", [
    "wrapKey",
    "unwrapKey",
  ]);
}

async function wrap(extractable: CryptoKey, secret: string, cost: Cost, work?: Work): Promise<WrappedKey> {
  if (cost.kdf === ARGON2) await checkArgon2();
  const salt = randomBytes(16);
  const wrapper = await wrappingKey(secret, salt, cost, work);
  const wrapped = await crypto.subtle.wrapKey("raw", extractable, wrapper, "AES-KW");
  return { ...cost, salt: toBase64(salt), key: toBase64(new Uint8Array(wrapped)) };
}

async function unwrap(
  secret: string,
  wrapped: WrappedKey,
  extractable: boolean,
  work?: Work,
): Promise<CryptoKey | null> {
  const wrapper = await wrappingKey(secret, fromBase64(wrapped.salt), wrapped, work);
  return crypto.subtle
    .unwrapKey("raw", fromBase64(wrapped.key), wrapper, "AES-KW", "AES-GCM", extractable, VAULT_KEY_USES)
    .catch(() => null);
}

/** A random vault key, wrapped once for each secret. Only the copy that cannot be extracted leaves here. */
export async function newVaultKey(
  secrets: [secret: string, cost: Cost][],
  work?: Work,
): Promise<{ key: CryptoKey; wrapped: WrappedKey[] }> {
  const bytes = randomBytes(32);
  const extractable = await crypto.subtle.importKey("raw", bytes, "AES-GCM", true, VAULT_KEY_USES);
  return {
    key: await importKey(bytes, "AES-GCM", VAULT_KEY_USES),
    wrapped: await Promise.all(secrets.map(([secret, cost]) => wrap(extractable, secret, cost, work))),
  };
}

/** Null if the secret is wrong: AES-KW checks itself, so this works on an empty vault too. */
export const unwrapVaultKey = (secret: string, wrapped: WrappedKey, work?: Work): Promise<CryptoKey | null> =>
  unwrap(secret, wrapped, false, work);

/** The same key under the same secret, by another KDF. Null if the secret is wrong. */
export async function rewrapVaultKey(
  secret: string,
  old: WrappedKey,
  cost: Cost,
  work?: Work,
): Promise<WrappedKey | null> {
  const extractable = await unwrap(secret, old, true, work);
  return extractable && wrap(extractable, secret, cost, work);
}

export async function calibrateIterations(now: () => number): Promise<number> {
  const probe = 200_000;
  const started = now();
  await pbkdf2("calibration", new Uint8Array(16), probe);
  const scaled = Math.round((probe * 400) / Math.max(1, now() - started));
  return Math.min(4_000_000, Math.max(600_000, scaled));
}

/** Without WebAssembly, Argon2 would take minutes at each unlock, so PBKDF2 stands in. */
export async function calibrate(kdf: Kdf, now: () => number): Promise<Cost> {
  if (kdf === PBKDF2 || !hasFastArgon2()) return { kdf: PBKDF2, iterations: await calibrateIterations(now) };
  return { kdf, memory: 64 * 1024, iterations: await calibratePasses(now), parallelism: 1 };
}
