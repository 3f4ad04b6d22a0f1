// The two steps of an import, whatever the file is: reading it into a preview, and applying that.
import type { Problem } from "../../base/problem.ts";
import { type ForeignChoices, type ForeignPreview, previewForeign } from "../../exchange/preview.ts";
import { gatherParts, readFile } from "../../exchange/read-file.ts";
import { hasSecrets, type Reading, type ReadOptions } from "../../exchange/reading.ts";
import type { VaultData } from "../../vault/entries/vault-data.ts";
import type { Dependencies } from "./dependencies.ts";
import {
  applyVault,
  describeImport,
  type MergePreview,
  previewVault,
  type RestorePreview,
} from "./import-vault.ts";
import { type OpenedFile, openVaultFile, type VaultChoices } from "./vault-file.ts";

/** All that the user may choose about a file. */
export interface Choices extends Partial<ReadOptions>, ForeignChoices, VaultChoices {}

/** The files of an import, and what has been made of the first so far. */
export interface Source {
  files: Blob[];
  choices: Choices;
  /** The files were fetched from other devices, so those that need no decision are merged without one. */
  isByHand?: boolean;
  opened?: OpenedFile;
  reading?: Reading;
}

/** What the import's dialog shows. */
export type Preview =
  | { kind: "refused" | "secret"; problem: Problem }
  | { kind: "needsVault" }
  | ForeignPreview
  | RestorePreview
  | MergePreview;

async function openFile(deps: Dependencies, source: Source, signal: AbortSignal): Promise<Source> {
  const { services, progress } = deps;
  const [file, ...rest] = (await gatherParts(source.files)) as [File, ...Blob[]];
  // An export with no dates of its own is as old as its file, so that an old one reverts nothing.
  const now = Math.min(services.now(), file.lastModified || Infinity);
  const options = { ...source.choices, now, language: services.language, progress, signal };
  const read = await readFile(file, options);
  if (!("record" in read)) return { ...source, files: [file, ...rest], reading: read };
  const { opened, others } = await openVaultFile(deps, read.record, rest, options);
  return { ...source, files: [file, ...others], choices: {}, opened };
}

async function previewOf(deps: Dependencies, { opened, reading, choices }: Source): Promise<Preview> {
  if (opened) return previewVault(deps, opened, choices);
  const ours = deps.vault()?.data;
  return ours ? previewForeign(ours, reading as Reading, choices) : { kind: "needsVault" };
}

/** Reads the first file, unless it is open already, and works out what importing it would do. */
export async function readAndPreview(
  deps: Dependencies,
  given: Source,
  signal: AbortSignal,
): Promise<Source & { preview: Preview }> {
  const source = given.opened ? given : await openFile(deps, given, signal);
  return { ...source, preview: await previewOf(deps, source) };
}

function adviceOn(reading: Reading, name?: string): string {
  if (!name) return "";
  if (!hasSecrets(reading)) return `No password was found in the file, so keep it: ${name}`;
  if (reading.leftOut.size > 0) return `Some of the file was left out, so keep it somewhere safe: ${name}`;
  if (reading.warnings.size > 0) return `Keep the file until you have checked the entries: ${name}`;
  const { password, keyFile } = reading.options;
  return password === undefined && !keyFile
    ? `Now delete the file that you imported, as it is not encrypted: ${name}`
    : "";
}

async function applyForeign({ request }: Dependencies, { files, choices }: Source, shown: ForeignPreview) {
  let applied = shown;
  async function change(ours: VaultData): Promise<VaultData> {
    applied = shown.before === ours ? shown : await previewForeign(ours, shown.reading, choices);
    return applied.after;
  }
  await request({ kind: "import", change });
  return `${describeImport(applied.changes)} ${adviceOn(shown.reading, (files[0] as File).name)}`;
}

/** Applies the first file to the vault as it is now, and gives the message for the user. */
export async function applyPreview(deps: Dependencies, source: Source, preview: Preview): Promise<string> {
  if (preview.kind === "foreign") return applyForeign(deps, source, preview);
  const { files, opened, choices, isByHand } = source;
  // What comes from this browser's own storage is a bare Blob, and what the user picks is a File.
  const isOwnCopy = !(files[0] instanceof File);
  return applyVault(deps, preview as RestorePreview | MergePreview, {
    opened: opened as OpenedFile,
    choices,
    isByHand,
    isOwnCopy,
  });
}
