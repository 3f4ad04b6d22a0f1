// Reads backups and portable vaults of versions 2 to 4. It follows docs/format.md alone and shares no code
// with the page, so that it fails when the two drift apart.
import { isOldEntry, isWrites, showEntry } from "./second-reader-entries.mjs";
import { decrypt, isText, orNull, Refusal, sha256, vaultKeyOf } from "./second-reader-keys.mjs";

export { isTrashed } from "./second-reader-entries.mjs";

const MAX_BYTES = 100_000_000;
const MAX_BOXES = 500_000;
const GROUP_SIZE = 256;
const PORTABLE = /<script type="application\/json" id="portable-vault">([^<]*)/;

function decode(bytes) {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

/** What each version asks of the record's `key` and `device`. */
const HEADER_CHECKS = new Map([
  [2, () => true],
  [3, ({ key }) => isText(key?.id) && [key.generation, key.wrapping].every(Number.isInteger)],
  [
    4,
    ({ key, device }) =>
      [key?.id, device?.id, device?.name].every(isText) &&
      Number.isInteger(key.generation) &&
      Array.isArray(key.earlier),
  ],
]);

function parseRecord(bytes) {
  if (bytes.length > MAX_BYTES) throw new Refusal("limit", "file size");
  const text = decode(bytes);
  const record = orNull(() => JSON.parse(PORTABLE.exec(text)?.[1] ?? text));
  if (!record) throw new Refusal("damaged", "not JSON");
  const { version, id, revision, slots, entries } = record;
  if (typeof version === "number" && version > 4) throw new Refusal("newer", "version");
  if (!HEADER_CHECKS.has(version)) throw new Refusal("damaged", "version");
  if (!(isText(id) && Number.isInteger(revision) && Array.isArray(slots) && Array.isArray(entries)))
    throw new Refusal("damaged", "members of the record");
  if (!HEADER_CHECKS.get(version)(record)) throw new Refusal("damaged", "the key or the device");
  if (entries.length > MAX_BOXES) throw new Refusal("limit", "entries");
  return record;
}

function sorted(value) {
  if (Array.isArray(value)) return value.map(sorted);
  if (typeof value !== "object" || value === null) return value;
  const names = Object.keys(value).sort();
  return { pairs: names.map((name) => [name, sorted(value[name])]) };
}

/** In a list, JSON.stringify writes a missing value as null, which is what the digest asks for. */
export function digest({ version, id, revision, key, device, slots, undo, entries }) {
  const hash = (list) => sha256(JSON.stringify(list));
  const rowsOf = (items, names) => items.map((item) => names.split(" ").map((name) => item?.[name]));
  const boxes = rowsOf(entries, "id iv");
  if (version === 2) return hash([id, revision, rowsOf(slots, "kind kdf iterations salt key"), boxes]);
  const groups = [];
  for (let start = 0; start < boxes.length; start += GROUP_SIZE)
    groups.push(hash(boxes.slice(start, start + GROUP_SIZE)));
  if (version === 4)
    return hash([id, revision, sorted(key), sorted(device), sorted(slots), undo?.iv, groups]);
  const slotRows = rowsOf(slots, "kind kdf iterations salt key memory parallelism");
  return hash([id, revision, [key.id, key.generation, key.wrapping], slotRows, undo?.iv, groups]);
}

/**
 * Opens a file, as bytes or text, with `{ passphrase }` or `{ recoveryKey }`, or throws a Refusal. From
 * version 3 on, each entry also has `content`, `trashed` and `conflicts`, and `deleted` lists ids.
 */
export function readVault(file, secret) {
  const record = parseRecord(Buffer.from(file));
  const key = vaultKeyOf(record, secret);
  function open(box, part, more = "") {
    const version = part === "seal" || part === "local" ? record.version : Math.min(record.version, 3);
    return orNull(() => JSON.parse(decrypt(key, box, `SecurePass/${version}/${part}/${record.id}${more}`)));
  }
  const seal = open(record.seal, "seal");
  if (!seal) throw new Refusal("tampered", "the seal does not decrypt");
  if (seal.digest !== digest(record)) throw new Refusal("tampered", "the digest differs");
  const isEntry = record.version === 2 ? isOldEntry : isWrites;
  const opened = record.entries.flatMap((box) => {
    const entry = open(box, "entry", `/${box?.id}`);
    return entry && isEntry(entry) ? [{ ...entry, id: box.id }] : [];
  });
  const { settings, keyring, devices } = seal;
  const { drafts, recent } = (record.version === 4 && open(record.local?.box, "local")) || seal;
  const damaged = record.entries.length - opened.length;
  if (record.version === 2) return { settings, deleted: seal.deleted, drafts, entries: opened, damaged };
  const entries = opened.filter(({ saves }) => saves.length > 0).map(showEntry);
  const deleted = opened.filter(({ saves }) => saves.length === 0).map(({ id }) => id);
  const undo = open(record.undo, "undo");
  return { settings, keyring, devices, deleted, drafts, recent, undo, entries, damaged };
}
