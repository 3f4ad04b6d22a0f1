// The files in a linked folder. A name only says whether a file is worth opening; what it is, its content says.
import { parseJson } from "../base/json.ts";
import { Problem, toProblem } from "../base/problem.ts";
import type { Sealed } from "../base/sealed.ts";
import { type Folder, fileIn, fileNames, hasPermission, removeFile, replaceFile } from "../doors/folder.ts";
import { withLock } from "../doors/tabs.ts";
import { MAX_FILE_BYTES } from "../vault/entries/limits.ts";
import { FILE_START, parseRecordFile } from "../vault/format/file.ts";
import { type Header, headerOf } from "../vault/format/header.ts";
import { checkRecord, damagedRecord, type KeyedRecord } from "../vault/format/record.ts";

export { askPermission, type Folder } from "../doors/folder.ts";

/** Why a file has no header, or could not be merged whole. */
export type Fault = "foreign" | "empty" | "damaged" | "newer" | "oversized" | "notDownloaded";

/** A file as it was when the folder was listed. */
export interface FolderFile {
  name: string;
  changedAt: number;
  /** Its size, its date and, as some disks keep dates coarsely, its start, which holds the time of writing. */
  etag: string;
  header?: Header;
  fault?: Fault;
}

const START_BYTES = 200;

const needsPermission = (): Problem =>
  new Problem("permission", "The browser needs your permission for the folder. Allow it, or link it again.");

const DISK_FAULTS: Record<string, string> = {
  NotFoundError: "The folder is missing. Plug its disk in, or link it again.",
  QuotaExceededError: "The folder's disk is full. Free some space on it.",
};

/** Turns an error of the folder into a message for the user. */
export function folderProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const { name } = error as Error;
  if (name === "NotAllowedError") return needsPermission();
  const otherwise = "The folder cannot be written. Check that its disk is not full or read-only.";
  return new Problem("storage", DISK_FAULTS[name] ?? otherwise);
}

/** Whether the name is one that we give to a device's file or a backup, or a sync program to a copy of one. */
export const isOurName = (name: string): boolean =>
  /securepass/i.test(name) && /\.(json|txt)\b/i.test(name) && !/\.(zip|gz|7z)$/i.test(name);

/**
 * Whether a file of this name may hold a vault. No other is opened, since reading one byte makes a cloud
 * download a whole file. Browsers and sync programs write under the excluded names, and then rename.
 */
export const mayBeOurs = (name: string): boolean =>
  !/^[.~]|\.(crswap|tmp)$/.test(name) && (isOurName(name) || /\.json$/i.test(name));

/** iCloud puts `.name.icloud` in the place of a file that it has not downloaded. Gives that name, or "". */
export function notDownloadedName(name: string): string {
  const real = /^\.(.+)\.icloud$/.exec(name)?.[1] ?? "";
  return isOurName(real) ? real : "";
}

/** Reads a file that holds a record of version 2 or later, and otherwise throws a Problem. */
export async function readRecord(file: Blob): Promise<KeyedRecord> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const record = checkRecord((await parseRecordFile(bytes)) ?? parseJson(new TextDecoder().decode(bytes)));
  if (record.version === 1) throw damagedRecord();
  return record;
}

/** Gives null if the file is not a whole record, as when a sync program is replacing it just now. */
export const readRecordFile = (folder: Folder, name: string): Promise<KeyedRecord | null> =>
  fileIn(folder, name)
    .then(readRecord)
    .catch(() => null);

/** Tells what a file is from its start and, if that is ours, from all of it. */
export async function identify(file: Blob, start: string): Promise<Pick<FolderFile, "header" | "fault">> {
  if (file.size === 0) return { fault: "empty" };
  if (FILE_START.startsWith(start)) return { fault: "damaged" };
  if (!/"app": ?"SecurePass"/.test(start)) return { fault: "foreign" };
  if (file.size > MAX_FILE_BYTES) return { fault: "oversized" };
  try {
    return { header: headerOf(await readRecord(file)) };
  } catch (error) {
    // The file changed while it was being read, so the next listing looks again.
    if (!(error instanceof Problem)) throw error;
    return { fault: toProblem(error).cause === "newer" ? "newer" : "damaged" };
  }
}

/** Gives the first bytes of a file, as text. */
export const startOf = (file: Blob): Promise<string> => file.slice(0, START_BYTES).text();

async function inspect(folder: Folder, name: string, known?: FolderFile): Promise<FolderFile> {
  const file = await fileIn(folder, name);
  const sizeAndDate = `${file.size} ${file.lastModified} `;
  // Someone else's file is not read again until it changes, and one too large for a vault is not read at all.
  if (!isOurName(name) && known?.fault === "foreign" && known.etag.startsWith(sizeAndDate)) return known;
  const listed = { name, changedAt: file.lastModified, etag: sizeAndDate };
  if (!isOurName(name) && file.size > MAX_FILE_BYTES) return { ...listed, fault: "foreign" };
  const start = await startOf(file);
  const etag = sizeAndDate + start;
  return etag === known?.etag ? known : { ...listed, etag, ...(await identify(file, start)) };
}

/** Lists the files that may be ours. One that is as it was in `before` is not parsed again, and is the same object. */
export async function listFiles(folder: Folder, before: FolderFile[] = []): Promise<FolderFile[]> {
  if (!(await hasPermission(folder))) throw needsPermission();
  const known = new Map(before.map((file) => [file.name, file]));
  const unread = (name: string, fault: Fault): FolderFile => ({ name, changedAt: NaN, etag: "", fault });
  const names = await fileNames(folder);
  const files = names
    .map(notDownloadedName)
    .filter((name) => name && !names.includes(name))
    .map((name) => unread(name, "notDownloaded"));
  for (const name of names.filter(mayBeOurs))
    files.push(await inspect(folder, name, known.get(name)).catch(() => unread(name, "empty")));
  return files.sort((a, b) => a.name.localeCompare(b.name));
}

async function holdsExactly(file: Blob, parts: string[]): Promise<boolean> {
  let start = 0;
  for (const part of parts) {
    const end = start + new Blob([part]).size;
    if ((await file.slice(start, end).text()) !== part) return false;
    start = end;
  }
  return start === file.size;
}

/** Writes a file, and resolves once its text has been read back. */
export async function writeFile(folder: Folder, name: string, parts: Sealed<string[]>): Promise<void> {
  await replaceFile(folder, name, parts);
  if (!(await holdsExactly(await fileIn(folder, name), parts))) {
    throw new Problem("storage", "The folder's file did not read back as it was written. Check its disk.");
  }
  // A crash leaves the browser's swap file of our own file, which may open with an old passphrase.
  for (const other of await fileNames(folder)) {
    if (other.startsWith(name) && other.endsWith(".crswap")) await removeFile(folder, other).catch(() => {});
  }
}

/** Gives a copy of a file in memory, which stays readable whatever a sync program does to the original. */
export const copyOfFile = async (folder: Folder, name: string): Promise<File> =>
  new File([await (await fileIn(folder, name)).arrayBuffer()], name);

/** Deletes a file for good. */
export const deleteFile = (folder: Folder, name: string): Promise<void> => removeFile(folder, name);

/** Runs `work` in one tab at a time, as the tabs share this device's file and its link. */
export const inTurnAt = <T>(place: string, work: () => Promise<T>): Promise<T> =>
  withLock(`securepass/${place}`, {}, work);
