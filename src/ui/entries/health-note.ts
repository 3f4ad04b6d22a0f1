// Health's word on one entry, in the entry's own pane.
import type { Census } from "../../insight/census.ts";
import { daysAt, findingOf } from "../../insight/health.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { setField } from "../../vault/entries/tidying.ts";
import { byId, el, hasChanged } from "../page/dom.ts";
import { button, toast } from "../page/messages.ts";
import { request } from "../page/session.ts";
import { estimate } from "../page/words.ts";
import { warningOf } from "./health-words.ts";

async function setSkipped(entry: Entry, isSkipped: boolean): Promise<void> {
  await request({ kind: "edit", change: setField(entry, "skipHealth", isSkipped) });
  toast(isSkipped ? "Left out of Health." : "Health checks it again.");
}

/** Makes the empty place for the note. The list fills it after each drawing of the pane. */
export const healthNote = (): HTMLElement => el("div", { id: "health-note", className: "banner row" });

/** Warns of the entry's faults, or says that it is left out. Another entry's change can alter that. */
export function drawHealthNote(entry: Entry | undefined, census: Census): void {
  const note = byId<HTMLElement>("health-note") as HTMLElement | null;
  if (!hasChanged("health note", note, entry, census.all) || !note || !entry) return;
  const isSkipped = entry.content.skipHealth && !entry.trashed;
  const finding = findingOf(entry, census, estimate, daysAt(Date.now()));
  const text = isSkipped ? "This entry is left out of Health." : finding && warningOf(finding);
  // While a change is under way, its steps say what to do.
  if (!text || entry.content.pending) {
    note.replaceChildren();
    return;
  }
  const label = isSkipped ? "Check it again" : "Leave out of Health";
  const toggle = button(label, () => setSkipped(entry, !isSkipped), "quiet");
  toggle.dataset.writes = "";
  note.classList.toggle("warning", !isSkipped);
  note.replaceChildren(el("p", { className: "grow" }, text), toggle);
}
