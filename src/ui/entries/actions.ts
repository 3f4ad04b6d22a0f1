import { countEntries } from "../../base/problem.ts";
import { displayTitle } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import {
  addTag,
  type Change,
  deleteForGood,
  mergeDuplicates,
  renameTag,
  setTrashed,
} from "../../vault/entries/tidying.ts";
import { idsOf } from "../../vault/entries/writes.ts";
import { ask } from "../page/dialogs.ts";
import { button, toast } from "../page/messages.ts";
import { app, request } from "../page/session.ts";
import { splitAt } from "./entry-form.ts";

/** In `done`, # stands for the entries that were changed. */
export async function tidy(change: Change, done: string): Promise<void> {
  const { undo, count } = await app().tidy(change);
  if (count === 0) return toast("There was nothing to change.");
  toast(
    done.replace("#", countEntries(count)),
    button("Undo", () => tidy(undo, "Undone for #.")),
  );
}

/** Moves the entries to the trash or out of it, and offers Undo. */
export const moveTo = (entries: Entry[], trash: boolean): Promise<void> =>
  tidy(setTrashed(idsOf(entries), trash), trash ? "Moved # to the trash." : "Put # back in the vault.");

/** Merges the entries into one, and offers Undo. */
export const joinDuplicates = (ids: string[]): Promise<void> =>
  tidy(
    mergeDuplicates(ids),
    "Merged into one entry. Other values are in its history, and the rest in the trash.",
  );

/** Asks for tags, and adds them to the entries. */
export async function tagEntries(entries: Entry[]): Promise<void> {
  const tag = await ask("Add a tag", `The tag for ${countEntries(entries.length)}:`, "Add the tag", {
    text: "",
  });
  if (tag) await tidy(addTag(idsOf(entries), ...splitAt(",")(tag)), "Tagged #.");
}

/** Asks for a tag's new name, and changes it in every entry. */
export async function askToRename(tag: string): Promise<void> {
  const name = await ask("Rename the tag", "Its new name:", "Rename", { text: tag });
  if (name) await tidy(renameTag(tag, name), "Renamed the tag in #.");
}

/** Deletes the entries for good, if the user confirms it. */
export async function askToErase(entries: Entry[]): Promise<void> {
  const [only, second] = entries;
  const what =
    only && !second ? `“${displayTitle(only.content).slice(0, 200)}”` : countEntries(entries.length);
  const detail = `${what} will be gone, with all history, here and on your linked devices. This cannot be undone.`;
  if (!(await ask("Delete for good?", detail, "Delete for good"))) return;
  await request({ kind: "edit", change: deleteForGood(entries) });
  toast("Deleted for good.");
}
