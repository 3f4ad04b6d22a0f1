// Every write has a fresh IV, so ids and IVs pin down exactly which entries belong, and in which version.
// They are hashed in groups, so that an edit hashes one group again and not the whole vault.
import { mapInBatches } from "../../base/batches.ts";
import { asObject } from "../../base/json.ts";
import { sha256 } from "../../crypto/cipher.ts";
import type { VaultRecord } from "./record.ts";

const GROUP_SIZE = 256;

export const idsAndIvs = (items: unknown[]): unknown[] => items.map(asObject).map(({ id, iv }) => [id, iv]);

export const slotRow = (slot: unknown): unknown[] =>
  ["kind", "kdf", "iterations", "salt", "key"].map((name) => asObject(slot)[name]);

export function groupDigests(
  items: unknown[],
  known?: { record: VaultRecord; digests: string[] },
): Promise<string[]> {
  const groups = Array.from({ length: Math.ceil(items.length / GROUP_SIZE) }, (_, group) => group);
  const groupOf = (list: unknown[], group: number): unknown[] =>
    list.slice(group * GROUP_SIZE, (group + 1) * GROUP_SIZE);
  return mapInBatches(groups, (group) => {
    const members = groupOf(items, group);
    const before = groupOf(known?.record.entries ?? [], group);
    const isUnchanged = members.length === before.length && members.every((item, at) => item === before[at]);
    return (isUnchanged && known?.digests[group]) || sha256(JSON.stringify(idsAndIvs(members)));
  });
}

const begun = new WeakMap<VaultRecord, Promise<string[]>>();

/** These need no key, so a locked page works them out while the passphrase is being typed. */
export function storedDigests(record: VaultRecord): Promise<string[]> {
  const digests = begun.get(record) ?? groupDigests(record.entries);
  begun.set(record, digests);
  return digests;
}

export function digestOf({ id, revision, key, slots, undo }: VaultRecord, groups: string[]): Promise<string> {
  const slotRows = slots.map(asObject).map((slot) => [...slotRow(slot), slot.memory, slot.parallelism]);
  const keyRow = [key.id, key.generation, key.wrapping];
  return sha256(JSON.stringify([id, revision, keyRow, slotRows, asObject(undo).iv, groups]));
}
