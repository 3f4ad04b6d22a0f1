// Steps on several devices, in which each save writes a note of its own, and the verdict on where they end.
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { valuesIn } from "./devices.mjs";

/** To pick from, so some stand more than once. */
export const KINDS = ["add", "add", "add", "edit", "edit", "edit", "edit", "trash", "trash", "erase"];

const notesOf = (entry) => valuesIn(entry, "notes");

/** A move to the trash that a deletion for good did not see brings the entry back there, as that move saw it. */
function mayBeBackInTrash(entry, steps) {
  const own = (wanted) => steps.filter(({ kind, id }) => kind === wanted && id === entry.id);
  const wasTrashedWith = (note) => own("trash").some(({ seen }) => seen.includes(note));
  return (
    entry.trashed &&
    own("erase").length > 0 &&
    own("trash").length > 1 &&
    notesOf(entry).every(wasTrashedWith)
  );
}

/**
 * A note may only be gone if a step that saw it took its place, and then it must be. Each step has its `kind`, its
 * entry's `id`, the `note` that it wrote, the notes that it had `seen`, and whether it `isConfirmed`.
 */
export function checkNothingLost(data, steps) {
  const entries = entriesOf(data);
  const kept = new Set(entries.flatMap(notesOf));
  const replaced = new Set(
    steps.flatMap(({ kind, seen }) => (kind === "edit" || kind === "erase" ? seen : [])),
  );
  for (const { kind, id, note, seen } of steps.filter(({ isConfirmed }) => isConfirmed)) {
    function check(holds, fault) {
      if (holds) return;
      const story = steps.filter((step) => (id ? step.id === id : step.seen.includes(note)));
      throw new Error(`${fault}. Its entry's steps: ${JSON.stringify(story)}`);
    }
    if (kind === "add" || kind === "edit") check(kept.has(note) || replaced.has(note), `${note} is lost`);
    const entry = entries.find((each) => each.id === id);
    if (!entry || mayBeBackInTrash(entry, steps)) continue;
    if (kind === "edit") for (const old of seen) check(!kept.has(old), `${old} is back after ${note}`);
    // An edit that a deletion did not see brings the entry back.
    if (!notesOf(entry).every((one) => seen.includes(one))) continue;
    check(kind !== "erase", `${seen} was deleted for good, and is back`);
    if (kind === "trash") check(valuesIn(entry, "trashed").includes(true), `${seen} left the trash`);
  }
}
