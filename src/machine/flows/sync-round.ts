// One look at the linked folder: merge the other devices' files, then write our own if it is behind.
import { asObject } from "../../base/json.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { randomId } from "../../crypto/random.ts";
import { type FolderFile, headerOf, listFiles, readRecordFile, writeFile } from "../../storage/folder.ts";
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

export interface Round {
  files: FolderFile[];
  /** The mark of the record that our file was seen to hold. */
  mark: string;
  fileName: string;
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
  await writeNotes(services.store, link.vaultId, {
    link: { ...link, fileName, seals: [oldSeal, headerOf(record).sealIv].filter(Boolean) },
  });
  await writeFile(link.folder, fileName, await backupText(record, services.now()));
  return fileName;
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
  const hasMerged = vault()?.record.key.id === key.id;
  const unmerged = ours.filter(
    (file) => hasMerged && file.header?.key.id === key.id && !seen.merged.has(file),
  );
  for (const file of unmerged) await mergeFile(around, link, file, seen);
  if (ours[0]?.header && isLaterKey(ours[0].header.key, key)) {
    throw new Problem(
      "passphrase",
      "The passphrase or recovery key was changed on another device. Enter the passphrase that it has now, to go on.",
    );
  }

  if (unmerged.length > 0) stored = await services.store.read();
  const record = asKeyedRecord(stored.record);
  if (record?.id !== link.vaultId || stored.link?.fileName !== link.fileName) return null;
  const { mark } = headerOf(record);
  const own = seen.files.find(({ name }) => name === link.fileName);
  const isCurrent = own?.header?.mark === mark && !own.fault && link.seals.includes(own.header.sealIv);
  if (isCurrent) return { files: seen.files, mark, fileName: link.fileName, hasMerged };
  const fileName = await publish(services, link, own, record);
  seen.files = await listFiles(link.folder, seen.files);
  const written = seen.files.find(({ name }) => name === fileName);
  if (written?.header?.sealIv === headerOf(record).sealIv) seen.merged.add(written);
  return { files: seen.files, mark, fileName, hasMerged };
}
