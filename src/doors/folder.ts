// Door: the linked folder. Only sealed text leaves here.
import type { Sealed } from "../base/sealed.ts";

export type Folder = FileSystemDirectoryHandle & {
  queryPermission?(options: object): Promise<PermissionState>;
  requestPermission?(options: object): Promise<PermissionState>;
};

const WRITING = { mode: "readwrite" };

type WithPicker = { showDirectoryPicker?(options: object): Promise<Folder> };

export const canLinkFolder = (): boolean => Boolean((globalThis as WithPicker).showDirectoryPicker);

/** Lets the user choose a folder. Null if they choose none. */
export async function pickFolder(): Promise<Folder | null> {
  try {
    return (await (globalThis as WithPicker).showDirectoryPicker?.({ ...WRITING, id: "securepass" })) ?? null;
  } catch (error) {
    if ((error as Error).name === "AbortError") return null;
    throw error;
  }
}

/** Whether the folder may be written now. It never prompts. */
export const hasPermission = async (folder: Folder): Promise<boolean> =>
  ((await folder.queryPermission?.(WRITING)) ?? "granted") === "granted";

/** Prompts if the permission has lapsed, so it is called only on a click or a key. */
export async function askPermission(folder: Folder): Promise<void> {
  await folder.requestPermission?.(WRITING).catch(() => {});
}

/** The names of the folder's files. None is opened. */
export async function fileNames(folder: Folder): Promise<string[]> {
  const names: string[] = [];
  for await (const { kind, name } of folder.values()) if (kind === "file") names.push(name);
  return names;
}

/** The file as it is now. Reading it fails once it has changed on disk. */
export const fileIn = async (folder: Folder, name: string): Promise<File> =>
  (await folder.getFileHandle(name)).getFile();

/** Makes or replaces a file. Until the new text is whole, the old text stays. */
export async function replaceFile(folder: Folder, name: string, parts: Sealed<string[]>): Promise<void> {
  const stream = await (await folder.getFileHandle(name, { create: true })).createWritable();
  try {
    for (const part of parts) await stream.write(new Blob([part]));
    await stream.close();
  } catch (error) {
    await stream.abort().catch(() => {});
    throw error;
  }
}

export const removeFile = (folder: Folder, name: string): Promise<void> => folder.removeEntry(name);
