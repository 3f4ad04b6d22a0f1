// The second reader's ways in: passphrases, recovery keys, boxes and proofs, from docs/format.md alone.
import { execFileSync } from "node:child_process";
import {
  createDecipheriv,
  createECDH,
  createHash,
  createPrivateKey,
  hkdfSync,
  pbkdf2Sync,
} from "node:crypto";
import { fileURLToPath } from "node:url";

const LIMITS = new Map([
  ["PBKDF2-SHA-256", { iterations: 20_000_000 }],
  ["Argon2id", { iterations: 100, memory: 1_048_576, parallelism: 64 }],
]);
const MAX_ARGON2_WORK = 33_554_432;
const KEY_WRAP_IV = Buffer.alloc(8, 0xa6);
const TAG_BYTES = 16;

/** `reason` is "newer", "damaged", "limit", "wrong-secret" or "tampered". */
export class Refusal extends Error {
  constructor(reason, fault) {
    super(`${reason}: ${fault}`);
    this.reason = reason;
  }
}

const bytesOf = (base64) => Buffer.from(base64, "base64");
export const sha256 = (text) => createHash("sha256").update(text).digest("base64");
export const isText = (value) => typeof value === "string";

export function orNull(attempt) {
  try {
    return attempt();
  } catch {
    return null;
  }
}

const normalise = {
  passphrase: (typed) => typed.normalize("NFC"),
  recovery: (typed) =>
    typed
      .toUpperCase()
      .replace(/[^0-9A-Z]/g, "")
      .replace(/O/g, "0")
      .replace(/[IL]/g, "1"),
};

const ARGON2_PROGRAM = `
  const { salt, ...options } = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
  require("hash-wasm").argon2id({ ...options, salt: Buffer.from(salt, "base64") }).then(console.log);`;

/** hash-wasm only gives promises, and this reader gives none, so it runs in a process of its own. */
function argon2id(password, { salt, iterations, memory, parallelism }) {
  const input = JSON.stringify({
    password,
    salt,
    iterations,
    parallelism,
    memorySize: memory,
    hashLength: 32,
  });
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  const hex = execFileSync(process.execPath, ["-e", ARGON2_PROGRAM], { input, cwd, encoding: "utf8" });
  return Buffer.from(hex.trim(), "hex");
}

export function wrappingKey(slot, secret) {
  const text = normalise[slot.kind](secret);
  if (slot.kdf === "Argon2id") return argon2id(text, slot);
  return pbkdf2Sync(text, bytesOf(slot.salt), slot.iterations, 32, "sha256");
}

function checkCosts(slot) {
  if (!LIMITS.has(slot.kdf)) throw new Refusal(isText(slot.kdf) ? "newer" : "damaged", "kdf");
  for (const [name, limit] of Object.entries(LIMITS.get(slot.kdf))) {
    if (!Number.isInteger(slot[name]) || slot[name] < 1) throw new Refusal("damaged", name);
    if (slot[name] > limit) throw new Refusal("limit", name);
  }
  if (slot.kdf === "Argon2id" && slot.memory < 8 * slot.parallelism) throw new Refusal("damaged", "memory");
  if (slot.kdf === "Argon2id" && slot.memory * slot.iterations > MAX_ARGON2_WORK)
    throw new Refusal("limit", "memory times passes");
}

function unwrapKey(wrapper, wrapped) {
  const key = orNull(() => {
    const cipher = createDecipheriv("id-aes256-wrap", wrapper, KEY_WRAP_IV);
    return Buffer.concat([cipher.update(bytesOf(wrapped)), cipher.final()]);
  });
  return key?.length === 32 ? key : null;
}

/** Gives the vault key from a passphrase's slot, or from a recovery slot of version 2 or 3. */
export function unwrap(slot, secret) {
  checkCosts(slot);
  const { kdf, iterations, salt, key, memory, parallelism, checksum } = slot;
  const vaultKey = unwrapKey(wrappingKey(slot, secret), key);
  if (vaultKey) return vaultKey;
  const checked = [iterations, salt, key, ...(kdf === "Argon2id" ? [memory, parallelism] : [])];
  const isIntact = checksum === sha256(checked.join(":"));
  throw new Refusal(isIntact ? "wrong-secret" : "damaged", "the key does not unwrap");
}

/** Gives the plaintext with its padding. */
export function decrypt(key, { iv, data }, additionalData) {
  const bytes = bytesOf(data);
  const cipher = createDecipheriv("aes-256-gcm", key, bytesOf(iv), { authTagLength: TAG_BYTES });
  cipher.setAAD(Buffer.from(additionalData)).setAuthTag(bytes.subarray(-TAG_BYTES));
  return Buffer.concat([cipher.update(bytes.subarray(0, -TAG_BYTES)), cipher.final()]);
}

const hkdf = (secret, salt, info) => Buffer.from(hkdfSync("sha256", secret, bytesOf(salt), info, 32));

/** Gives each value on the way from a recovery key to the vault key, or null if the slot is another key's. */
export function openKeyPairSlot(slot, recoveryKey) {
  const secret = normalise.recovery(recoveryKey);
  const lockKey = orNull(() => hkdf(secret, slot.salt, "SecurePass/4/private-key"));
  const text = orNull(() => decrypt(lockKey, slot.privateKey, "SecurePass/4/private-key").toString());
  if (text === null) return null;
  const steps = orNull(() => {
    const { d } = createPrivateKey({ key: bytesOf(text), format: "der", type: "pkcs8" }).export({
      format: "jwk",
    });
    const ecdh = createECDH("prime256v1");
    ecdh.setPrivateKey(d, "base64url");
    const shared = ecdh.computeSecret(bytesOf(slot.ephemeralKey));
    const wrapper = hkdf(shared, slot.ephemeralKey, "SecurePass/4/recipient");
    return {
      lockKey,
      publicKey: ecdh.getPublicKey(),
      shared,
      wrapper,
      vaultKey: unwrapKey(wrapper, slot.key),
    };
  });
  if (!steps?.vaultKey) throw new Refusal("damaged", "the key does not unwrap");
  return steps;
}

/** Gives the vault key for `{ passphrase }` or `{ recoveryKey }`, or throws a Refusal. */
export function vaultKeyOf({ slots }, { passphrase, recoveryKey }) {
  const ofKind = (kind) => slots.filter((slot) => slot?.kind === kind);
  if (passphrase !== undefined) {
    const [slot] = ofKind("passphrase");
    if (!slot) throw new Refusal("damaged", "no passphrase slot");
    return unwrap(slot, passphrase);
  }
  for (const slot of ofKind("recovery-key")) {
    const steps = openKeyPairSlot(slot, recoveryKey);
    if (steps) return steps.vaultKey;
  }
  const [older] = ofKind("recovery");
  if (!older) throw new Refusal("wrong-secret", "the recovery key opens no slot");
  return unwrap(older, recoveryKey);
}

/** Whether the record's header proves that its key follows the key with this id and these bytes. */
export function follows({ id, key }, earlierId, earlierKey) {
  const { proof } = key.earlier.find((earlier) => earlier.id === earlierId) ?? {};
  return orNull(() => decrypt(earlierKey, proof, `SecurePass/4/successor/${id}/${key.id}`))?.length === 0;
}
