// Small helpers for tests in which several copies of a vault meet.

import { choices } from "../../src/vault/entries/entry.ts";
import { ruleOf } from "../../src/vault/entries/fields.ts";
import { historyOf } from "../../src/vault/entries/history.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { deleteForGood, setTrashed } from "../../src/vault/entries/tidying.ts";
import { EMPTY_VAULT, findEntry } from "../../src/vault/entries/vault-data.ts";
import { NOW } from "./vault.mjs";

const visible = (field, value) => ruleOf(field).compared(value);

export const entryOf = (data, id = "id0") => findEntry(data, id);
export const trash = (data, id = "id0", now = NOW) => setTrashed([id], true)(data, now);
export const erase = (data, id = "id0") => deleteForGood([entryOf(data, id)])(data, NOW);

/** Every value that the field has, the one shown first. */
export const valuesIn = ({ writes }, field) =>
  choices(writes, field).map(({ values }) => visible(field, values[field]));

/** The field's earlier values, newest first. */
export const pastOf = (entry, field = "password") =>
  historyOf(entry).flatMap(({ field: changed, was }) =>
    changed === field && was ? [visible(field, was)] : [],
  );

export const writesOf = ({ all }) => Object.fromEntries(all.map(({ id, writes }) => [id, writes]));

export async function mergeAll(copies) {
  let merged = EMPTY_VAULT;
  for (const copy of copies) merged = await merge(merged, copy);
  return merged;
}
