// One look at the linked folder: merge the other devices' files, then write our own if it is behind.
import { eachInTurns } from "../../base/batches.ts";
import { asObject } from "../../base/json.ts";
import { toProblem } from "../../base/problem.ts";
import { type FolderFile, listFiles, readRecordFile } from "../../storage/folder.ts";
import type { Link } from "../../storage/store.ts";
import { type Header, headerOf } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import { asKeyedRecord, VERSION } from "../../vault/format/record.ts";
import { claimsToFollow } from "../../vault/keys/lineage.ts";
import type { Dependencies } from "../flows/dependencies.ts";
import { publish, updateLink, wasWrittenHere } from "./publishing.ts";
import { type FolderMemory, type ListedFile, supersedes, withRoles } from "./roles.ts";

/** What a round found, and for which state of the record. While locked, it lists only files that claim a later key. */
export interface Round {
  files: ListedFile[];
  sealIv: string;
}

async function mergeFile({ request }: Dependencies, link: Link, file: FolderFile, memory: FolderMemory) {
  const record = await readRecordFile(link.folder, file.name);
  // If it has changed since it was listed, the next round finds it.
  if (!record || headerOf(record).sealIv !== file.header?.sealIv) return;
  try {
    const { damaged } = await request({ kind: "absorb", record, skippedIvs: memory.mergedIvs });
    if (damaged) file.fault = "damaged";
    else await eachInTurns(record.entries, (box) => memory.mergedIvs.add(asObject(box).iv as string));
  } catch (error) {
    const { cause } = toProblem(error);
    if (cause === "cancelled") return;
    if (cause !== "seal" && cause !== "limit") throw error;
    file.fault = cause === "seal" ? "damaged" : "oversized";
  }
  memory.merged.add(file);
}

const isSuperseded = ({ record }: OpenVault, files: ListedFile[]): boolean =>
  record.local?.supersededKeyId === record.key.id || files.some((file) => supersedes(file, headerOf(record)));

/** Merges the files under our key. Once a later key is in sight, that is only our own, which we wrote ourselves. */
async function mergeFiles(
  deps: Dependencies,
  vault: OpenVault,
  link: Link,
  memory: FolderMemory,
): Promise<void> {
  const isBehind = isSuperseded(vault, await withRoles({ deps, vault, link, memory }));
  const { id, key, device } = vault.record;
  for (const file of memory.files) {
    const isOurKey = file.header?.vaultId === id && file.header.key.id === key.id;
    const isOwn = wasWrittenHere(file, link);
    if (!isOurKey || memory.merged.has(file) || (isBehind && !isOwn)) continue;
    await mergeFile(deps, link, file, memory);
    if (isOwn && memory.merged.has(file) && !file.fault && link.deviceId !== device.id)
      await updateLink(deps.services, link, { deviceId: device.id });
  }
}

function forgetGoneFiles(memory: FolderMemory): void {
  for (const file of [...memory.merged, ...memory.waiting.keys()]) {
    if (memory.files.includes(file)) continue;
    memory.merged.delete(file);
    memory.waiting.delete(file);
  }
}

function claimedLater(files: FolderFile[], ours: Header): ListedFile[] {
  return files.flatMap((file) =>
    file.header && claimsToFollow(file.header, ours) ? { ...file, role: "later" } : [],
  );
}

/** Runs one round. It gives null if no folder is linked, or if the link or the vault changed meanwhile. */
export async function syncRound(deps: Dependencies, memory: FolderMemory): Promise<Round | null> {
  const { services } = deps;
  const { link: before } = await services.store.read();
  // The browser's storage may have been cleared, and a refresh then stores the open vault and its link again.
  if (!before) return deps.request({ kind: "refresh" }).then(() => null);
  memory.files = await listFiles(before.folder, memory.files);
  forgetGoneFiles(memory);
  const opened = deps.vault();
  if (opened?.record.id === before.vaultId) await mergeFiles(deps, opened, before, memory);

  const { record: stored, link } = await services.store.read();
  const record = asKeyedRecord(stored);
  if (record?.id !== before.vaultId || link?.fileName !== before.fileName) return null;
  const header = headerOf(record);
  // An older format is written only once it has been unlocked, and so upgraded and merged.
  const sealed = record.version === VERSION ? (stored as OpenVault["record"]) : null;
  const vault = deps.vault();
  if (!vault) {
    const files = claimedLater(memory.files, header);
    if (sealed && files.length === 0 && sealed.local?.supersededKeyId !== header.key.id)
      await publish(services, link, sealed, memory);
    return { sealIv: header.sealIv, files };
  }
  const roles = await withRoles({ deps, vault, link, memory });
  const mayWrite = sealed && header.key.id === vault.record.key.id && !isSuperseded(vault, roles);
  const fileName = mayWrite ? await publish(services, link, sealed, memory, roles) : link.fileName;
  const isOwn = (file: ListedFile): boolean =>
    file.name === fileName && file.role === "merged" && (!mayWrite || file.header?.sealIv === header.sealIv);
  const files = await withRoles({ deps, vault, link, memory });
  return {
    sealIv: header.sealIv,
    files: files.map((file) => (isOwn(file) ? { ...file, role: "own" } : file)),
  };
}
