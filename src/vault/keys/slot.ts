// A slot holds the vault key, wrapped for one way in. Each way in is one module that gives an `Identity`.
// Only the passphrase has a `Recipient` of its own. Any other way in uses a key pair's, and so outlives new keys.
import type { Work } from "../../base/batches.ts";
import type { JsonObject } from "../../base/json.ts";
import type { ExportableKey } from "../../crypto/keys.ts";

/** A wrapped vault key as it is stored. Its other members depend on its `kind`. */
export type Slot = JsonObject & { kind: string };

/** Whoever the vault key can be wrapped for. */
export interface Recipient {
  wrap(key: ExportableKey, work?: Work): Promise<Slot>;
}

/** Whoever holds a secret that may open one of a record's slots. */
export interface Identity {
  /** True if this proves only that the owner is at the device, which is not enough to change keys. */
  isQuick: boolean;
  /** Gives the vault key. It throws a Problem if no slot opens, or if the slot is damaged. */
  unwrap(slots: JsonObject[], work?: Work): Promise<ExportableKey>;
}
