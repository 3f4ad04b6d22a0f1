// Reads version 2 backups and portable vaults. It follows docs/format.md alone and shares no code with
// the page, so that it fails when the two drift apart.
import { createDecipheriv, createHash, pbkdf2Sync } from "node:crypto";

const KDF = "PBKDF2-SHA-256";
const MAX_BYTES = 100_000_000;
const MAX_ENTRIES = 100_000;
const MAX_ITERATIONS = 20_000_000;
const KEY_WRAP_IV = Buffer.alloc(8, 0xa6);
const TAG_BYTES = 16;
const PORTABLE = /<script type="application\/json" id="portable-vault">([^<]*)/;

/** `reason` is "newer", "damaged", "limit", "wrong-secret" or "tampered". */
export class Refusal extends Error {
  constructor(reason, fault) {
    super(`${reason}: ${fault}`);
    this.reason = reason;
  }
}

const bytesOf = (base64) => Buffer.from(base64, "base64");
const sha256 = (text) => createHash("sha256").update(text).digest("base64");
const isText = (value) => typeof value === "string";
const isListOf = (list, isItem) => Array.isArray(list) && list.every(isItem);

function orNull(attempt) {
  try {
    return attempt();
  } catch {
    return null;
  }
}

/** The document does not say how to recognise UTF-16, so this goes by the byte-order mark. */
function decode(bytes) {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

function parseRecord(bytes) {
  if (bytes.length > MAX_BYTES) throw new Refusal("limit", "file size");
  const text = decode(bytes);
  const record = orNull(() => JSON.parse(PORTABLE.exec(text)?.[1] ?? text));
  if (!record) throw new Refusal("damaged", "not JSON");
  const { version, id, revision, slots, entries } = record;
  if (typeof version === "number" && version > 2) throw new Refusal("newer", "version");
  if (version !== 2) throw new Refusal("damaged", "version");
  if (!(isText(id) && Number.isInteger(revision) && Array.isArray(slots) && Array.isArray(entries)))
    throw new Refusal("damaged", "members of the record");
  if (entries.length > MAX_ENTRIES) throw new Refusal("limit", "entries");
  return record;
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

export const wrappingKey = (slot, secret) =>
  pbkdf2Sync(normalise[slot.kind](secret), bytesOf(slot.salt), slot.iterations, 32, "sha256");

export function unwrap(slot, secret, kind) {
  if (!slot) throw new Refusal(kind === "recovery" ? "wrong-secret" : "damaged", "no such slot");
  const { kdf, iterations, salt, key, checksum } = slot;
  if (kdf !== KDF) throw new Refusal("newer", "kdf");
  if (!Number.isInteger(iterations) || iterations < 1) throw new Refusal("damaged", "iterations");
  if (iterations > MAX_ITERATIONS) throw new Refusal("limit", "iterations");
  const vaultKey = orNull(() => {
    const cipher = createDecipheriv("id-aes256-wrap", wrappingKey(slot, secret), KEY_WRAP_IV);
    return Buffer.concat([cipher.update(bytesOf(key)), cipher.final()]);
  });
  if (vaultKey?.length === 32) return vaultKey;
  const isIntact = checksum === sha256(`${iterations}:${salt}:${key}`);
  throw new Refusal(isIntact ? "wrong-secret" : "damaged", "the key does not unwrap");
}

/** Gives the plaintext with its padding. */
export function decrypt(key, { iv, data }, additionalData) {
  const bytes = bytesOf(data);
  const cipher = createDecipheriv("aes-256-gcm", key, bytesOf(iv), { authTagLength: TAG_BYTES });
  cipher.setAAD(Buffer.from(additionalData)).setAuthTag(bytes.subarray(-TAG_BYTES));
  return Buffer.concat([cipher.update(bytes.subarray(0, -TAG_BYTES)), cipher.final()]);
}

const openBox = (key, box, additionalData) => orNull(() => JSON.parse(decrypt(key, box, additionalData)));

/** In a list, JSON.stringify writes a missing value as null, which is what the digest asks for. */
export function digest({ id, revision, slots, entries }) {
  const slotRows = slots.map((slot) => [slot?.kind, slot?.kdf, slot?.iterations, slot?.salt, slot?.key]);
  return sha256(JSON.stringify([id, revision, slotRows, entries.map((box) => [box?.id, box?.iv])]));
}

const isField = (field) => isText(field?.name) && isText(field.value) && typeof field.hidden === "boolean";

const isVersion = (version) =>
  Number.isFinite(version?.at) &&
  [version.title, version.username, version.password, version.notes, version.totp].every(isText) &&
  isListOf(version.urls, isText) &&
  isListOf(version.tags, isText) &&
  typeof version.favourite === "boolean" &&
  isListOf(version.fields, isField);

const isEntry = (entry) =>
  [entry.createdAt, entry.trashedAt, entry.restoredAt].every(Number.isFinite) &&
  isListOf(entry.versions, isVersion) &&
  entry.versions.length > 0;

export const isTrashed = ({ trashedAt, restoredAt, versions }) =>
  trashedAt > restoredAt && trashedAt > versions[0].at;

/** Opens a file, as bytes or text, with `{ passphrase }` or `{ recoveryKey }`, or throws a Refusal. */
export function readVault(file, { passphrase, recoveryKey }) {
  const record = parseRecord(Buffer.from(file));
  const kind = passphrase === undefined ? "recovery" : "passphrase";
  const key = unwrap(
    record.slots.find((slot) => slot?.kind === kind),
    passphrase ?? recoveryKey,
    kind,
  );
  const seal = openBox(key, record.seal, `SecurePass/2/seal/${record.id}`);
  if (!seal) throw new Refusal("tampered", "the seal does not decrypt");
  if (seal.digest !== digest(record)) throw new Refusal("tampered", "the digest differs");
  const entries = record.entries.flatMap((box) => {
    const entry = openBox(key, box, `SecurePass/2/entry/${record.id}/${box?.id}`);
    return entry && isEntry(entry) ? [{ ...entry, id: box.id }] : [];
  });
  const { settings, deleted, drafts } = seal;
  return { settings, deleted, drafts, entries, damaged: record.entries.length - entries.length };
}
