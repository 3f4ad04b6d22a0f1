// Importing one of our own files: a backup, a portable vault, another device's file or a vault set aside.
import type { Work } from "../../base/batches.ts";
import { countEntries, Problem } from "../../base/problem.ts";
import { readFile } from "../../exchange/read-file.ts";
import { addFromEarlierKey, addFromOtherVault, followToKey } from "../../vault/entries/cautious-merge.ts";
import { withUnfinished } from "../../vault/entries/drafts.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import {
  bringBack,
  type Changes,
  erasedHere,
  listChanges,
  merge,
  replace,
  withReviewedFile,
} from "../../vault/entries/merge.ts";
import { entriesOf, type VaultData } from "../../vault/entries/vault-data.ts";
import { type Header, headerOf, shareKey } from "../../vault/format/header.ts";
import { countDamaged, type OpenVault } from "../../vault/format/open-vault.ts";
import { type AnyRecord, asKeyedRecord } from "../../vault/format/record.ts";
import { type Unlocked, withKeysFrom } from "../../vault/keys/changes.ts";
import { missingFrom } from "../../vault/keys/keyring.ts";
import {
  claimsToFollow,
  keyFor,
  type Relation,
  relationOf,
  seemsNewer,
  sharePassphrase,
} from "../../vault/keys/lineage.ts";
import { listRecoveryKeys, type RecoveryLabel } from "../../vault/keys/recovery.ts";
import { type KeyChoice, settleKeys, unlockWithKeyOf } from "../devices/keys.ts";
import { mayTakeRivalKey } from "../vault/arriving.ts";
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

/** What would happen with no vault open: the file becomes this browser's vault. */
export interface RestorePreview {
  kind: "restore";
  header: Header;
  count: number;
  damaged: number;
  here: "none" | "same" | "other";
  /** The vault here has a later passphrase than the file. */
  isOlderKey: boolean;
}

/** What would happen to the open vault. */
export interface MergePreview {
  kind: "merge";
  header: Header;
  /** A file under our own key counts as `earlier` once we know that a later one exists. */
  relation: Relation;
  /** Whose passphrase would stay, if the file's key is a rival. */
  keep: KeyChoice["keep"];
  /** It is false if the owner has not shown that they know the rival passphrase. */
  mayKeepTheirs: boolean;
  changes: Changes;
  erasedHere: Entry[];
  damaged: number;
  /** The recovery keys that an earlier file has and we lack. Its maker may not be the owner, so they stay out. */
  recoveryKeysLeftOut: RecoveryLabel[];
  canUseInstead: boolean;
}

const NEW_VAULT_MS = 30 * 24 * 3_600_000;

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

function mergeBy(relation: Relation, ours: VaultData, theirs: VaultData, choices: VaultChoices, now: number) {
  if (relation === "later" || (relation === "rival" && choices.keep !== "ours"))
    return followToKey(ours, theirs, now);
  if (relation === "rival") return addFromEarlierKey(ours, theirs, now);
  if (choices.replace) return replace(ours, theirs, now);
  if (relation === "same") return merge(ours, theirs);
  return (relation === "earlier" ? addFromEarlierKey : addFromOtherVault)(ours, theirs, now);
}

async function combine(
  relation: Relation,
  ours: VaultData,
  theirs: VaultData,
  choices: VaultChoices,
  now: number,
) {
  const merged = await mergeBy(relation, ours, theirs, choices, now);
  return { after: choices.bringBack ? await bringBack(merged, theirs) : merged, merged };
}

/** A vault is new while it has its first key, no recovery key and no folder, and is empty or a month old at most. */
function isNewVault({ status, services }: Dependencies, { record, data }: OpenVault): boolean {
  const isUntouched = record.key.reason === "created" && status().recoveryKeys.length === 0 && !status().link;
  return isUntouched && (data.all.length === 0 || services.now() - (record.key.at ?? 0) < NEW_VAULT_MS);
}

function previewRestore({ status }: Dependencies, { vault, headers: [header] }: OpenedFile): RestorePreview {
  const { kind, header: ours } = status();
  const other = kind === "none" ? "none" : "other";
  const isSame = header.vaultId === ours?.vaultId;
  return {
    kind: "restore",
    header,
    count: entriesOf(vault.data).length,
    damaged: countDamaged(vault),
    here: isSame ? "same" : other,
    isOlderKey: isSame && header.key.id !== ours.key.id && !claimsToFollow(header, ours),
  };
}

/** Works out what confirming would do. */
export async function previewVault(
  deps: Dependencies,
  opened: OpenedFile,
  choices: VaultChoices,
): Promise<RestorePreview | MergePreview> {
  const ours = deps.vault();
  if (!ours) return previewRestore(deps, opened);
  const { vault: theirs, headers } = opened;
  const [header] = headers;
  const byKey = await relationOf(ours, header);
  const relation = byKey === "same" && deps.isBehind() ? "earlier" : byKey;
  const mayKeepTheirs = relation !== "rival" || mayTakeRivalKey(ours, opened);
  const likely = relation !== "rival" || seemsNewer(header.key, ours.record.key) ? "theirs" : "ours";
  const keep = mayKeepTheirs ? (choices.keep ?? likely) : "ours";
  const { after, merged } = await combine(
    relation,
    ours.data,
    theirs.data,
    { ...choices, keep },
    deps.services.now(),
  );
  const theirKeys = relation === "earlier" ? listRecoveryKeys(theirs.record.slots) : [];
  return {
    kind: "merge",
    header,
    relation,
    keep,
    mayKeepTheirs,
    changes: await listChanges(ours.data, after),
    erasedHere: relation === "later" || relation === "rival" ? [] : erasedHere(merged, theirs.data),
    damaged: countDamaged(theirs),
    recoveryKeysLeftOut: missingFrom(deps.status().recoveryKeys, theirKeys).filter(
      ({ id, isOldStyle }) => !isOldStyle && !ours.keyring.removedIds.includes(id),
    ),
    canUseInstead: relation === "otherVault" && header.key.reason !== "shared" && isNewVault(deps, ours),
  };
}

function describeCounts(added: number, changed: number): string {
  if (added === 0) return changed > 0 ? `Imported changes to ${countEntries(changed)}.` : "No entry changed.";
  return `Imported ${countEntries(added)}${changed > 0 ? `, and changed ${changed}` : ""}.`;
}

/** Says what an import did. */
export function describeImport({ added, changed, trashed, erased, conflicts }: Changes): string {
  const told = describeCounts(added.length, changed.length + trashed.length + erased.length);
  return conflicts.length > 0
    ? `${told} Both sides had edited ${countEntries(conflicts.length)}: see Health.`
    : told;
}

interface Applying {
  opened: OpenedFile;
  choices: VaultChoices;
  isByHand?: boolean;
  /** The file was set aside in this browser, and may hold the only copy of a draft. */
  isOwnCopy: boolean;
}

async function applyMerge(deps: Dependencies, { relation }: MergePreview, source: Applying): Promise<string> {
  const { opened, choices, isOwnCopy } = source;
  let told = "";
  async function change(ours: VaultData, now: number): Promise<VaultData> {
    let { after } = await combine(relation, ours, opened.vault.data, choices, now);
    told = describeImport(await listChanges(ours, after));
    if (relation !== "same")
      for (const { sealIv } of opened.headers) after = withReviewedFile(after, sealIv, now);
    return isOwnCopy ? withUnfinished(after, opened.vault.data) : after;
  }
  await deps.request({ kind: "import", change, from: opened.vault, isTrusted: relation === "same" });
  return told;
}

/** Does what the preview showed, to the vault as it is now. It gives the message for the user. */
export async function applyVault(
  deps: Dependencies,
  preview: RestorePreview | MergePreview,
  source: Applying,
): Promise<string> {
  const { opened, choices, isByHand } = source;
  const { vault, exportableKey, isByRecoveryKey, secret = "" } = opened;
  if (preview.kind === "restore") {
    const unlinked = deps.status().link ? " The folder is no longer linked." : "";
    await deps.request({
      kind: "restore",
      vault,
      overwrite: preview.here !== "none",
      passphrase: secret,
      isByHand,
    });
    return (
      (isByHand ? `${preview.header.vaultName} is now on this device.` : "The backup is restored.") + unlinked
    );
  }
  const changesKey = preview.relation === "later" || preview.relation === "rival" || choices.useInstead;
  if (!changesKey || !exportableKey) return applyMerge(deps, preview, source);
  return settleKeys(
    deps,
    { theirs: { vault, exportableKey, isByRecoveryKey }, secret, isByHand: !deps.status().link },
    { ...choices, keep: preview.keep },
  );
}
