// Wrapping the vault key to a public key, so that a way in outlives the key without its secret being at hand.
import { type Bytes, fromBase64, toBase64, toUtf8 } from "./bytes.ts";
import { type Box, decrypt, encrypt } from "./cipher.ts";
import { type ExportableKey, unwrapVaultKey, wrapVaultKey } from "./keys.ts";
import { randomBytes } from "./random.ts";

/** An ECDH P-256 private key, encrypted under a key that is derived from a secret and the salt. */
export interface LockedPrivateKey {
  salt: string;
  privateKey: Box;
}

/** The vault key, wrapped under what an ephemeral key and the recipient's key agree on. */
export interface WrappedToPublicKey {
  ephemeralKey: string;
  key: string;
}

const CURVE = { name: "ECDH", namedCurve: "P-256" };
const PRIVATE_KEY_LABEL = "SecurePass/4/private-key";
const AGREEMENT_LABEL = "SecurePass/4/recipient";

/** HKDF-SHA-256. It does not slow a guess, so the secret must be random and at least 128 bits long. */
async function deriveKey(secret: Bytes, salt: Bytes, label: string, cipher: "AES-GCM" | "AES-KW") {
  const material = await crypto.subtle.importKey("raw", secret, "HKDF", false, ["deriveKey"]);
  const hkdf = { name: "HKDF", hash: "SHA-256", salt, info: toUtf8(label) };
  const uses: KeyUsage[] = cipher === "AES-GCM" ? ["encrypt", "decrypt"] : ["wrapKey", "unwrapKey"];
  return crypto.subtle.deriveKey(hkdf, material, { name: cipher, length: 256 }, false, uses);
}

async function agree(privateKey: CryptoKey, publicKey: string, ephemeralKey: string): Promise<CryptoKey> {
  const other = await crypto.subtle.importKey("raw", fromBase64(publicKey), CURVE, false, []);
  const shared = new Uint8Array(await crypto.subtle.deriveBits({ ...CURVE, public: other }, privateKey, 256));
  return deriveKey(shared, fromBase64(ephemeralKey), AGREEMENT_LABEL, "AES-KW").finally(() => shared.fill(0));
}

async function exportAs(format: "raw" | "pkcs8", key: CryptoKey): Promise<string> {
  return toBase64(new Uint8Array(await crypto.subtle.exportKey(format, key)));
}

/** Makes a key pair whose private key opens only with the secret. */
export async function newKeyPair(secret: Bytes): Promise<LockedPrivateKey & { publicKey: string }> {
  const pair = await crypto.subtle.generateKey(CURVE, true, ["deriveBits"]);
  const salt = randomBytes(16);
  const lock = await deriveKey(secret, salt, PRIVATE_KEY_LABEL, "AES-GCM");
  const privateKey = await encrypt(lock, await exportAs("pkcs8", pair.privateKey), PRIVATE_KEY_LABEL);
  return { publicKey: await exportAs("raw", pair.publicKey), salt: toBase64(salt), privateKey };
}

/** Gives the private key, or null if the secret is wrong. */
export async function unlockPrivateKey(secret: Bytes, locked: LockedPrivateKey): Promise<CryptoKey | null> {
  const lock = await deriveKey(secret, fromBase64(locked.salt), PRIVATE_KEY_LABEL, "AES-GCM");
  const pkcs8 = await decrypt(lock, locked.privateKey, PRIVATE_KEY_LABEL);
  return pkcs8 ? crypto.subtle.importKey("pkcs8", fromBase64(pkcs8), CURVE, false, ["deriveBits"]) : null;
}

/** Wraps the vault key so that only the holder of the matching private key can unwrap it. */
export async function wrapToPublicKey(key: ExportableKey, publicKey: string): Promise<WrappedToPublicKey> {
  const ephemeral = await crypto.subtle.generateKey(CURVE, false, ["deriveBits"]);
  const ephemeralKey = await exportAs("raw", ephemeral.publicKey);
  const wrapper = await agree(ephemeral.privateKey, publicKey, ephemeralKey);
  return { ephemeralKey, key: await wrapVaultKey(key, wrapper) };
}

/** Gives the vault key, or null if it was not wrapped to this private key's public key. */
export async function unwrapWithPrivateKey(
  privateKey: CryptoKey,
  { ephemeralKey, key }: WrappedToPublicKey,
): Promise<ExportableKey | null> {
  return unwrapVaultKey(key, await agree(privateKey, ephemeralKey, ephemeralKey));
}
