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

/** A vault key that can be wrapped. It exists only while a vault is being opened or its slots are changed. */
export type ExportableKey = CryptoKey & { readonly extractable: true };

export const MAX_ITERATIONS_READ = 20_000_000;

const VAULT_KEY_USES: KeyUsage[] = ["encrypt", "decrypt"];

/** Derives 32 bytes with PBKDF2-HMAC-SHA-256. */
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

/** Makes a random vault key. */
export function newVaultKey(): Promise<ExportableKey> {
  return importVaultKey(randomBytes(32));
}

/** Makes a vault key of its 32 bytes, and wipes them. */
export async function importVaultKey(bytes: Bytes): Promise<ExportableKey> {
  const key = await crypto.subtle.importKey("raw", bytes, "AES-GCM", true, VAULT_KEY_USES);
  bytes.fill(0);
  return key as ExportableKey;
}

/** Gives the key's bytes. Only a key that is being retired is kept in this form, inside its successor's seal. */
export async function exportVaultKey(key: ExportableKey): Promise<Bytes> {
  return new Uint8Array(await crypto.subtle.exportKey("raw", key));
}

/** Gives the copy that an open vault holds, which encrypts and decrypts but cannot be read back or wrapped. */
export async function toWorkingKey(key: ExportableKey): Promise<CryptoKey> {
  return importKey(await exportVaultKey(key), "AES-GCM", VAULT_KEY_USES);
}

/** Wraps the vault key with AES-KW, and gives the result in base64. */
export async function wrapVaultKey(key: ExportableKey, wrapper: CryptoKey): Promise<string> {
  return toBase64(new Uint8Array(await crypto.subtle.wrapKey("raw", key, wrapper, "AES-KW")));
}

/** Gives null if the wrapper is wrong: AES-KW checks itself, so that shows on an empty vault too. */
export function unwrapVaultKey(wrapped: string, wrapper: CryptoKey): Promise<ExportableKey | null> {
  return crypto.subtle
    .unwrapKey("raw", fromBase64(wrapped), wrapper, "AES-KW", "AES-GCM", true, VAULT_KEY_USES)
    .then(
      (key) => key as ExportableKey,
      () => null,
    );
}

/** Wraps the vault key under a key that is derived from the secret and a fresh salt. */
export async function wrapWithSecret(
  key: ExportableKey,
  secret: string,
  cost: Cost,
  work?: Work,
): Promise<WrappedKey> {
  if (cost.kdf === ARGON2) await checkArgon2();
  const salt = randomBytes(16);
  const wrapped = await wrapVaultKey(key, await wrappingKey(secret, salt, cost, work));
  return { ...cost, salt: toBase64(salt), key: wrapped };
}

/** Gives the vault key, or null if the secret is wrong. */
export async function unwrapWithSecret(
  secret: string,
  wrapped: WrappedKey,
  work?: Work,
): Promise<ExportableKey | null> {
  return unwrapVaultKey(wrapped.key, await wrappingKey(secret, fromBase64(wrapped.salt), wrapped, work));
}

/** Gives the number of PBKDF2 rounds that take this device about 0.4 s, within fixed bounds. */
export async function calibrateIterations(now: () => number): Promise<number> {
  const probe = 200_000;
  const started = now();
  await pbkdf2("calibration", new Uint8Array(16), probe);
  const scaled = Math.round((probe * 400) / Math.max(1, now() - started));
  return Math.min(4_000_000, Math.max(600_000, scaled));
}

/** Gives a cost that suits this device. Without WebAssembly, Argon2 would take minutes at each unlock, so PBKDF2 stands in. */
export async function calibrate(kdf: Kdf, now: () => number): Promise<Cost> {
  if (kdf === PBKDF2 || !hasFastArgon2()) return { kdf: PBKDF2, iterations: await calibrateIterations(now) };
  return { kdf, memory: 64 * 1024, iterations: await calibratePasses(now), parallelism: 1 };
}
