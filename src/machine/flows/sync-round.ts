// One look at the linked folder: merge the other devices' files, then write our own if it is behind.
import { asObject } from "../../base/json.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { randomId } from "../../crypto/random.ts";
import {
  type FolderFile,
  type Header,
  headerOf,
  listFiles,
  readRecordFile,
  writeFile,
} from "../../storage/folder.ts";
import { type Link, writeNotes } from "../../storage/store.ts";
import {
  asKeyedRecord,
  backupText,
  isLaterKey,
  type KeyedRecord,
  type KeyName,
} from "../../vault/format/record.ts";
import type { Services } from "../vault/types.ts";
import type { Surroundings } from "./surroundings.ts";

/** What the rounds since the last unlock have learnt. */
export interface Seen {
  files: FolderFile[];
  /** The files that were merged, and the IVs of their entries. */
  merged: Set<FolderFile | string>;
}

export interface ListedFile extends FolderFile {
  /** "own", "merged", "oldKey", "newKey", or its fault. */
  role: string;
}

export interface Round {
  /** Our vault's files, and those that may be. */
  files: ListedFile[];
  problem?: Problem;
  /** The mark of the record that our file was seen to hold. */
  mark: string;
  /** Whether the other devices' files were merged too, which takes an open vault. */
  hasMerged: boolean;
}

export const newFileName = ({ device }: Services): string =>
  `securepass-${device}-${randomId().slice(0, 6)}.json`;

/** The files of one vault, those with the latest key and then the newest first. */
export function filesOf(files: FolderFile[], vaultId: string): FolderFile[] {
  const keyOf = (file: FolderFile): KeyName => file.header?.key as KeyName;
  const byKey = (a: FolderFile, b: FolderFile): number =>
    Number(isLaterKey(keyOf(b), keyOf(a))) - Number(isLaterKey(keyOf(a), keyOf(b)));
  return files
    .filter(({ header }) => header?.vaultId === vaultId)
    .sort((a, b) => byKey(a, b) || b.changedAt - a.changedAt);
}

async function mergeFile(
  { request }: Surroundings,
  link: Link,
  file: FolderFile,
  { merged }: Seen,
): Promise<void> {
  const record = await readRecordFile(link.folder, file.name).catch(() => null);
  // If it has changed since it was listed, the next round finds it.
  if (!record || headerOf(record).sealIv !== file.header?.sealIv) return;
  try {
    const damaged = await request({ kind: "absorb", record, merged: merged as Set<string> });
    if (damaged) file.fault = "damaged";
    else for (const box of record.entries) merged.add(asObject(box).iv as string);
  } catch (error) {
    if (toProblem(error).cause !== "seal") throw error;
    file.fault = "damaged";
  }
  merged.add(file);
}

/** If our file holds anything that we did not write, as after a profile was cloned, we take a new name. */
async function publish(
  services: Services,
  link: Link,
  own: FolderFile | undefined,
  record: KeyedRecord,
): Promise<string> {
  const oldSeal = own?.header?.sealIv ?? "";
  const isOurs = !own || own.fault === "empty" || link.seals.includes(oldSeal);
  const fileName = isOurs ? link.fileName : newFileName(services);
  const seals = [oldSeal, headerOf(record).sealIv].filter(Boolean);
  if (!isOurs || !seals.every((seal) => link.seals.includes(seal))) {
    await writeNotes(services.store, link.vaultId, { link: { ...link, fileName, seals } });
  }
  await writeFile(link.folder, fileName, await backupText(record, services.now()));
  return fileName;
}

function withRoles(files: FolderFile[], { vaultId, key }: Header, fileName: string): ListedFile[] {
  function roleOf({ name, header, fault }: FolderFile): string {
    if (!header)
      return fault === "foreign" || (fault === "empty" && !name.includes("securepass")) ? "" : (fault ?? "");
    if (header.vaultId !== vaultId) return "";
    if (header.key.id !== key.id) return isLaterKey(header.key, key) ? "newKey" : "oldKey";
    return fault ?? (name === fileName ? "own" : "merged");
  }
  return files.map((file) => ({ ...file, role: roleOf(file) })).filter(({ role }) => role);
}

export async function syncRound(around: Surroundings, seen: Seen): Promise<Round | null> {
  const { services, vault } = around;
  let stored = await services.store.read();
  const before = asKeyedRecord(stored.record);
  const { link } = stored;
  if (!before || link?.vaultId !== before.id) return null;
  seen.files = await listFiles(link.folder, seen.files);
  const { key } = headerOf(before);
  const ours = filesOf(seen.files, before.id);
  const canMerge = vault()?.record.key.id === key.id;
  const unmerged = () => ours.filter((file) => file.header?.key.id === key.id && !seen.merged.has(file));
  for (const file of canMerge ? unmerged() : []) await mergeFile(around, link, file, seen);

  stored = await services.store.read();
  const record = asKeyedRecord(stored.record);
  if (record?.id !== link.vaultId || stored.link?.fileName !== link.fileName) return null;
  const header = headerOf(record);
  const round = { mark: header.mark, hasMerged: canMerge && unmerged().length === 0 };
  if (ours[0]?.header && isLaterKey(ours[0].header.key, header.key)) {
    const problem = new Problem(
      "passphrase",
      "The passphrase or recovery key was changed on another device.",
    );
    return { ...round, problem, files: withRoles(seen.files, header, link.fileName) };
  }
  const own = seen.files.find(({ name }) => name === link.fileName);
  const isCurrent = own?.header?.mark === header.mark && !own.fault && link.seals.includes(own.header.sealIv);
  if (isCurrent) return { ...round, files: withRoles(seen.files, header, link.fileName) };
  const fileName = await publish(services, link, own, record);
  seen.files = await listFiles(link.folder, seen.files);
  const written = seen.files.find(({ name }) => name === fileName);
  if (written?.header?.sealIv === header.sealIv) seen.merged.add(written);
  return { ...round, files: withRoles(seen.files, header, fileName) };
}
