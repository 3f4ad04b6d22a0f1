// One look at the linked folder: merge the other devices' files, then write our own if it is behind.
import { asObject } from "../../base/json.ts";
import { toProblem } from "../../base/problem.ts";
import { randomId } from "../../crypto/random.ts";
import {
  type FolderFile,
  type Header,
  headerOf,
  inTurnAt,
  listFiles,
  readRecordFile,
  writeFile,
} from "../../storage/folder.ts";
import { type Link, writeNotes } from "../../storage/store.ts";
import { asKeyedRecord, backupText, isLaterKey, type KeyedRecord } from "../../vault/format/record.ts";
import type { Services } from "../vault/types.ts";
import type { Dependencies } from "./dependencies.ts";

export interface Seen {
  files: FolderFile[];
  /** The files that were merged, and the IVs of their entries. */
  merged: Set<FolderFile | string>;
  /** The file that a failed write may have spoilt. */
  spoilt?: string;
}

export interface ListedFile extends FolderFile {
  /** "own", "merged", "waiting", "oldKey", "newKey", or its fault. */
  role: string;
}

export interface Round {
  files: ListedFile[];
  mark: string;
}

export const newFileName = ({ device }: Services): string =>
  `securepass-${device}-${randomId().slice(0, 6)}.json`;

/** The files of one vault that are under its latest key, the newest first. */
export function filesOf(files: FolderFile[], vaultId: string): FolderFile[] {
  const keys = files.flatMap(({ header }) => (header?.vaultId === vaultId ? header.key : []));
  const latest = keys.find((key) => !keys.some((other) => isLaterKey(other, key)));
  return files
    .filter(({ header }) => header?.vaultId === vaultId && header.key.id === latest?.id)
    .sort((a, b) => b.changedAt - a.changedAt);
}

async function mergeFile({ request }: Dependencies, link: Link, file: FolderFile, { merged }: Seen) {
  const record = await readRecordFile(link.folder, file.name);
  // If it has changed since it was listed, the next round finds it.
  if (!record || headerOf(record).sealIv !== file.header?.sealIv) return;
  try {
    const damaged = await request({ kind: "absorb", record, merged: merged as Set<string> });
    if (damaged) file.fault = "damaged";
    else for (const box of record.entries) merged.add(asObject(box).iv as string);
  } catch (error) {
    const { cause } = toProblem(error);
    if (cause !== "seal" && cause !== "limit") throw error;
    file.fault = cause === "seal" ? "damaged" : "oversized";
  }
  merged.add(file);
}

/** Gives our file's name. If that holds what we did not write, as after a profile was cloned, we take a new one. */
async function publish(services: Services, link: Link, record: KeyedRecord, seen: Seen): Promise<string> {
  const { mark, sealIv } = headerOf(record);
  const own = seen.files.find(({ name }) => name === link.fileName);
  const oldSeal = own?.header?.sealIv ?? sealIv;
  const isBroken = own?.fault === "empty" || own?.fault === "damaged" || own?.name === seen.spoilt;
  const isOurs = own?.header ? link.seals.includes(oldSeal) : !own || isBroken;
  if (isOurs && own?.header?.mark === mark && !own.fault) return link.fileName;
  const fileName = isOurs ? link.fileName : newFileName(services);
  if (!isOurs || !link.seals.includes(sealIv)) {
    await inTurnAt("link", async () => {
      // The user may have unlinked meanwhile.
      if ((await services.store.read()).link?.fileName !== link.fileName) return;
      await writeNotes(services.store, record.id, { link: { ...link, fileName, seals: [oldSeal, sealIv] } });
    });
  }
  seen.spoilt = fileName;
  await writeFile(link.folder, fileName, await backupText(record, services.now()));
  seen.spoilt = undefined;
  seen.files = await listFiles(link.folder, seen.files);
  for (const file of seen.files) if (file.header?.sealIv === sealIv) seen.merged.add(file);
  return fileName;
}

function withRoles({ files, merged }: Seen, { vaultId, key }: Header, fileName: string): ListedFile[] {
  function roleOf(file: FolderFile): string {
    const { name, header, fault = "" } = file;
    if (fault === "foreign" || (fault === "empty" && !name.includes("securepass"))) return "";
    if (!header) return fault;
    if (header.vaultId !== vaultId) return "";
    if (header.key.id !== key.id) return isLaterKey(header.key, key) ? "newKey" : "oldKey";
    if (!merged.has(file)) return "waiting";
    return fault || (name === fileName ? "own" : "merged");
  }
  return files.map((file) => ({ ...file, role: roleOf(file) })).filter(({ role }) => role);
}

export async function syncRound(deps: Dependencies, seen: Seen): Promise<Round | null> {
  const { services, vault } = deps;
  const { link } = await services.store.read();
  if (!link) return null;
  seen.files = await listFiles(link.folder, seen.files);
  for (const file of seen.files) {
    const isOurKey = file.header?.vaultId === link.vaultId && file.header.key.id === vault()?.record.key.id;
    if (isOurKey && !seen.merged.has(file)) await mergeFile(deps, link, file, seen);
  }
  const stored = await services.store.read();
  const record = asKeyedRecord(stored.record);
  if (record?.id !== link.vaultId || stored.link?.fileName !== link.fileName) return null;
  const header = headerOf(record);
  const isOutdated = withRoles(seen, header, "").some(({ role }) => role === "newKey");
  const fileName = isOutdated ? link.fileName : await publish(services, link, record, seen);
  return { mark: header.mark, files: withRoles(seen, header, fileName) };
}
