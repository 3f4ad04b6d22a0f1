// Files that the owner carries from other devices. They are treated as a linked folder's would be.
import { counted } from "../../base/problem.ts";
import {
  identify,
  isOurName,
  mayBeOurs,
  notDownloadedName,
  readRecord,
  startOf,
} from "../../storage/folder.ts";
import type { Header } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import { isLaterByCounter, relationOf } from "../../vault/keys/lineage.ts";
import type { Dependencies } from "../flows/dependencies.ts";
import { countWaiting, waitingEntries } from "./earlier-files.ts";

/** A file that the user gave, and how it stands to the open vault. It has no header if it is none of ours. */
interface Given {
  file: Blob;
  header?: Header;
  isLater: boolean;
}

/** Of all that a picked folder holds, gives the devices' files, and the names of those that iCloud has not downloaded. */
export function filesInFolder(picked: File[]): { files: File[]; absent: string[] } {
  const atTop = picked.filter(({ webkitRelativePath }) => webkitRelativePath.split("/").length <= 2);
  return {
    files: atTop.filter(({ name }) => mayBeOurs(name) && isOurName(name)),
    absent: atTop.map(({ name }) => notDownloadedName(name)).filter(Boolean),
  };
}

async function examine(deps: Dependencies, vault: OpenVault, file: Blob): Promise<Given> {
  const { header } = await identify(file, await startOf(file)).catch(() => ({ header: undefined }));
  const relation = header && (await relationOf(vault, header));
  if (relation === "later")
    await deps.request({ kind: "noteLocal", notes: { supersededKeyId: vault.record.key.id } });
  const seemsLater = header && relation === "rival" && isLaterByCounter(header.key, vault.record.key);
  return { file, header, isLater: relation === "later" || seemsLater === true };
}

/** Merges the file if that needs no decision, and gives the number of changes. Gives null if it needs one. */
async function mergeUnasked(deps: Dependencies, { file, header }: Given): Promise<number | null> {
  const vault = deps.vault();
  if (!vault || !header) return null;
  const relation = await relationOf(vault, header);
  if (relation === "same" && !deps.isBehind()) {
    const { changed, damaged } = await deps.request({
      kind: "absorb",
      record: await readRecord(file),
      isByHand: true,
    });
    return damaged > 0 ? null : changed;
  }
  if (header.sealIv in vault.data.reviewedFiles) return 0;
  const waiting = relation === "earlier" && (await waitingEntries(deps, vault, await readRecord(file)));
  return waiting && (await countWaiting(vault, waiting)) === 0 ? 0 : null;
}

/**
 * Gives the files that are left for the import's dialog, with any under a later key first. Where they were
 * fetched `isByHand` and there is no such key, those that need no decision are merged here.
 */
export async function mergeWhatNeedsNoDecision(
  deps: Dependencies,
  files: Blob[],
  isByHand?: boolean,
): Promise<Blob[]> {
  const vault = deps.canWrite() && deps.vault();
  if (!vault) return files;
  const given: Given[] = [];
  for (const file of files) given.push(await examine(deps, vault, file));
  if (!isByHand || given.some(({ isLater }) => isLater))
    return given.sort((a, b) => Number(b.isLater) - Number(a.isLater)).map(({ file }) => file);

  const undecided: Blob[] = [];
  let changes = 0;
  for (const one of given) {
    // A file that fails here goes to the dialog, which names the cause and the next step.
    const count = await mergeUnasked(deps, one).catch(() => null);
    if (count === null) undecided.push(one.file);
    changes += count ?? 0;
  }
  if (changes > 0) deps.tell(`Got ${counted(changes, "change")}.`);
  else if (undecided.length === 0)
    deps.tell(`Nothing new was in ${files.length > 1 ? "those files" : "that file"}.`);
  return undecided;
}
