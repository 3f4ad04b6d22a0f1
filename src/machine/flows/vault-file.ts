// Opening one of our own files for an import, with a key that the vault has or with what the user types.
import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { readFile } from "../../exchange/read-file.ts";
import { merge } from "../../vault/entries/merge.ts";
import { type Header, headerOf, shareKey } from "../../vault/format/header.ts";
import { countDamaged } from "../../vault/format/open-vault.ts";
import { type AnyRecord, asKeyedRecord } from "../../vault/format/record.ts";
import { type Unlocked, withKeysFrom } from "../../vault/keys/changes.ts";
import { claimsToFollow, keyFor, passphraseOf, sharePassphrase } from "../../vault/keys/lineage.ts";
import { type KeyChoice, unlockWithKeyOf } from "../devices/keys.ts";
import type { Dependencies } from "./dependencies.ts";

/** What the user may choose about a vault's file. */
export interface VaultChoices extends KeyChoice {
  password?: string;
  rescue?: boolean;
  replace?: boolean;
  bringBack?: boolean;
  /** This device is to hold the file's vault in place of its own, and take its entries along. */
  useInstead?: boolean;
}

/** One or more files under one key, opened. */
export interface OpenedFile extends Pick<Unlocked, "vault">, Partial<Omit<Unlocked, "vault">> {
  /** The headers as the files have them. The first is that of the file which the user sees named. */
  headers: [Header, ...Header[]];
  /** What was typed to open it, unless a key of ours did. */
  secret?: string;
}

async function openRecord(deps: Dependencies, record: AnyRecord, options: VaultChoices & Work) {
  const { crypto } = deps.services;
  const ours = deps.vault();
  const { password, rescue } = options;
  const key = ours && record.version !== 1 && (await keyFor(ours, headerOf(record)));
  if (key) {
    const known = shareKey(record, ours.record) ? ours : undefined;
    return { vault: await crypto.unseal(key, record, { known, rescue }) };
  }
  if (password !== undefined)
    return { ...(await crypto.unlock(record, password, options)), secret: password };
  throw new Problem("passphrase", askFor(record, deps.status().header));
}

function askFor(record: AnyRecord, ours?: Header): string {
  if (record.version === 1) return "This is a SecurePass backup. Enter the passphrase that it was made with.";
  const theirs = headerOf(record);
  if (ours && theirs.vaultId !== ours.vaultId)
    return `This file is of another vault, ${theirs.vaultName}. Enter its passphrase, or one of its recovery keys.`;
  if (ours && theirs.key.id !== ours.key.id && sharePassphrase(theirs.key, ours.key))
    return "Another device renewed the vault's key, as when a recovery key is removed. Enter your usual passphrase, or a recovery key.";
  if (ours && claimsToFollow(theirs, ours))
    return "The passphrase was changed on another device. Enter the new one, or a recovery key.";
  const { at, device } = passphraseOf(theirs.key);
  if (ours && at && theirs.key.id !== ours.key.id && !claimsToFollow(ours, theirs))
    return `This copy of your vault has its own passphrase, set on ${device || "another device"}. Enter that, or a recovery key.`;
  return "This is a SecurePass backup. Enter the passphrase that it was made with, or a recovery key.";
}

/** Gives the opened file with another merged into it, or null if that is under another key or not whole. */
async function withSibling(
  { services }: Dependencies,
  opened: OpenedFile,
  file: Blob,
): Promise<OpenedFile | null> {
  const { vault, headers } = opened;
  const read = await readFile(file, { now: 0 });
  const record = "record" in read && asKeyedRecord(read.record);
  if (!record || !shareKey(record, vault.record)) return null;
  const more = await services.crypto.unseal(vault.key, record, { known: vault });
  if (countDamaged(more) > 0) return null;
  const merged = await services.crypto.seal(vault, await merge(vault.data, more.data));
  return { ...opened, vault: await withKeysFrom(merged, more), headers: [...headers, headerOf(record)] };
}

/** Opens a record, and with it those of the `rest` that are under the same key. The others wait their turn. */
export async function openVaultFile(
  deps: Dependencies,
  record: AnyRecord,
  rest: Blob[],
  options: VaultChoices & Work,
): Promise<{ opened: OpenedFile; others: Blob[] }> {
  const first = await openRecord(deps, record, options);
  let opened: OpenedFile = {
    ...first,
    headers: [headerOf(record.version === 1 ? first.vault.record : record)],
  };
  const others: Blob[] = [];
  for (const file of rest) {
    const joined = await withSibling(deps, opened, file).catch(() => null);
    if (joined) opened = joined;
    else others.push(file);
  }
  // A locked vault that the file's key can open is opened, so that the file is merged and replaces nothing.
  if (!deps.vault() && !options.signal?.aborted)
    await unlockWithKeyOf(deps, opened.vault, opened.secret).catch(() => {});
  return { opened, others };
}
