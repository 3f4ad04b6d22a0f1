// Whether this device and its folder agree. It is the one answer behind every tick and "up to date".
import type { Problem } from "../../base/problem.ts";
import type { StorageStatus } from "../vault/types.ts";
import { type ListedFile, supersedes } from "./roles.ts";
import type { Round } from "./sync-round.ts";

export interface SyncStatus {
  /** It is `upToDate` only if no change is waiting in either direction. */
  state: "unlinked" | "locked" | "problem" | "behind" | "working" | "unmerged" | "upToDate";
  problem?: Problem;
  /** The files that need their owner. When `behind` or `locked`, those with a later key. */
  files: ListedFile[];
}

const SETTLED_ROLES = ["own", "merged", "waiting", "spent", "ignored"];

/** Gives the status from the storage's, and from the last round and its failure, if any. */
export function syncStatusOf(
  { link, header, local }: StorageStatus,
  isOpen: boolean,
  { round, problem }: { round: Round | null; problem: Problem | null },
): SyncStatus {
  const files = (link && round?.files) || [];
  const later = header ? files.filter((file) => supersedes(file, header)) : [];
  if (!header || !isOpen) return { state: link ? "locked" : "unlinked", files: later };
  if (later.length > 0 || local.supersededKeyId === header.key.id) return { state: "behind", files: later };
  if (!link) return { state: "unlinked", files: [] };
  if (problem) return { state: "problem", problem, files: [] };
  const unmerged = files.filter(({ role }) => !SETTLED_ROLES.includes(role));
  if (unmerged.length > 0) return { state: "unmerged", files: unmerged };
  const has = (role: string): boolean => files.some((file) => file.role === role);
  const isDone = round?.sealIv === header.sealIv && has("own") && !has("waiting");
  return { state: isDone ? "upToDate" : "working", files: [] };
}
