// What each file in the linked folder is to this device.
import { type Fault, type FolderFile, isOurName, readRecordFile } from "../../storage/folder.ts";
import type { Link } from "../../storage/store.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import type { Header } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import { isLaterByCounter, relationOf } from "../../vault/keys/lineage.ts";
import type { Dependencies } from "../flows/dependencies.ts";
import { countWaiting, waitingEntries } from "./earlier-files.ts";

/**
 * `waiting` is under our key and not merged yet. `earlier` is under an earlier key and may hold changes, and
 * `spent` holds none. `ignored` is what the owner has reviewed, or has chosen to leave alone.
 */
export type Role =
  "own" | "merged" | "waiting" | "later" | "rival" | "earlier" | "spent" | "otherVault" | "ignored" | Fault;

export interface ListedFile extends FolderFile {
  role: Role;
  /** How many entries an `earlier` file would change. It is absent if only that file's passphrase opens it. */
  changes?: number;
}

/** What the rounds remember from one to the next. A lock drops it, as it may hold decrypted entries. */
export interface FolderMemory {
  files: FolderFile[];
  merged: Set<FolderFile>;
  /** The IVs of the entries that were merged, which need not be decrypted again. */
  mergedIvs: Set<string>;
  /** For each file under an earlier key, its entries that differed from ours, or null if we cannot open it. */
  waiting: Map<FolderFile, Entry[] | null>;
  /** The file that a failed write may have spoilt. */
  spoilt?: string;
}

export const emptyMemory = (): FolderMemory => ({
  files: [],
  merged: new Set(),
  mergedIvs: new Set(),
  waiting: new Map(),
});

/** Gives what stands for the file in the link's list of things to leave alone. */
export const ignoredName = ({ name, changedAt, header }: FolderFile, vaultId: string): string =>
  header && header.vaultId !== vaultId ? header.vaultId : `${name} ${changedAt}`;

/** Whether this file says that our key is out of force, so that nothing more is merged or written under it. */
export const supersedes = ({ role, header }: ListedFile, ours: Header): boolean =>
  role === "later" || (role === "rival" && header !== undefined && isLaterByCounter(header.key, ours.key));

interface Looking {
  deps: Dependencies;
  vault: OpenVault;
  link: Link;
  memory: FolderMemory;
}

async function judgeEarlier(
  { deps, vault, link, memory }: Looking,
  file: FolderFile,
): Promise<Omit<ListedFile, keyof FolderFile>> {
  if (memory.merged.has(file) && !file.fault) return { role: "spent" };
  if (!memory.waiting.has(file)) {
    const record = await readRecordFile(link.folder, file.name);
    if (!record) return { role: "waiting" };
    memory.waiting.set(file, await waitingEntries(deps, vault, record).catch(() => null));
  }
  const entries = memory.waiting.get(file);
  if (!entries) return { role: "earlier" };
  const changes = await countWaiting(vault, entries);
  return changes > 0 ? { role: "earlier", changes } : { role: "spent" };
}

async function judge(looking: Looking, file: FolderFile): Promise<Omit<ListedFile, keyof FolderFile>> {
  const { vault, link, memory } = looking;
  const { header, fault = "damaged" } = file;
  const isIgnored = link.ignored?.includes(ignoredName(file, link.vaultId));
  if (!header) return { role: isIgnored ? "ignored" : fault };
  const relation = await relationOf(vault, header);
  if (relation === "later") return { role: "later" };
  if (relation === "same" && !memory.merged.has(file)) return { role: "waiting" };
  if (relation === "same" && !file.fault) return { role: "merged" };
  const reviewed = relation === "rival" ? header.key.id : header.sealIv;
  if (isIgnored || reviewed in vault.data.reviewedFiles) return { role: "ignored" };
  if (relation === "same") return { role: fault };
  return relation === "earlier" ? judgeEarlier(looking, file) : { role: relation };
}

/** A file that is plainly someone else's is not listed. */
const isListed = ({ name, fault }: FolderFile): boolean =>
  fault !== "foreign" && (fault !== "empty" || isOurName(name));

/** Lists the folder's files with their roles. None is `own` yet, as only publishing can tell which that is. */
export async function withRoles(looking: Looking): Promise<ListedFile[]> {
  const listed: ListedFile[] = [];
  for (const file of looking.memory.files.filter(isListed))
    listed.push({ ...file, ...(await judge(looking, file)) });
  return listed;
}
