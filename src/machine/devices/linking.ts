// What the owner can do with a folder: link it, open or join the vault in it, and deal with its files.
import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import {
  copyOfFile,
  deleteFile,
  type Folder,
  inTurnAt,
  listFiles,
  readRecordFile,
} from "../../storage/folder.ts";
import { type Link, writeNotes } from "../../storage/store.ts";
import { withReviewedFile } from "../../vault/entries/merge.ts";
import { type Header, headerOf } from "../../vault/format/header.ts";
import { newerRecord } from "../../vault/format/record.ts";
import { isLaterByCounter } from "../../vault/keys/lineage.ts";
import type { Dependencies } from "../flows/dependencies.ts";
import { groupByKey, openWithSecret, settleKeys, type VaultFile, vaultFilesOf } from "./keys.ts";
import { deviceFileName, updateLink } from "./publishing.ts";
import { ignoredName, type ListedFile } from "./roles.ts";

/** A folder, and the vaults in it that could be joined: for each, its files, the best first. */
export interface Offer {
  folder: Folder;
  vaults: VaultFile[][];
  /** Their key was made apart from ours, so the owner chooses which passphrase stays, in the import's preview. */
  isRival?: boolean;
}

/** What the owner typed to open the vault on offer. */
export interface Answer {
  secret: string;
  work?: Work;
}

/** This device keeps its file if the folder is the one that it had. */
async function linkTo({ services }: Dependencies, folder: Folder, vaultId: string): Promise<Link> {
  const { link } = await services.store.read();
  const isSame = link?.vaultId === vaultId && (await folder.isSameEntry(link.folder).catch(() => false));
  return isSame ? { ...link, folder } : { vaultId, folder, fileName: deviceFileName(services), seals: [] };
}

async function storeLink({ services, status, request }: Dependencies, link: Link | null): Promise<void> {
  await inTurnAt("link", () => writeNotes(services.store, status().header?.vaultId ?? "", { link }));
  await request({ kind: "refresh" });
}

/** Stops using the folder. Its files stay. */
export const unlink = (deps: Dependencies): Promise<void> => storeLink(deps, null);

/** Links the open vault to a folder that holds other vaults, and leaves those alone from now on. */
export async function linkApart(deps: Dependencies, { folder, vaults }: Offer): Promise<null> {
  const link = await linkTo(deps, folder, deps.status().header?.vaultId ?? "");
  await storeLink(deps, { ...link, ignored: vaults.flat().map(({ header }) => header.vaultId) });
  return null;
}

/** Lets the user pick a folder. It is linked at once if there is nothing to ask, and otherwise put on offer. */
export async function pickFolder(deps: Dependencies): Promise<Offer | null> {
  const folder = await deps.services.pickFolder();
  if (!folder) return null;
  const files = await listFiles(folder);
  const ids = new Set(files.flatMap(({ header }) => header?.vaultId ?? []));
  const ownId = deps.vault()?.record.id;
  if (ownId && (ids.has(ownId) || ids.size === 0)) {
    await storeLink(deps, await linkTo(deps, folder, ownId));
    return null;
  }
  if (ids.size > 0)
    return { folder, vaults: [...ids].map((id) => groupByKey(vaultFilesOf(files, id)).flat()) };
  if (files.some(({ fault }) => fault === "newer")) throw newerRecord();
  const absent = files.find(({ fault }) => fault === "notDownloaded");
  if (absent)
    throw new Problem("foreign", `iCloud has not downloaded ${absent.name}. Download it, then try again.`);
  throw new Problem("foreign", "That folder holds no whole vault. Choose another, or let it sync.");
}

/** Gives the offer for taking another key of our vault: every later one, or else that of one rival file. */
export function offerOfKey(
  link: Link,
  ours: Header,
  listed: ListedFile[],
  chosen?: ListedFile,
): Offer | null {
  const files = vaultFilesOf(listed, link.vaultId);
  const later = files.filter(({ role }) => role === "later");
  if (later.length > 0) return { folder: link.folder, vaults: [groupByKey(later).flat()] };
  const rivals = groupByKey(files.filter(({ role }) => role === "rival"));
  const rival = rivals.find((group) => group.some(({ name }) => name === chosen?.name)) ?? rivals[0];
  if (!rival?.[0]) return null;
  return { folder: link.folder, vaults: [rival], isRival: !isLaterByCounter(rival[0].header.key, ours.key) };
}

/** Opens the first vault on offer, and makes it this device's. The entries of an open vault come along. */
export async function join(
  deps: Dependencies,
  { folder, vaults: [files = []], isRival }: Offer,
  answer: Answer,
): Promise<void> {
  const { secret, work } = answer;
  const theirs = await openWithSecret(deps, folder, files, { secret, ...work });
  if (isRival && files[0]) return deps.review(await copyOfFile(folder, files[0].name), secret);
  const link = await linkTo(deps, folder, theirs.vault.record.id);
  if (deps.vault()) return deps.tell(await settleKeys(deps, { theirs, secret, link, ...work }, {}));
  // Files of older formats hold another device's unfinished work, which is its own to finish.
  const vault = await deps.services.crypto.seal(theirs.vault, {
    ...theirs.vault.data,
    drafts: [],
    recent: [],
    undo: null,
  });
  await deps.request({ kind: "restore", vault, overwrite: true, passphrase: secret, link });
  deps.tell("The folder's vault is open. From now on, unlock with its passphrase.");
}

/** Deletes a file for good, unless it has changed since the user saw it listed. */
export async function removeListedFile(
  { status, tell }: Dependencies,
  { name, header }: ListedFile,
): Promise<void> {
  const { link } = status();
  const current = link && (await readRecordFile(link.folder, name));
  if (!current || headerOf(current).sealIv !== header?.sealIv)
    return tell("It has changed, so it was not deleted.");
  await deleteFile(link.folder, name);
  tell("The file is deleted.");
}

/** Stops reporting a file. One of this vault is then left alone by all its devices: a rival key for good, and any other until it changes. */
export async function ignoreFile(
  { services, status, request }: Dependencies,
  file: ListedFile,
): Promise<void> {
  const { link } = status();
  const { header } = file;
  if (!link) return;
  if (header?.vaultId === link.vaultId) {
    const reviewed = file.role === "rival" ? header.key.id : header.sealIv;
    await request({ kind: "edit", change: (data, now) => withReviewedFile(data, reviewed, now) });
  } else {
    await updateLink(services, link, { ignored: [...(link.ignored ?? []), ignoredName(file, link.vaultId)] });
    await request({ kind: "refresh" });
  }
}
