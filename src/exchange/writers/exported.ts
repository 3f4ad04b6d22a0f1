import { eachInTurns } from "../../base/batches.ts";
import { type Timeline, toTimeline } from "../../vault/entries/timeline.ts";
import type { VaultData } from "../../vault/entries/vault-data.ts";
import { lastOrder } from "../../vault/entries/writes.ts";

/** An entry to export. `movedAt` is no earlier than its last move into or out of the trash. */
export interface Outgoing extends Timeline {
  movedAt?: number;
}

/** An entry that was deleted for good, with a time just after its last save. */
export interface Deletion {
  id: string;
  at: number;
}

/** All that KeePass needs to merge this export into an earlier one. */
export async function toExport({ all }: VaultData): Promise<{ entries: Outgoing[]; deleted: Deletion[] }> {
  const entries: Outgoing[] = [];
  const deleted: Deletion[] = [];
  await eachInTurns(all, (entry) => {
    const savedAt = lastOrder(entry.writes);
    // An export gives each version a second of its own, so its times may run a little ahead of ours.
    if (entry.gone) deleted.push({ id: entry.id, at: savedAt + 1000 * (entry.writes.erased.length + 1) });
    else entries.push({ ...toTimeline(entry), movedAt: savedAt });
  });
  return { entries, deleted };
}
