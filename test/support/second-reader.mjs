// Reads backups and portable vaults of versions 2 and 3. It follows docs/format.md alone and shares no code
// with the page, so that it fails when the two drift apart.
import { execFileSync } from "node:child_process";
import { createDecipheriv, createHash, pbkdf2Sync } from "node:crypto";
import { fileURLToPath } from "node:url";
import { isOldEntry, isWrites, showEntry } from "./second-reader-entries.mjs";

export { isTrashed } from "./second-reader-entries.mjs";

const LIMITS = new Map([
  ["PBKDF2-SHA-256", { iterations: 20_000_000 }],
  ["Argon2id", { iterations: 100, memory: 1_048_576, parallelism: 64 }],
]);
const MAX_BYTES = 100_000_000;
const MAX_BOXES = 500_000;
const GROUP_SIZE = 256;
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

function orNull(attempt) {
  try {
    return attempt();
  } catch {
    return null;
  }
}

function decode(bytes) {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

function parseRecord(bytes) {
  if (bytes.length > MAX_BYTES) throw new Refusal("limit", "file size");
  const text = decode(bytes);
  const record = orNull(() => JSON.parse(PORTABLE.exec(text)?.[1] ?? text));
  if (!record) throw new Refusal("damaged", "not JSON");
  const { version, id, revision, key, slots, entries } = record;
  if (typeof version === "number" && version > 3) throw new Refusal("newer", "version");
  if (version !== 2 && version !== 3) throw new Refusal("damaged", "version");
  if (!(isText(id) && Number.isInteger(revision) && Array.isArray(slots) && Array.isArray(entries)))
    throw new Refusal("damaged", "members of the record");
  if (version === 3 && !(isText(key?.id) && [key.generation, key.wrapping].every(Number.isInteger)))
    throw new Refusal("damaged", "the key's name");
  if (entries.length > MAX_BOXES) throw new Refusal("limit", "entries");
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
}

export function unwrap(slot, secret, kind) {
  if (!slot) throw new Refusal(kind === "recovery" ? "wrong-secret" : "damaged", "no such slot");
  checkCosts(slot);
  const { kdf, iterations, salt, key, memory, parallelism, checksum } = slot;
  const wrapper = wrappingKey(slot, secret);
  const vaultKey = orNull(() => {
    const cipher = createDecipheriv("id-aes256-wrap", wrapper, KEY_WRAP_IV);
    return Buffer.concat([cipher.update(bytesOf(key)), cipher.final()]);
  });
  if (vaultKey?.length === 32) return vaultKey;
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

/** In a list, JSON.stringify writes a missing value as null, which is what the digest asks for. */
export function digest({ version, id, revision, key, slots, undo, entries }) {
  const hash = (list) => sha256(JSON.stringify(list));
  const rowsOf = (items, names) => items.map((item) => names.split(" ").map((name) => item?.[name]));
  const boxes = rowsOf(entries, "id iv");
  if (version === 2) return hash([id, revision, rowsOf(slots, "kind kdf iterations salt key"), boxes]);
  const groups = [];
  for (let start = 0; start < boxes.length; start += GROUP_SIZE)
    groups.push(hash(boxes.slice(start, start + GROUP_SIZE)));
  const slotRows = rowsOf(slots, "kind kdf iterations salt key memory parallelism");
  return hash([id, revision, [key.id, key.generation, key.wrapping], slotRows, undo?.iv, groups]);
}

/**
 * Opens a file, as bytes or text, with `{ passphrase }` or `{ recoveryKey }`, or throws a Refusal. In
 * version 3, each entry also has `content`, `trashed` and `conflicts`, and `deleted` lists ids.
 */
export function readVault(file, { passphrase, recoveryKey }) {
  const record = parseRecord(Buffer.from(file));
  const kind = passphrase === undefined ? "recovery" : "passphrase";
  const slot = record.slots.find((item) => item?.kind === kind);
  const key = unwrap(slot, passphrase ?? recoveryKey, kind);
  const open = (box, part, more = "") =>
    orNull(() => JSON.parse(decrypt(key, box, `SecurePass/${record.version}/${part}/${record.id}${more}`)));
  const seal = open(record.seal, "seal");
  if (!seal) throw new Refusal("tampered", "the seal does not decrypt");
  if (seal.digest !== digest(record)) throw new Refusal("tampered", "the digest differs");
  const isEntry = record.version === 2 ? isOldEntry : isWrites;
  const opened = record.entries.flatMap((box) => {
    const entry = open(box, "entry", `/${box?.id}`);
    return entry && isEntry(entry) ? [{ ...entry, id: box.id }] : [];
  });
  const { settings, drafts, recent } = seal;
  const damaged = record.entries.length - opened.length;
  if (record.version === 2) return { settings, deleted: seal.deleted, drafts, entries: opened, damaged };
  const entries = opened.filter(({ saves }) => saves.length > 0).map(showEntry);
  const deleted = opened.filter(({ saves }) => saves.length === 0).map(({ id }) => id);
  return { settings, deleted, drafts, recent, undo: open(record.undo, "undo"), entries, damaged };
}
