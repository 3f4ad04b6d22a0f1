import { isSame } from "../../base/json.ts";
import { countEntries, Problem } from "../../base/problem.ts";
import { readFile } from "../../exchange/read-file.ts";
import { hasSecrets, type Reading, type ReadOptions } from "../../exchange/reading.ts";
import { withUnfinished } from "../../vault/entries/drafts.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { addForeign } from "../../vault/entries/foreign.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import {
  addFromOtherVault,
  bringBack,
  type Changes,
  erasedHere,
  listChanges,
  merge,
  replace,
} from "../../vault/entries/merge.ts";
import { entriesOf, type VaultData } from "../../vault/entries/vault-data.ts";
import { type AnyRecord, asKeyedRecord, keyNameOf, shareKey } from "../../vault/format/record.ts";
import { countDamaged, type OpenVault } from "../../vault/format/sealing.ts";
import { hasLaterKey } from "../vault/arriving.ts";
import type { Dependencies } from "./dependencies.ts";

export interface Choices extends Partial<ReadOptions> {
  rescue?: boolean;
  replace?: boolean;
  bringBack?: boolean;
}

export interface Source {
  files: Blob[];
  choices: Choices;
  opened?: OpenVault;
  passphrase?: string;
  reading?: Reading;
}

export type Preview =
  | { kind: "refused" | "secret"; problem: Problem }
  | { kind: "needsVault" }
  | {
      kind: "foreign";
      reading: Reading;
      changes: Changes;
      unsure: Entry[];
      newer: Entry[];
      before: VaultData;
      after: VaultData;
      hasSecrets: boolean;
    }
  | { kind: "restore"; count: number; damaged: number; here: "none" | "same" | "other" }
  | {
      kind: "merge";
      changes: Changes;
      erasedHere: Entry[];
      damaged: number;
      isSameVault: boolean;
      takesKey: boolean;
    };

async function openRecord(
  { services, vault }: Dependencies,
  record: AnyRecord,
  choices: Choices,
): Promise<OpenVault> {
  const { password, rescue } = choices;
  const ours = vault();
  if (ours && record.version !== 1 && shareKey(record, ours.record)) {
    return services.crypto.unseal(ours.key, record, { known: ours, rescue });
  }
  if (password !== undefined) return services.crypto.open(record, password, rescue, choices);
  throw new Problem("passphrase", "This is a SecurePass backup. Enter the passphrase that it was made with.");
}

/** Files under the same key and KDF come in together. The others wait their turn. */
async function gatherRest(
  { services }: Dependencies,
  first: OpenVault,
  rest: Blob[],
): Promise<[OpenVault, Blob[]]> {
  let opened = first;
  const others: Blob[] = [];
  for (const file of rest) {
    const read = await readFile(file, { now: 0 }).catch(() => null);
    const record = read && "record" in read && asKeyedRecord(read.record);
    const isSameKey = record && isSame(keyNameOf(record), first.record.key);
    const more =
      isSameKey && (await services.crypto.unseal(first.key, record, { known: first }).catch(() => null));
    if (more && countDamaged(more) === 0)
      opened = await services.crypto.seal(opened, await merge(opened.data, more.data));
    else others.push(file);
  }
  return [opened, others];
}

async function openFile(deps: Dependencies, source: Source, signal: AbortSignal): Promise<Source> {
  const { services, progress, vault, status, request } = deps;
  const { choices } = source;
  const [file, ...rest] = source.files as [File, ...Blob[]];
  // An export with no dates of its own is as old as its file, so that an old one reverts nothing.
  const now = Math.min(services.now(), file.lastModified || Infinity);
  const options = { ...choices, now, language: services.language, progress, signal };
  const read = await readFile(file, options);
  if (!("record" in read)) return { ...source, reading: read };
  const [opened, others] = await gatherRest(deps, await openRecord(deps, read.record, options), rest);
  const passphrase = choices.password;
  // A locked vault under the same key opens, so that the file is merged.
  const isOurKey = keyNameOf(opened.record).id === status().header?.key.id;
  if (!vault() && isOurKey && !signal.aborted)
    await request({ kind: "unlockWithKey", key: opened.key, passphrase }).catch(() => {});
  return { files: [file, ...others], choices: {}, opened, passphrase };
}

async function combine(
  ours: VaultData,
  theirs: VaultData,
  choices: Choices,
  now: number,
  isSameVault: boolean,
) {
  const usual = isSameVault ? merge : addFromOtherVault;
  const merged = await (choices.replace ? replace : usual)(ours, theirs, now);
  return {
    after: choices.bringBack ? await bringBack(merged, theirs) : merged,
    erasedHere: erasedHere(merged, theirs),
  };
}

const entriesIn = ({ table, entries }: Reading) => (table?.needsRoles ? [] : entries);

async function previewForeign({ vault }: Dependencies, reading: Reading): Promise<Preview> {
  const ours = vault()?.data;
  if (!ours) return { kind: "needsVault" };
  const { data, unsure, newer } = await addForeign(ours, entriesIn(reading));
  checkEntryCount(entriesOf(data).length);
  const changes = await listChanges(ours, data);
  return {
    kind: "foreign",
    reading,
    changes,
    newer,
    unsure: changes.added.filter(({ id }) => unsure.has(id)),
    before: ours,
    after: data,
    hasSecrets: hasSecrets(reading),
  };
}

async function previewBackup(
  { services, vault, status }: Dependencies,
  theirs: OpenVault,
  choices: Choices,
): Promise<Preview> {
  const ours = vault();
  const damaged = countDamaged(theirs);
  const isSameVault = theirs.record.id === status().header?.vaultId;
  if (!ours) {
    const other = status().kind === "none" ? "none" : "other";
    return {
      kind: "restore",
      count: entriesOf(theirs.data).length,
      damaged,
      here: isSameVault ? "same" : other,
    };
  }
  const { after, erasedHere: gone } = await combine(
    ours.data,
    theirs.data,
    choices,
    services.now(),
    isSameVault,
  );
  const changes = await listChanges(ours.data, after);
  return {
    kind: "merge",
    changes,
    erasedHere: gone,
    damaged,
    isSameVault,
    takesKey: hasLaterKey(theirs.record, ours.record),
  };
}

export async function readAndPreview(
  deps: Dependencies,
  given: Source,
  signal: AbortSignal,
): Promise<Source & { preview: Preview }> {
  const source = given.opened ? given : await openFile(deps, given, signal);
  const { opened, reading, choices } = source;
  const preview = opened ? previewBackup(deps, opened, choices) : previewForeign(deps, reading as Reading);
  return { ...source, preview: await preview };
}

function adviceOn(reading: Reading, name?: string): string {
  if (!name) return "";
  if (!hasSecrets(reading)) return `No password was status in the file, so keep it: ${name}`;
  if (reading.leftOut.size > 0) return `Some of the file was left out, so keep it somewhere safe: ${name}`;
  if (reading.warnings.size > 0) return `Keep the file until you have checked the entries: ${name}`;
  const { password, keyFile } = reading.options;
  return password === undefined && !keyFile
    ? `Now delete the file that you imported, as it is not encrypted: ${name}`
    : "";
}

export async function applyPreview(
  { request }: Dependencies,
  source: Source,
  preview: Preview,
): Promise<string> {
  const { opened, reading, choices, passphrase } = source;
  if (opened && preview.kind === "restore") {
    await request({ kind: "restore", vault: opened, overwrite: preview.here !== "none", passphrase });
    return "The backup is restored.";
  }
  // What has no name was set aside here, and may hold the only copy of a draft.
  const { name } = source.files[0] as File;
  let changes = {} as Changes;
  async function change(ours: VaultData, now: number): Promise<VaultData> {
    if (preview.kind === "foreign" && preview.before === ours) {
      changes = preview.changes;
      return preview.after;
    }
    const after = opened
      ? (await combine(ours, opened.data, choices, now, preview.kind === "merge" && preview.isSameVault))
          .after
      : (await addForeign(ours, entriesIn(reading as Reading))).data;
    changes = await listChanges(ours, after);
    return opened && !name ? withUnfinished(after, opened.data) : after;
  }
  const takesKey = preview.kind === "merge" && preview.takesKey;
  const tookKey = await request({
    kind: "import",
    change,
    from: opened,
    passphrase: takesKey ? passphrase : "",
  });
  const { added, changed, trashed, erased, conflicts } = changes;
  const told = [
    `Imported ${countEntries(added.length)}, and changed ${changed.length + trashed.length + erased.length}.`,
  ];
  if (conflicts.length > 0) told.push(`Both sides had edited ${countEntries(conflicts.length)}: see Health.`);
  if (tookKey) told.push("From now on, unlock with the file's passphrase.");
  if (reading) told.push(adviceOn(reading, name));
  return told.join(" ");
}
