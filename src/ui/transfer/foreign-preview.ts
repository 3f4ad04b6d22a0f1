// What importing another manager's file would do, in words, with a choice for each update.

import { countEntries, numeral } from "../../base/problem.ts";
import type { ForeignPreview } from "../../exchange/preview.ts";
import { listTally, type Reading } from "../../exchange/reading.ts";
import { type Content, displayTitle } from "../../vault/entries/content.ts";
import { shownValues } from "../../vault/entries/entry.ts";
import { changedValues, ruleOf } from "../../vault/entries/fields.ts";
import type { Update } from "../../vault/entries/foreign.ts";
import { byId, el } from "../page/dom.ts";
import { send } from "../page/session.ts";
import { entryList } from "./entry-list.ts";

type Line = HTMLElement | false;

/** A list this short starts unfolded. */
const FEW = 3;
const MAX_UPDATES = 500;

const paragraph = (text: string, className = ""): HTMLElement => el("p", { className }, text);

function nameOf(content: Content): HTMLElement {
  const title = displayTitle(content);
  const name = content.username && content.username !== title ? `${title} (${content.username})` : title;
  return el("bdi", {}, name.slice(0, 200));
}

function lossList({ incomplete }: Reading): Line {
  const entries = [...incomplete].map(({ versions }) => ({ content: versions[0] }));
  const list = entryList("Entries that lose something", entries);
  if (list) list.toggleAttribute("open", entries.length <= FEW);
  return list;
}

function whatChanges({ before, after }: Update): string {
  const fields = Object.keys(changedValues(shownValues(before), shownValues(after)));
  const labels = fields.map((field) =>
    field === "trashed" ? "out of the trash" : ruleOf(field).label.toLowerCase(),
  );
  return `Changes: ${labels.join(", ")}.${after.trashed ? " It stays in the trash." : ""}`;
}

function updateRow(update: Update, declinedIds: Set<string>): HTMLElement {
  const { id, content } = update.before;
  const box = el("input", { type: "checkbox", id: `import-add-${id}`, checked: update.isDeclined });
  box.onchange = () => {
    if (box.checked) declinedIds.add(id);
    else declinedIds.delete(id);
    send({ type: "CHOOSE", choices: { addInstead: [...declinedIds] } });
  };
  const choice = el("label", { className: "check" }, box, "Keep mine, and add this as a new entry");
  return el(
    "fieldset",
    {},
    el("legend", {}, nameOf(content)),
    paragraph(whatChanges(update), "hint"),
    choice,
  );
}

function updateList({ updates, changes }: ForeignPreview): Line {
  if (updates.length === 0) return false;
  const declinedIds = new Set(updates.filter(({ isDeclined }) => isDeclined).map(({ before }) => before.id));
  // Each choice draws the preview anew, which must leave the list open and the focus in place.
  const wasOpen = byId<HTMLDetailsElement>("import-updates")?.open;
  const focusedId = document.activeElement?.id ?? "";
  if (focusedId.startsWith("import-add-")) queueMicrotask(() => byId(focusedId)?.focus());
  const rows = updates.slice(0, MAX_UPDATES).map((update) => updateRow(update, declinedIds));
  return el(
    "details",
    { id: "import-updates", open: wasOpen ?? updates.length <= FEW },
    el("summary", {}, `Updated, with the old values kept in the history: ${numeral(changes.changed.length)}`),
    el("div", { className: "stack" }, ...rows, updates.length > MAX_UPDATES && paragraph("and more")),
  );
}

/** The lines of the preview. A line that does not apply is `false`. */
export function describeReading(preview: ForeignPreview): Line[] {
  const { reading, changes, unsure, newer, before, after } = preview;
  if (reading.table?.needsRoles)
    return [paragraph("This file does not name its columns in a way that we know. Say what each one holds.")];
  const { added, changed } = changes;
  const known = reading.entries.length - added.length - changed.length - newer.length;
  const onlyLinks = known === reading.entries.length && after !== before;
  return [
    paragraph(`This ${reading.format} file holds ${countEntries(reading.entries.length)}.`),
    entryList("New", added),
    entryList(
      "Of those, in the trash",
      added.filter(({ trashed }) => trashed),
    ),
    entryList("Of those, added beside a login that looks the same but may be another account", unsure),
    updateList(preview),
    changed.length > 0 && paragraph("If this export is older than those entries, cancel."),
    entryList("Left as yours are, with the file's values added to the history", newer),
    known > 0 && paragraph(`Already in your vault, its trash or its history: ${numeral(known)}`),
    onlyLinks &&
      paragraph("Import only notes which entry is which, so that a later export finds them again."),
    known > 0 && before.undo?.isRedo === true && paragraph("To take back an Undo, choose Redo the import."),
    ...listTally(reading.leftOut).map((text) => paragraph(`Left out. ${text}`, "banner")),
    lossList(reading),
    ...listTally(reading.warnings).map((text) => paragraph(text, "banner")),
  ];
}
