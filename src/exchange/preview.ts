import type { Entry } from "../vault/entries/entry.ts";
import { addForeign, type ForeignChoices, type Outcome } from "../vault/entries/foreign.ts";
import { checkEntryCount } from "../vault/entries/limits.ts";
import type { Changes } from "../vault/entries/merge.ts";
import { entriesOf, type VaultData } from "../vault/entries/vault-data.ts";
import { hasSecrets, type Reading } from "./reading.ts";

export type { ForeignChoices };

/** What importing another manager's file would do. `after` is `before` itself if it would do nothing. */
export interface ForeignPreview extends Pick<Outcome, "updates" | "newer"> {
  kind: "foreign";
  reading: Reading;
  changes: Changes;
  /** Those of the added that look like an entry of ours, but are not surely the same account. */
  unsure: Entry[];
  before: VaultData;
  after: VaultData;
  hasSecrets: boolean;
}

/** Works the import out without storing it. Throws a Problem if the vault would hold too many entries. */
export async function previewForeign(
  before: VaultData,
  reading: Reading,
  choices: ForeignChoices = {},
): Promise<ForeignPreview> {
  const {
    data: after,
    added,
    unsure: unsureIds,
    ...lists
  } = await addForeign(before, reading.entries, choices);
  checkEntryCount(entriesOf(after).length);
  const changed = lists.updates.filter(({ isDeclined }) => !isDeclined).map((update) => update.after);
  const changes = { added, changed, trashed: [], erased: [], conflicts: [] };
  const unsure = added.filter(({ id }) => unsureIds.has(id));
  return {
    kind: "foreign",
    reading,
    changes,
    unsure,
    before,
    after,
    hasSecrets: hasSecrets(reading),
    ...lists,
  };
}
