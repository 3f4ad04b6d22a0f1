// The digest in the seal ties the header and the entries together. Every write has a fresh IV, so ids and
// IVs pin down exactly which entries belong, and in which version.
import { mapInBatches } from "../../base/batches.ts";
import { asObject, isObject } from "../../base/json.ts";
import { sha256 } from "../../crypto/cipher.ts";
import type { VaultRecord, Version3Record } from "./record.ts";

type GroupedRecord = VaultRecord | Version3Record;

// Entries are hashed in groups, so that an edit hashes one group again and not the whole vault.
const GROUP_SIZE = 256;

export const idsAndIvs = (items: unknown[]): unknown[] => items.map(asObject).map(({ id, iv }) => [id, iv]);

/** Gives the members of a slot that the digests of versions 2 and 3 begin with. */
export const slotRow = (slot: unknown): unknown[] =>
  ["kind", "kdf", "iterations", "salt", "key"].map((name) => asObject(slot)[name]);

/** Hashes each group of items. A group that holds the very same items as in `known` keeps its hash. */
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

const begun = new WeakMap<GroupedRecord, Promise<string[]>>();

/** Gives a record's group hashes, once. They need no key, so a locked page starts on them early. */
export function storedDigests(record: GroupedRecord): Promise<string[]> {
  const digests = begun.get(record) ?? groupDigests(record.entries);
  begun.set(record, digests);
  return digests;
}

/** Turns each object into its `[name, value]` pairs, sorted by name, so that the order of members is of no account. */
function sortedPairs(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sortedPairs);
  if (!isObject(value)) return value;
  const names = Object.keys(value).filter((name) => value[name] !== undefined);
  return { pairs: names.sort().map((name) => [name, sortedPairs(value[name])]) };
}

function version3Header({ key, slots }: Version3Record): unknown[] {
  const slotRows = slots.map(asObject).map((slot) => [...slotRow(slot), slot.memory, slot.parallelism]);
  return [[key.id, key.generation, key.wrapping], slotRows];
}

/** Gives the digest that the record's seal must hold. From version 4 it covers every member of every slot. */
export function digestOf(record: GroupedRecord, groups: string[]): Promise<string> {
  const header =
    record.version === 3
      ? version3Header(record)
      : [record.key, record.device, record.slots].map(sortedPairs);
  return sha256(JSON.stringify([record.id, record.revision, ...header, asObject(record.undo).iv, groups]));
}
