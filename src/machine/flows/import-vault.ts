import { countEntries } from "../../base/problem.ts";
import { addFromEarlierKey, addFromOtherVault } from "../../vault/entries/cautious-merge.ts";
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
import type { Header } from "../../vault/format/header.ts";
import { countDamaged, type OpenVault } from "../../vault/format/open-vault.ts";
import { missingFrom } from "../../vault/keys/keyring.ts";
import { claimsToFollow, type Relation, relationOf, seemsNewer } from "../../vault/keys/lineage.ts";
import { listRecoveryKeys, type RecoveryLabel } from "../../vault/keys/recovery.ts";
import { type KeyChoice, settleKeys } from "../devices/keys.ts";
import { followerFor, mayTakeRivalKey } from "../vault/arriving.ts";
import type { Dependencies } from "./dependencies.ts";
import type { OpenedFile, VaultChoices } from "./vault-file.ts";

/** What would happen with no vault open: the file becomes this browser's vault. */
export interface RestorePreview {
  kind: "restore";
  header: Header;
  count: number;
  /** How many of those are in the trash. */
  trashed: number;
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
  /** The recovery keys that only the passphrase which is given up has. They stay if the owner vouches for them. */
  recoveryKeysAtStake: RecoveryLabel[];
  canUseInstead: boolean;
}

const NEW_VAULT_MS = 30 * 24 * 3_600_000;

function mergeBy(relation: Relation, ours: VaultData, theirs: VaultData, choices: VaultChoices, now: number) {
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
  const entries = entriesOf(vault.data);
  return {
    kind: "restore",
    header,
    count: entries.length,
    trashed: entries.filter(({ trashed }) => trashed).length,
    damaged: countDamaged(vault),
    here: isSame ? "same" : other,
    isOlderKey: isSame && header.key.id !== ours.key.id && !claimsToFollow(header, ours),
  };
}

function whichStays(ours: OpenVault, opened: OpenedFile, choices: VaultChoices) {
  const mayKeepTheirs = mayTakeRivalKey(ours, opened);
  const likely = seemsNewer(opened.headers[0].key, ours.record.key) ? "theirs" : "ours";
  return { mayKeepTheirs, keep: mayKeepTheirs ? (choices.keep ?? likely) : "ours" } as const;
}

function recoveryKeysAtStake(ours: OpenVault, opened: OpenedFile, keep: KeyChoice["keep"]): RecoveryLabel[] {
  if (!keep || (keep === "ours" && opened.isByRecoveryKey)) return [];
  const [staying, leaving] = keep === "ours" ? [ours, opened.vault] : [opened.vault, ours];
  // Those that this device made follow it in any case.
  const settledIds = [...staying.keyring.removedIds, ...(leaving === ours ? ours.keyring.madeHereIds : [])];
  return missingFrom(listRecoveryKeys(staying.record.slots), listRecoveryKeys(leaving.record.slots)).filter(
    ({ id, isOldStyle }) => !isOldStyle && !settledIds.includes(id),
  );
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
  const { keep, mayKeepTheirs } =
    relation === "rival" ? whichStays(ours, opened, choices) : { keep: undefined, mayKeepTheirs: true };
  const takesKey = relation === "later" || keep === "theirs";
  const now = deps.services.now();
  const followed = takesKey && (await followerFor(relation, ours, opened)(ours.data, theirs.data, now));
  const { after, merged } = followed
    ? { after: followed, merged: followed }
    : await combine(relation, ours.data, theirs.data, choices, now);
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
    recoveryKeysAtStake: recoveryKeysAtStake(ours, opened, keep),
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
