// A running count of the vault's passwords, so that nothing need go through all entries after an edit.
import { eachInTurns } from "../base/batches.ts";
import { tally } from "../base/groups.ts";
import type { Entry } from "../vault/entries/entry.ts";
import { kindOf } from "../vault/entries/kind-values.ts";
import { KINDS } from "../vault/entries/kinds.ts";
import { changedPlaces } from "../vault/entries/vault-data.ts";

export interface Census {
  /** The entries that were counted. */
  all: readonly Entry[];
  /** How many entries have each password in use. */
  passwords: Map<string, number>;
}

export const emptyCensus = (): Census => ({ all: [], passwords: new Map() });

/** It is "" in the trash, and for a card or a note that only keeps a password from an earlier kind. */
export const passwordInUse = ({ gone, trashed, content }: Entry): string =>
  !gone && !trashed && KINDS[kindOf(content)].shows.includes("password") ? content.password : "";

/** Brings the census up to these entries, reading only those that have changed. */
export async function updateCensus(census: Census, all: readonly Entry[]): Promise<void> {
  function count(entry: Entry | undefined, step: number): void {
    const password = entry && passwordInUse(entry);
    if (password) tally(census.passwords, password, step);
  }
  const before = census.all;
  await eachInTurns(changedPlaces(before, all), (place) => {
    count(before[place], -1);
    count(all[place], 1);
  });
  census.all = all;
}
