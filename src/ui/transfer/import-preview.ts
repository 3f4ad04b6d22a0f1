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

function entryList(label: string, entries: Entry[], always = false): Line {
  const heading = `${label}: ${numeral(entries.length)}`;
  if (entries.length === 0) return always && paragraph(heading);
  const titles = entries
    .slice(0, 50)
    .map(({ content }) => el("li", { dir: "auto" }, displayTitle(content).slice(0, 200)));
  const more = entries.length > 50 && el("li", {}, "and more");
  return el("details", {}, el("summary", {}, heading), el("ul", {}, ...titles, more));
}

function describeReading({ reading, changes: { added, changed }, unsure, newer }: Of<"foreign">): Line[] {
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

function describeMerge({ changes, erasedHere, takesKey }: Of<"merge">, isReplacing = false): Line[] {
  const intro = isReplacing
    ? "Your entries will be made like the file's. Others go to the trash, and replaced values to the history."
    : "Merging keeps the work of both sides.";
  return [
    paragraph(intro),
    entryList("Added", changes.added, true),
    entryList("Changed", changes.changed, true),
    entryList("Moved to the trash", changes.trashed),
    entryList("Deleted for good on the other side, which Undo cannot bring back", changes.erased),
    entryList("Edited on both sides, and kept until you choose", changes.conflicts),
    entryList("In the file, but deleted for good here", erasedHere),
    takesKey &&
      paragraph(
        "The file has a newer passphrase. This device takes it, and the file's recovery key.",
        "banner",
      ),
  ];
}

function describeRestore({ count, here }: Of<"restore">): Line[] {
  const replacing =
    "Replacing sets the vault in this browser aside, and you then unlock with the backup's passphrase.";
  const outcome = here === "none" ? "You will unlock it with its own passphrase." : replacing;
  return [paragraph(`This backup opens, and holds ${countEntries(count)}. ${outcome}`)];
}

function linesOf(preview: Preview, isFirstAsking: boolean, isReplacing?: boolean): Line[] {
  if ("problem" in preview) return [isFirstAsking && paragraph(preview.problem.message)];
  if (preview.kind === "needsVault")
    return [paragraph("This file goes into a vault, which must be open first.")];
  if (preview.kind === "foreign") return describeReading(preview);
  const lines = preview.kind === "merge" ? describeMerge(preview, isReplacing) : describeRestore(preview);
  const damage = `${countEntries(preview.damaged)} in this file did not open because of damage. Keep the file.`;
  return [...lines, preview.damaged > 0 && paragraph(damage, "banner")];
}

export function describePreview(
  preview: Preview | undefined,
  isFirstAsking: boolean,
  isReplacing?: boolean,
): HTMLElement[] {
  if (!preview) return [paragraph("Reading the file…")];
  return linesOf(preview, isFirstAsking, isReplacing).filter((item) => item !== false);
}
