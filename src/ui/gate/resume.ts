import { chosenEntryId, openEntryById } from "../entries/list.ts";
import { onLock, onUnlock, vaultContext } from "../page/session.ts";

/** After an idle lock, unlocking returns to the entry that was open. Only its id waits, and only in memory. */
export function mountResume(): void {
  let entryId = "";
  onLock(() => {
    const isIdleLock = vaultContext().queue.some((job) => job.kind === "lock" && job.isIdle);
    entryId = isIdleLock ? chosenEntryId() : "";
  });
  onUnlock(() => {
    if (entryId) openEntryById(entryId);
    entryId = "";
  });
}
