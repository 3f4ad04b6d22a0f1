// A folder handle in memory. `files` maps names to texts, and all have one date, as on a coarse disk.
import { EMPTY_VAULT } from "../../src/vault/entries/vault-data.ts";
import { PASSPHRASE, put, quickCrypto } from "./vault.mjs";

/** A vault of one entry, whose id is in no other vault. */
export const vaultWith = (title) =>
  quickCrypto.create({ passphrase: PASSPHRASE }, put(EMPTY_VAULT, title, { title }));

/** `before(step)` may wait or throw, and `garble(text)` gives what the disk keeps. */
export function fakeFolder() {
  const files = new Map();

  function getFile(name) {
    const text = files.get(name);
    const file = new File([String(text)], name, { lastModified: 1 });
    const { slice } = file;
    folder.opened.add(name);
    file.slice = (...range) => folder.reads.push(name) && slice.apply(file, range);
    return Object.defineProperty(file, "size", { value: text.size ?? file.size });
  }

  async function createWritable(name) {
    await folder.before("open");
    let text = "";
    return {
      async write(blob) {
        await folder.before("write");
        text += await blob.text();
      },
      async close() {
        folder.writes++;
        files.set(name, folder.garble(text));
      },
      async abort() {},
    };
  }

  const folder = {
    name: "Sync",
    files,
    writes: 0,
    opened: new Set(),
    reads: [],
    permission: "granted",
    before() {},
    garble: (text) => text,
    queryPermission: async () => folder.permission,
    isSameEntry: async (other) => other === folder,
    removeEntry: async (name) => files.delete(name),
    keys: () => [...files.keys()],
    async *values() {
      await folder.before("list");
      for (const name of folder.keys()) yield { kind: "file", name };
    },
    async getFileHandle(name, { create } = {}) {
      if (create && !files.has(name)) files.set(name, "");
      if (!files.has(name)) throw new DOMException("", "NotFoundError");
      return { getFile: async () => getFile(name), createWritable: () => createWritable(name) };
    },
  };
  return folder;
}
