import { eachInTurns } from "../base/batches.ts";
import { tally } from "../base/groups.ts";
import { asObject, parseJson } from "../base/json.ts";
import { Problem, toProblem } from "../base/problem.ts";
import { type Bytes, toHex } from "../crypto/bytes.ts";
import { checkSize } from "../vault/entries/limits.ts";
import type { Incoming } from "../vault/entries/matching.ts";
import { parseRecordFile } from "../vault/format/file.ts";
import { type AnyRecord, checkRecord, damagedRecord, isNoVault } from "../vault/format/record.ts";
import { ATTACHMENTS, addItems } from "./accounting.ts";
import { checkJson, quoteLongNumbers } from "./containers/json.ts";
import { openKdbx } from "./containers/kdbx.ts";
import { decodeText, foreignFile, lineAt, NOT_ASCII } from "./containers/text.ts";
import { listZip, type Member } from "./containers/zip.ts";
import { MANAGERS } from "./managers/all.ts";
import { readKeePassTree } from "./managers/keepass.ts";
import { hasSecrets, type Reading, type ReadOptions } from "./reading.ts";
import { readUnknownJson } from "./tables/json-table.ts";
import { readCsv } from "./tables/read-csv.ts";

// biome-ignore lint/suspicious/noConfusingVoidType: the other managers' readers return nothing
type Found = AnyRecord | void;

const PGP = "This export is encrypted with PGP. Export it again without encryption.";
const SPREADSHEET = "This is a spreadsheet (.xlsx, .xls or .ods). Open it, and save it as CSV UTF-8.";

const REFUSALS: [RegExp, string][] = [
  [/^-----BEGIN PGP/, PGP],
  [
    /^\*\*\*5642bee8-|^\{.*"(secureContents|typeName)".*\}\s*\n\*\*\*/m,
    "This is 1Password's old 1PIF format. Export 1PUX or CSV instead.",
  ],
  [
    /^\{(?=.*"kdfParams")(?=.*"encryptedData")/s,
    "This Ente Auth export is encrypted. In Ente Auth, export it again as plain text.",
  ],
  [/^\{[^[]*"browser_name"/, "This is Safari's history or cards. Choose the export's file of passwords."],
  [/^<\?xml(?![\s\S]*<(html|KeePassFile))/, "This XML is not KeePass 2's. Export CSV instead."],
];

const newReading = (options: ReadOptions, parts = { count: 0 }): Reading => ({
  parts,
  format: "",
  entries: [],
  incomplete: new Set(),
  leftOut: new Map(),
  warnings: new Map(),
  options,
});

function readOwnRecord(value: unknown): AnyRecord {
  const record = checkRecord(value);
  if (isNoVault(record))
    throw new Problem(
      "refused",
      "This backup holds no entries, so there is nothing to restore. Create a new vault instead.",
    );
  return record;
}

function parseExport(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const oneToALine = parseJson(`[${text.replace(/\}\r?\n\{/g, "},{")}]`);
    if (oneToALine) return oneToALine;
    if (/"SecurePass"|"slots"/.test(text.slice(0, 1000))) throw damagedRecord();
    // The engine's message may quote the file, so only a position is taken from it.
    const [, position, line] = /at position (\d+)|at line (\d+)/.exec((error as Error).message) ?? [];
    const where = position || line ? ` at line ${line ?? lineAt(text, Number(position))}` : "";
    throw new Problem("damaged", `This JSON file is broken or cut short${where}. Export it again.`);
  }
}

async function readJson(reading: Reading, text: string): Promise<Found> {
  const value = parseExport(quoteLongNumbers(checkJson(text, reading.parts)));
  const file = asObject(value);
  if (file.app === "SecurePass" || file.slots || (file.salt && file.entries)) return readOwnRecord(file);
  const { name, json } = MANAGERS.find(({ json }) => json?.recognises(file)) ?? {};
  if (!json) return readUnknownJson(reading, value);
  const plain = (await json.open?.(file, reading)) ?? file;
  reading.format = `${name} JSON`;
  await addItems(reading, json.items(plain, reading), json, plain);
}

/** Only the data block is looked at. None of the file's code or markup is parsed or run. */
function readPortable(text: string): AnyRecord {
  const data = /<script[^<>]* id="portable-vault"[^<>]*>([^<]*)/.exec(text)?.[1];
  if (data === undefined) throw foreignFile();
  if (!data.trim())
    throw new Problem(
      "foreign",
      "This is the SecurePass page with no vault in it. Choose a backup or a portable vault.",
    );
  return readOwnRecord(parseJson(data));
}

async function readText(reading: Reading, bytes: Bytes): Promise<Found> {
  const text = decodeText(bytes, reading);
  const start = text.trimStart().slice(0, 5000);
  if (!start) throw new Problem("foreign", "This file is empty. Export it again.");
  const refusal = REFUSALS.find(([pattern]) => pattern.test(start));
  if (refusal) throw new Problem("foreign", refusal[1]);
  const format = MANAGERS.find((manager) => manager.text?.start.test(start))?.text;
  if (format) return format.read(reading, text);
  if (/^(\{\s*("|\}|$)|\[\s*[[{\]])/.test(start)) return readJson(reading, text);
  if (/^<[!?a-z]/i.test(start)) return readPortable(text);
  if (/^(%PDF|[^\n]*\0)/.test(start)) throw foreignFile();
  return readCsv(reading, text);
}

async function findExports(members: Member[], options: ReadOptions): Promise<Member[]> {
  const exports = [];
  const parts = { count: 0 };
  let failure: unknown;
  for (const member of members) {
    const trial = newReading({ ...options, roles: undefined, hasHeader: undefined }, parts);
    try {
      await readText(trial, await member.read());
      const isStray = trial.format === "JSON" && !hasSecrets(trial);
      if (trial.format && !trial.table?.needsRoles && !isStray) exports.push(member);
    } catch (error) {
      if (/limit|passphrase/.test(toProblem(error).cause)) throw error;
      failure ??= error;
    }
  }
  if (exports.length > 0) return exports;
  throw (
    failure ?? new Problem("foreign", "This zip holds no export that we know. Unzip it and choose each file.")
  );
}

async function readWhole(reading: Reading, file: Blob, magic: string): Promise<Found> {
  checkSize(file.size);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const backup = await parseRecordFile(bytes);
  if (backup) return readOwnRecord(backup);
  if (magic !== "03d9a29a") return readText(reading, bytes);
  reading.format = "KeePass database";
  return readKeePassTree(reading, await openKdbx(bytes, reading.options));
}

async function readZip(reading: Reading, zip: Blob): Promise<Found> {
  const members = await listZip(zip);
  const named = (pattern: RegExp): Member[] =>
    members.filter(({ name, size }) => size > 0 && pattern.test(name));
  if (members.some(({ name }) => /^xl\/|^content\.xml$/.test(name)))
    throw new Problem("foreign", SPREADSHEET);
  if (named(/data\.pgp$/).length > 0) throw new Problem("foreign", PGP);
  const attachments = new Set(members.length > 1 ? named(/(^|\/)(attachments|files|documents)\//) : []);
  const texts = named(/\.(data|json|csv|tsv|txt|xml|1pif|2fas)$/i).filter(
    (member) => !attachments.has(member),
  );
  checkSize(texts.reduce((sum, { size }) => sum + size, 0));
  const exports = texts.length === 1 ? texts : await findExports(texts, reading.options);
  const others = named(/^(?!.*export\.attributes$)/s).length - exports.length - attachments.size;
  tally(reading.leftOut, ATTACHMENTS, attachments.size);
  tally(
    reading.leftOut,
    "Other files in the zip (#): we read no logins in them. Unzip it to try each.",
    others,
  );
  for (const member of exports) {
    const record = await readText(reading, await member.read());
    if (record && exports.length === 1) return record;
    if (exports.length > 1) reading.table = undefined;
  }
  markOwners(reading, attachments);
}

/** Bitwarden keeps an item's attachments in a folder that has its id, or in older zips its name. */
function markOwners({ entries, incomplete }: Reading, attachments: Set<Member>): void {
  if (attachments.size === 0) return;
  const folders = new Set([...attachments].map(({ name }) => name.split("/").at(-2)));
  for (const entry of entries) {
    const { source, title } = entry.versions[0];
    if (folders.has(source.replace("bitwarden:", "")) || folders.has(title)) incomplete.add(entry);
  }
}

/** An id that two of a file's entries have tells neither. */
async function dropSharedIds({ entries }: Reading): Promise<void> {
  const owners = new Map<string, Incoming>();
  await eachInTurns(entries, (entry) => {
    const id = entry.uuid ?? entry.versions[0].source;
    const first = owners.get(id);
    if (id && !first) owners.set(id, entry);
    for (const sharer of first ? [first, entry] : []) {
      delete sharer.uuid;
      for (const version of sharer.versions) version.source = "";
    }
  });
}

/** The first sample may be a password. */
function chooseSample({ encoding, entries }: Reading): void {
  if (!encoding) return;
  const shown = entries.flatMap(({ versions: [{ title, username, tags }] }) => [title, username, ...tags]);
  const sample = shown.find((text) => NOT_ASCII.test(text));
  if (sample) Object.assign(encoding, { sample: sample.slice(0, 60), isSecret: false });
}

/** Joins the files that hold links of Google Authenticator's export into one, which comes first. */
export async function gatherParts(files: Blob[]): Promise<Blob[]> {
  const starts = await Promise.all(files.map((file) => file.slice(0, 100).text()));
  const parts = files.filter((_, index) => /^\s*otpauth-migration:/i.test(starts[index] ?? ""));
  if (parts.length < 2) return files;
  const name = parts.map((part) => (part as File).name).join(", ");
  const joined = new File(
    parts.flatMap((part) => [part, "\n"]),
    name,
  );
  return [joined, ...files.filter((file) => !parts.includes(file))];
}

/** Reads any file that Import takes: one of our own records, or another manager's entries. Throws a Problem. */
export async function readFile(file: Blob, options: ReadOptions): Promise<{ record: AnyRecord } | Reading> {
  const reading = newReading(options);
  const magic = toHex(new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  if (magic === "d0cf11e0") throw new Problem("foreign", SPREADSHEET);
  const read = magic === "504b0304" ? readZip(reading, file) : readWhole(reading, file, magic);
  const record = await read.catch((error) => {
    // In the wrong encoding, half of a letter can pass for a backslash.
    if (!reading.encoding || !/JSON file is broken/.test(toProblem(error).message)) throw error;
    reading.format = "JSON";
    tally(
      reading.leftOut,
      "All of it: it cannot be read in this encoding. Choose another, or export it again.",
    );
  });
  if (record) return { record };
  await dropSharedIds(reading);
  chooseSample(reading);
  if (!hasSecrets(reading) && !reading.table?.needsRoles) {
    tally(
      reading.warnings,
      "No password or one-time code was found. Keep this file, and check that it is the right one.",
    );
  }
  return reading;
}
