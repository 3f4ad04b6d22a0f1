// slow/unison meets one order of events in each run. Here its verdict meets many, with no browser.

import { merge } from "../../src/vault/entries/merge.ts";
import { setTrashed } from "../../src/vault/entries/tidying.ts";
import { EMPTY_VAULT, entriesOf } from "../../src/vault/entries/vault-data.ts";
import { entryOf, erase, mergeAll, trash, valuesIn } from "../support/devices.mjs";
import { checkNothingLost, KINDS } from "../support/note-steps.mjs";
import { assert, edit, NOW, put, seeded, suite } from "../support/vault.mjs";

const test = suite("notes on three devices");
const HISTORIES = 30;

/** Gives the data after the step, and lists it in `steps`. */
function take(steps, data, kind, id, note = `note ${steps.length}`) {
  const seen = kind === "add" ? [] : valuesIn(entryOf(data, id), "notes");
  steps.push({ kind, id, note, seen, isConfirmed: true });
  if (kind === "add") return put(data, id, { notes: note });
  if (kind === "edit") return edit(data, id, { notes: note });
  return kind === "trash" ? trash(data, id) : erase(data, id);
}

test("random steps, merged at random moments, lose no note and bring none back", async () => {
  for (let seed = 1; seed <= HISTORIES; seed++) {
    const random = seeded(seed);
    const copies = [EMPTY_VAULT, EMPTY_VAULT, EMPTY_VAULT];
    const steps = [];
    while (steps.length < 300) {
      const device = random.pick([0, 1, 2]);
      const kind = random.pick(KINDS);
      const rows = entriesOf(copies[device]).filter(({ trashed }) => trashed === (kind === "erase"));
      const id = kind !== "add" && random.pick(rows.slice(0, 4))?.id;
      copies[device] = await take(steps, copies[device], id ? kind : "add", id || `id${steps.length}`);
      // As after a kill, which can come between a save and the word of it.
      if (random() < 0.04) steps.at(-1).isConfirmed = false;
      if (random() < 0.2) copies[device] = await merge(copies[device], random.pick(copies));
    }
    checkNothingLost(await mergeAll(copies), steps);
  }
});

test("a move to the trash that a deletion for good did not see brings back the entry as that move saw it", async () => {
  const steps = [];
  const start = await take(steps, EMPTY_VAULT, "add", "id0", "first");
  let ours = start;
  for (const kind of ["edit", "trash", "erase"]) ours = await take(steps, ours, kind, "id0");
  const merged = await merge(ours, await take(steps, start, "trash", "id0"));
  assert.equal([entryOf(merged).trashed, valuesIn(entryOf(merged), "notes")], [true, ["first"]]);
  checkNothingLost(merged, steps);
});

test("the verdict notices a lost edit, an old note, and a deletion that did not hold", async () => {
  const steps = [];
  const added = await take(steps, EMPTY_VAULT, "add", "id0", "first");
  const edited = await take(steps, added, "edit", "id0", "second");
  assert.throws(() => checkNothingLost(added, steps), /second is lost/);
  const both = await merge(edited, edit(edit(added, "id0", { notes: "other" }), "id0", { notes: "first" }));
  assert.throws(() => checkNothingLost(both, steps), /first is back after second/);
  const trashed = await take(steps, edited, "trash", "id0");
  const putBack = await setTrashed(["id0"], false)(trashed, NOW);
  assert.throws(() => checkNothingLost(putBack, steps), /second left the trash/);
  await take(steps, trashed, "erase", "id0");
  assert.throws(() => checkNothingLost(trashed, steps), /second was deleted for good, and is back/);
});

test.run();
