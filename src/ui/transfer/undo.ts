import { countEntries } from "../../base/problem.ts";
import { listChanges } from "../../vault/entries/merge.ts";
import { takeBack } from "../../vault/entries/undo.ts";
import { ask } from "../page/dialogs.ts";
import { dateOf, setText, show } from "../page/dom.ts";
import { onClick, toast } from "../page/messages.ts";
import { onDraw, request, shownData } from "../page/session.ts";

async function askToUndo(): Promise<void> {
  const data = shownData();
  if (!data?.undo) return;
  const { steps, isRedo } = data.undo;
  const { trashed, changed } = await listChanges(data, await takeBack(data, steps, Date.now()));
  if (!shownData()) return;
  if (trashed.length + changed.length === 0)
    return toast("All of it has been edited or deleted since, so there is nothing to take back.");
  const detail = `This moves ${countEntries(trashed.length)} to the trash, and changes ${countEntries(changed.length)} back. Replaced values go to the history, and what you have edited since is kept.`;
  const verb = isRedo ? "Redo" : "Undo";
  if (!(await ask(`${verb} the import?`, detail, verb))) return;
  await request({ kind: "undoImport" });
  toast(isRedo ? "The import is back." : "The import is undone.");
}

export function mountUndo(): void {
  onClick("undo-import", askToUndo);
  onDraw(() => {
    const undo = shownData()?.undo;
    show("last-import", undo);
    if (!undo) return;
    setText("undo-status", `${undo.isRedo ? "Undone" : "Imported"} ${dateOf(undo.at)}.`);
    setText("undo-import", undo.isRedo ? "Redo the import" : "Undo the import");
  });
}
