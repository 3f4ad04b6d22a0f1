// Writing this device's file into the linked folder. A file is replaced only once the record holds all that it does.
import { randomId } from "../../crypto/random.ts";
import { type FolderFile, inTurnAt, listFiles, writeFile } from "../../storage/folder.ts";
import { type Link, writeNotes } from "../../storage/store.ts";
import { backupText } from "../../vault/format/file.ts";
import { type Header, headerOf } from "../../vault/format/header.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import type { Services } from "../vault/types.ts";
import type { FolderMemory, ListedFile } from "./roles.ts";

/** What is to be done about the file that the link names. */
type Verdict = "current" | "replace" | "leave" | "wait";

/** Gives the name of a device's file, such as `securepass-chrome-windows-3fa9c1.json`. */
export function deviceFileName({ device }: Services, id = randomId()): string {
  const slug = device
    .toLowerCase()
    .replace(" on ", "-")
    .replace(/[^a-z0-9]+/g, "-");
  return `securepass-${slug}-${id.slice(0, 6)}.json`;
}

/** Whether the file is as this device last wrote it. Any other seal means that someone else did, as a cloned profile does. */
export const wasWrittenHere = ({ name, header }: FolderFile, link: Link): boolean =>
  name === link.fileName && header !== undefined && link.seals.includes(header.sealIv);

/** `roles` is absent while the vault is locked, when nothing can be merged. */
function judgeOwnFile(link: Link, header: Header, memory: FolderMemory, roles?: ListedFile[]): Verdict {
  const own = memory.files.find(({ name }) => name === link.fileName);
  if (!own || (!own.header && own.name === memory.spoilt)) return "replace";
  if (!own.header)
    return own.fault === "empty" || own.fault === "damaged" || own.fault === "notDownloaded"
      ? "replace"
      : "leave";
  if (!wasWrittenHere(own, link)) return "leave";
  if (own.header.sealIv === header.sealIv && !own.fault) return "current";
  // Our record has only grown since it was written there, unless an older page has put another in its place.
  if (link.deviceId === header.device.id) return "replace";
  const role = roles?.find(({ name }) => name === own.name)?.role ?? "waiting";
  if (role === "waiting") return "wait";
  return ["merged", "spent", "damaged"].includes(role) ? "replace" : "leave";
}

/** Stores changes to the link. It gives false, and stores nothing, if the user has unlinked meanwhile. */
export function updateLink({ store }: Services, link: Link, changes: Partial<Link>): Promise<boolean> {
  return inTurnAt("link", async () => {
    const stored = (await store.read()).link;
    if (stored?.fileName !== link.fileName) return false;
    await writeNotes(store, link.vaultId, { link: { ...stored, ...changes } });
    return true;
  });
}

/** Writes the record to the folder if our file there is behind, and gives that file's name. */
export async function publish(
  services: Services,
  link: Link,
  record: OpenVault["record"],
  memory: FolderMemory,
  roles?: ListedFile[],
): Promise<string> {
  const header = headerOf(record);
  const verdict = judgeOwnFile(link, header, memory, roles);
  if (verdict === "current" || verdict === "wait") return link.fileName;

  const fileName = verdict === "leave" ? deviceFileName(services) : link.fileName;
  const oldSeal = memory.files.find(({ name }) => name === fileName)?.header?.sealIv ?? header.sealIv;
  // The link is noted first, so that after a crash the file is known for ours in either state.
  const noted = { fileName, seals: [oldSeal, header.sealIv], deviceId: header.device.id };
  const isNoted =
    fileName === link.fileName && link.seals.includes(header.sealIv) && link.deviceId === noted.deviceId;
  if (!isNoted && !(await updateLink(services, link, noted))) return link.fileName;

  memory.spoilt = fileName;
  await writeFile(link.folder, fileName, await backupText(record, services.now()));
  memory.spoilt = undefined;
  const others = memory.files.filter(({ name }) => name !== fileName);
  memory.files = await listFiles(link.folder, others);
  for (const file of memory.files) if (file.header?.sealIv === header.sealIv) memory.merged.add(file);
  return fileName;
}
