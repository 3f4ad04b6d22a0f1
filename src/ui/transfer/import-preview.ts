import { countEntries, numeral } from "../../base/problem.ts";
import { listTally } from "../../exchange/reading.ts";
import type { Preview } from "../../machine/flows/import-steps.ts";
import { displayTitle } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { el } from "../page/dom.ts";
import { shownData } from "../page/session.ts";

type Of<Kind> = Extract<Preview, { kind: Kind }>;
type Line = HTMLElement | false;

const paragraph = (text: string, className = ""): HTMLElement => el("p", { className }, text);

/** Gives a count that unfolds into the titles. With no entries it gives nothing, unless it is `always` wanted. */
export function entryList(label: string, entries: Entry[], always = false): Line {
  const heading = `${label}: ${numeral(entries.length)}`;
  if (entries.length === 0) return always && paragraph(heading);
  const titles = entries
    .slice(0, 50)
    .map(({ content }) => el("li", { dir: "auto" }, displayTitle(content).slice(0, 200)));
  const more = entries.length > 50 && el("li", {}, "and more");
  return el("details", {}, el("summary", {}, heading), el("ul", {}, ...titles, more));
}

export function describeReading({
  reading,
  changes: { added, changed },
  unsure,
  newer,
}: Of<"foreign">): Line[] {
  if (reading.table?.needsRoles)
    return [paragraph("This file does not name its columns in a way that we know. Say what each one holds.")];
  const known = reading.entries.length - added.length - changed.length - newer.length;
  return [
    paragraph(`This ${reading.format} file holds ${countEntries(reading.entries.length)}.`),
    entryList("New", added, true),
    entryList(
      "Of those, in the trash",
      added.filter(({ trashed }) => trashed),
    ),
    entryList("Of those, added beside a login that looks the same, as several could be meant", unsure),
    entryList("Updated, with the old values kept in the history", changed),
    changed.length > 0 && paragraph("If this export is older than those entries, cancel."),
    entryList("Left as yours are, with the file's values added to the history", newer),
    paragraph(`Already in your vault, its trash or its history: ${numeral(known)}`),
    known > 0 &&
      shownData()?.undo?.isRedo === true &&
      paragraph("To take back an Undo, choose Redo the import."),
    ...listTally(reading.leftOut).map((text) => paragraph(`Left out. ${text}`, "banner")),
    ...listTally(reading.warnings).map((text) => paragraph(text, "banner")),
  ];
}
