// Ids for entries that come from, or go to, another manager.
import { eachInTurns, mapInBatches } from "../../base/batches.ts";
import { tally } from "../../base/groups.ts";
import { fromBase64, toHex, toUtf8 } from "../../crypto/bytes.ts";
import { hmacSigner } from "../../crypto/cipher.ts";
import { blake2b } from "../../crypto/own/blake2b.ts";
import { secretOf } from "./code-shapes.ts";
import type { Content } from "./content.ts";
import type { Timeline } from "./timeline.ts";
import { findEntry, type VaultData } from "./vault-data.ts";

const LABEL = "SecurePass imported entry";

/** An entry's UUID in KeePass files, in hex. It is the same in each export. */
export const uuidOf = (id: string): string =>
  /^[\da-f]{32}$/.test(id) ? id : toHex(blake2b(toUtf8(id), 16));

/**
 * What an id is derived from. The password is left out: the vault's secret outlives a passphrase, so
 * someone who once had it could test guesses against the id.
 */
const originOf = ({ source, title, username, urls, totp }: Content): string =>
  source || JSON.stringify([title, username, urls[0], secretOf(totp)]);

/**
 * Gives an id to each of a file's entries that `isNew`, the same on every device of the vault. Ids can be
 * read without the key, so they are HMACs. None is that of an existing entry, but one may be that of an
 * entry that was deleted for good. In a vault with no secret, each keeps the id that it came with.
 */
export async function deriveIds<T extends Timeline>(
  ours: VaultData,
  file: T[],
  isNew: (timeline: T) => boolean,
): Promise<Map<T, string>> {
  const ids = new Map<T, string>();
  if (!ours.vaultSecret) return ids;
  const sign = await hmacSigner("SHA-256", fromBase64(ours.vaultSecret));
  const repeats = new Map<string, number>();
  const wanted: [T, string][] = [];
  await eachInTurns(file, (timeline) => {
    const origin = originOf(timeline.versions[0]);
    tally(repeats, origin);
    if (isNew(timeline)) wanted.push([timeline, `${repeats.get(origin)}\n${origin}`]);
  });
  await mapInBatches(wanted, async ([timeline, origin]) => {
    for (let attempt = 0; !ids.has(timeline); attempt++) {
      const id = toHex((await sign(toUtf8(`${LABEL}\n${attempt}\n${origin}`))).subarray(0, 16));
      if (!findEntry(ours, id)) ids.set(timeline, id);
    }
  });
  return ids;
}
