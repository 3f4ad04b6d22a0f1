import { asObject, isObject, parseJson } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { type Bytes, toHex } from "../crypto/bytes.ts";
import { checkSize } from "../vault/entries/limits.ts";
import { type AnyRecord, checkRecord, damagedRecord, isNoVault } from "../vault/format/record.ts";
import { decodeText, foreignFile, lineAt } from "./containers/text.ts";
import { listZip } from "./containers/zip.ts";
import { readBitwarden } from "./managers/bitwarden.ts";
import { readKeePass } from "./managers/keepass.ts";
import { readOnePassword } from "./managers/onepassword.ts";
import { readProton } from "./managers/proton.ts";
import { type Reading, type ReadOptions, tally, tallyAttachments } from "./reading.ts";
import { readCsv } from "./tables/read-table.ts";

/** One of our own records, or nothing if the file's entries went into the reading. */
// biome-ignore lint/suspicious/noConfusingVoidType: the other managers' readers return nothing
type Found = AnyRecord | void;

const CANNOT_OPEN = {
  kdbx: "This is a KeePass database (.kdbx), which a browser cannot open. In KeePass or KeePassXC, export it as XML.",
  pgp: "This Proton Pass export is encrypted with PGP. Export it again as a zip or JSON, without encryption.",
  spreadsheet: "This is a spreadsheet (.xlsx, .xls or .ods). Open it, and save it as CSV UTF-8.",
};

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
    if (/"SecurePass"|"slots"/.test(text.slice(0, 1000))) throw damagedRecord();
    // The engine's message may quote the file, so only a position is taken from it.
    const [, position, line] = /at position (\d+)|at line (\d+)/.exec((error as Error).message) ?? [];
    const where = position || line ? ` at line ${line ?? lineAt(text, Number(position))}` : "";
    throw new Problem("damaged", `This JSON file is broken or cut short${where}. Export it again.`);
  }
}

async function readJson(reading: Reading, text: string): Promise<Found> {
  const file = asObject(parseExport(text));
  if (file.app === "SecurePass" || file.slots || (file.salt && file.entries)) return readOwnRecord(file);
  if (Array.isArray(file.accounts)) return readOnePassword(reading, file);
  if (isObject(file.vaults)) return readProton(reading, file);
  if (file.encKeyValidation_DO_NOT_EDIT) return readBitwarden(reading, file);
  if (
    Array.isArray(file.items) &&
    ("encrypted" in file || file.folders || file.collections || asObject(file.items[0]).type)
  ) {
    return readBitwarden(reading, file);
  }
  throw foreignFile();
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
  const text = decodeText(bytes, reading.warnings);
  const start = text.trimStart().slice(0, 1000);
  if (!start) throw new Problem("foreign", "This file is empty. Export it again.");
  if (start.startsWith("-----BEGIN PGP")) throw new Problem("foreign", CANNOT_OPEN.pgp);
  if (/^(\{\s*("|\}|$)|\[\s*[[{\]])/.test(start)) return readJson(reading, text);
  if (/^</.test(start) && text.includes("<KeePassFile") && !/<html/i.test(start))
    return readKeePass(reading, text);
  if (/^<[!?a-z]/i.test(start)) return readPortable(text);
  if (/^(%PDF|[^\n]*\0)/.test(start)) throw foreignFile();
  return readCsv(reading, text);
}

async function readZip(reading: Reading, zip: Blob): Promise<Found> {
  const members = await listZip(zip);
  const named = (pattern: RegExp): typeof members => members.filter(({ name }) => pattern.test(name));
  if (named(/^xl\/|^content\.xml$/).length > 0) throw new Problem("foreign", CANNOT_OPEN.spreadsheet);
  const attachments = new Set(named(/(^|\/)(attachments|files)\//));
  const data = named(/(^|\/)export\.data$|\.(json|csv|xml|pgp)$/i).filter(
    (member) => !attachments.has(member),
  );
  if (data.some(({ name }) => name.endsWith(".pgp"))) throw new Problem("foreign", CANNOT_OPEN.pgp);
  if (data.length === 0) throw foreignFile();
  checkSize(data.reduce((sum, { size }) => sum + size, 0));
  tallyAttachments(reading, attachments.size);
  const unread = named(/(?<!export\.attributes)$/).length - data.length - attachments.size;
  tally(reading.leftOut, "Other files in the zip (#): they are not exports.", unread);
  for (const member of data) {
    const record = await readText(reading, await member.read());
    if (data.length === 1) return record;
    if (record || reading.table?.needsRoles) {
      throw new Problem(
        "foreign",
        "This zip holds files that must be imported one by one. Unzip it and choose each.",
      );
    }
    reading.table = undefined;
  }
}

/** Tells the format from the content. Gives one of our own records, still sealed, or another manager's entries. */
export async function readFile(file: Blob, options: ReadOptions): Promise<{ record: AnyRecord } | Reading> {
  const reading: Reading = { format: "", entries: [], leftOut: new Map(), warnings: new Map(), options };
  const magic = toHex(new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  if (magic === "03d9a29a") throw new Problem("foreign", CANNOT_OPEN.kdbx);
  if (magic === "d0cf11e0") throw new Problem("foreign", CANNOT_OPEN.spreadsheet);
  const isZip = magic === "504b0304";
  if (!isZip) checkSize(file.size);
  const record = await (isZip
    ? readZip(reading, file)
    : readText(reading, new Uint8Array(await file.arrayBuffer())));
  return record ? { record } : reading;
}
