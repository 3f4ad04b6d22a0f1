import { chosenEntryId, openEntryById } from "../entries/list.ts";
import { app, onLock, onUnlock, vaultContext } from "../page/session.ts";

/** After an idle lock, unlocking returns to the entry that was open. Only its id waits, and only in memory. */
export function mountResume(): void {
  let entryId = "";
  onLock(() => {
    // After a crash there is no machine to ask.
    const isIdleLock = app() && vaultContext().queue.some((job) => job.kind === "lock" && job.isIdle);
    entryId = isIdleLock ? chosenEntryId() : "";
  });
  onUnlock(() => {
    if (entryId) openEntryById(entryId);
    entryId = "";
  });
}
