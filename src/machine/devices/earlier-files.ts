// What a file under an earlier key holds that the vault lacks. Finding out merges nothing.
import { addFromEarlierKey } from "../../vault/entries/cautious-merge.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { EMPTY_VAULT, entriesChanged, withEntries } from "../../vault/entries/vault-data.ts";
import { headerOf } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import type { KeyedRecord } from "../../vault/format/record.ts";
import { keyFor } from "../../vault/keys/lineage.ts";
import type { Dependencies } from "../flows/dependencies.ts";

async function wouldChange({ data }: OpenVault, entries: readonly Entry[]): Promise<Entry[]> {
  const theirs = withEntries(EMPTY_VAULT, [...entries]);
  return entriesChanged(data, await addFromEarlierKey(data, theirs, 0));
}

/** Gives the file's entries that would change ours, or null if only its passphrase opens it. */
export async function waitingEntries(
  { services }: Dependencies,
  vault: OpenVault,
  record: KeyedRecord,
): Promise<Entry[] | null> {
  const key = await keyFor(vault, headerOf(record));
  if (!key) return null;
  const { all } = (await services.crypto.unseal(key, record)).data;
  const ids = new Set((await wouldChange(vault, all)).map(({ id }) => id));
  return all.filter(({ id }) => ids.has(id));
}

/** Counts those of the entries that would still change ours. They may have come by another way since. */
export const countWaiting = async (vault: OpenVault, entries: Entry[]): Promise<number> =>
  entries.length === 0 ? 0 : (await wouldChange(vault, entries)).length;
