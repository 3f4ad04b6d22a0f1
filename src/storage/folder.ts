// The files in a linked folder. They are told by what is in them, never by their names.
import { asObject, asText, parseJson } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { markSealed } from "../base/sealed.ts";
import { type Folder, fileIn, fileNames, hasPermission, removeFile, replaceFile } from "../doors/folder.ts";
import { withLock } from "../doors/tabs.ts";
import { MAX_FILE_BYTES } from "../vault/entries/limits.ts";
import {
  checkRecord,
  damagedRecord,
  type KeyedRecord,
  type KeyName,
  keyNameOf,
  vaultName,
} from "../vault/format/record.ts";

export { askPermission, type Folder } from "../doors/folder.ts";

/** What a file's header says. None of it is proven until the file is opened. */
export interface Header {
  vaultId: string;
  vaultName: string;
  key: KeyName;
  /** Equal for two records that hold the same for other devices. */
  mark: string;
  sealIv: string;
}

export interface FolderFile {
  name: string;
  changedAt: number;
  /** Its size and its start, which holds the time of writing. Some disks keep dates too coarsely to tell by. */
  fingerprint: string;
  header?: Header;
  fault?: "foreign" | "empty" | "damaged" | "newer" | "oversized";
}

const needsPermission = (): Problem =>
  new Problem("permission", "The browser needs your permission for the folder. Allow it, or link it again.");

const DISK_FAULTS: Record<string, string> = {
  NotFoundError: "The folder is missing. Plug its disk in, or link it again.",
  QuotaExceededError: "The folder's disk is full. Free some space on it.",
};

export function folderProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const { name } = error as Error;
  if (name === "NotAllowedError") return needsPermission();
  const otherwise = "The folder cannot be written. Check that its disk is not full or read-only.";
  return new Problem("storage", DISK_FAULTS[name] ?? otherwise);
}

export function headerOf(record: KeyedRecord): Header {
  const key = keyNameOf(record);
  const mark = [record.id, key.id, key.wrapping, record.revision].join();
  return {
    vaultId: record.id,
    vaultName: vaultName(record),
    key,
    mark,
    sealIv: asText(asObject(record.seal).iv),
  };
}

function recordIn(text: string): KeyedRecord {
  const record = checkRecord(parseJson(text));
  if (record.version === 1) throw damagedRecord();
  return record;
}

/** Null if a sync program is replacing it just now. */
export const readRecordFile = (folder: Folder, name: string): Promise<KeyedRecord | null> =>
  fileIn(folder, name)
    .then((file) => file.text())
    .then(recordIn)
    .catch(() => null);

async function inspect(folder: Folder, name: string, known?: FolderFile): Promise<FolderFile> {
  const file = await fileIn(folder, name);
  const start = await file.slice(0, 200).text();
  const found = {
    name,
    changedAt: file.lastModified,
    fingerprint: `${file.size} ${file.lastModified} ${start}`,
  };
  if (found.fingerprint === known?.fingerprint) return known;
  if (file.size === 0) return { ...found, fault: "empty" };
  if (!/"app": ?"SecurePass"/.test(start)) return { ...found, fingerprint: "", fault: "foreign" };
  if (file.size > MAX_FILE_BYTES) return { ...found, fault: "oversized" };
  const text = await file.text();
  try {
    return { ...found, header: headerOf(recordIn(text)) };
  } catch (error) {
    return { ...found, fault: (error as Problem).cause === "newer" ? "newer" : "damaged" };
  }
}

/** A file that is as it was in `before` is not read again, and is the same object. */
export async function listFiles(folder: Folder, before: FolderFile[] = []): Promise<FolderFile[]> {
  if (!(await hasPermission(folder))) throw needsPermission();
  const known = new Map(before.map((file) => [file.name, file]));
  const files: FolderFile[] = [];
  for (const name of await fileNames(folder)) {
    // Browsers and sync programs write under such names, and then rename.
    if (/^[.~]|\.(crswap|tmp)$/.test(name)) continue;
    const old = known.get(name);
    const isOthers = old?.fault === "foreign" && !/securepass|\.json/.test(name);
    const unreadable: FolderFile = { name, changedAt: NaN, fingerprint: "", fault: "empty" };
    files.push(isOthers ? old : await inspect(folder, name, old).catch(() => unreadable));
  }
  return files.sort((a, b) => a.name.localeCompare(b.name));
}

/** Resolves once the text has been read back. Until the file is closed, its old text stays whole. */
export async function writeFile(folder: Folder, name: string, parts: string[]): Promise<void> {
  await replaceFile(folder, name, markSealed(parts));
  if ((await (await fileIn(folder, name)).text()) !== parts.join("")) {
    throw new Problem("storage", "The folder's file did not read back as it was written. Check its disk.");
  }
  // A crash leaves the browser's swap file of our own file, which may open with an old passphrase.
  for (const other of await fileNames(folder)) {
    if (other.startsWith(name) && other.endsWith(".crswap")) await removeFile(folder, other).catch(() => {});
  }
}

/** One tab at a time, as they share this device's file and its link. */
export const inTurnAt = <T>(place: string, work: () => Promise<T>): Promise<T> =>
  withLock(`securepass/${place}`, {}, work);
