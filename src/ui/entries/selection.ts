import type { Entry } from "../../vault/entries/entry.ts";
import { byId, hasChanged, setText } from "../page/dom.ts";
import { button } from "../page/messages.ts";
import { shareEntries } from "../transfer/sharing.ts";
import { askToErase, moveTo, tagEntries } from "./actions.ts";

/** Null unless rows are being selected. Only ticked rows that are in the list are acted on. */
let selected: Set<string> | null = null;

/** The ids that are ticked, or null unless rows are being selected. */
export const selectedIds = (): ReadonlySet<string> | null => selected;

/** Starts or ends selecting, with nothing ticked. */
export function setSelecting(isSelecting: boolean): void {
  selected = isSelecting ? new Set() : null;
}

export function toggleSelected(id: string): void {
  if (!selected?.delete(id)) selected?.add(id);
}

/** Those of the listed entries that are ticked. */
export const tickedOf = (listed: Entry[]): Entry[] =>
  selected ? listed.filter(({ id }) => selected?.has(id)) : [];

/** Draws the buttons that act on the ticked rows. `redraw` is called when they change the ticks. */
export function drawSelection(listed: () => Entry[], isTrash: boolean, redraw: () => void): void {
  setText("select", selected ? "Done" : "Select");
  function onTicked(label: string, act: (entries: Entry[]) => unknown): HTMLElement {
    return button(label, () => act(tickedOf(listed())), "needs-rows");
  }
  function selectAll(): void {
    const isAll = tickedOf(listed()).length === listed().length;
    selected = new Set(isAll ? [] : listed().map(({ id }) => id));
    redraw();
  }
  if (hasChanged("selection", !selected, isTrash)) {
    const inTrash = [
      onTicked("Put back", (entries) => moveTo(entries, false)),
      onTicked("Delete for good", askToErase),
    ];
    const outside = [
      onTicked("Tag", tagEntries),
      onTicked("Share", shareEntries),
      onTicked("Delete", (entries) => moveTo(entries, true)),
    ];
    const buttons = [button("Select all", selectAll), ...(isTrash ? inTrash : outside)];
    byId("bulk").replaceChildren(...(selected ? buttons : []));
  }
  const isNone = tickedOf(listed()).length === 0;
  for (const control of byId("bulk").querySelectorAll<HTMLButtonElement>(".needs-rows"))
    control.disabled = isNone;
}
