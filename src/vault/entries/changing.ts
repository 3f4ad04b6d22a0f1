// Changing a password with its site. The new one is stored as `pending` beside the current one, until the
// user says what the site did. A pending password that is replaced stays in the history for good.
import type { Entry } from "./entry.ts";
import type { Password } from "./fields.ts";
import { historyOf } from "./history.ts";
import { type Change, setValues } from "./tidying.ts";
import { findEntry } from "./vault-data.ts";

/** Makes this the pending password, in place of any that the user was `shown`. The entry remembers its rules. */
export function offerPending(shown: Entry, pending: Password): Change {
  const rules = pending.recipe?.rules ?? shown.content.rules;
  return setValues(shown, rules === shown.content.rules ? { pending } : { pending, rules });
}

/** As `offerPending`, but it changes nothing if a password is waiting already: that one may be on its way to the site. */
export const beginChange =
  (shown: Entry, pending: Password): Change =>
  (data, now) => {
    const entry = findEntry(data, shown.id) ?? shown;
    const isWaiting = entry.content.pending !== null || entry.conflicts.includes("pending");
    return isWaiting ? data : offerPending(entry, pending)(data, now);
  };

/** The site took the pending password that the user was `shown`, so that one becomes the password. */
export function takePending(shown: Entry): Change {
  const { pending } = shown.content;
  return pending ? setValues(shown, { password: pending, pending: null }) : (data) => data;
}

/** The last pending password that was refused or given up, unless the password has changed since. */
export function lastUnused(entry: Entry): Password | null {
  const last = historyOf(entry).find(({ field }) => field === "pending" || field === "password");
  return last?.field === "pending" ? (last.was as Password) : null;
}

/** The site refused the pending password that the user was `shown`, or the user gave up. The password stays. */
export const dropPending = (shown: Entry): Change => setValues(shown, { pending: null });
