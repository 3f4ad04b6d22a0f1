// Health's bar, and its legend, whose parts filter the list.
import { numeral } from "../../base/problem.ts";
import type { Finding, Health, Standing } from "../../insight/health.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { byId, el, hasChanged, partOf } from "../page/dom.ts";
import { button } from "../page/messages.ts";
import { STANDING_NAMES } from "./health-words.ts";

/** The part of the legend that is pressed. With none, every finding is listed. */
let pressed: Standing | null = null;

/** Lists every finding again. */
export function releaseLegend(): void {
  pressed = null;
}

/** A filter whose last entry was mended has left the legend, and no longer applies. */
function pressedIn({ counts }: Health): Standing | null {
  if (pressed && counts[pressed] === 0) releaseLegend();
  return pressed;
}

/** What Health lists. `groups` is null for the entries that are fine or left out, which have no findings. */
export interface HealthListing {
  entries: Entry[];
  groups: Finding[][] | null;
}

/** `matches` gives the entries that pass the search and the filters; it is only asked if they leave any out. */
export function listHealth(health: Health, matches: () => Entry[], isFiltered: boolean): HealthListing {
  const standing = pressedIn(health);
  if (standing === "fine" || standing === "skipped") {
    const isListed = ({ id, content }: Entry): boolean =>
      !health.findings.has(id) && content.skipHealth === (standing === "skipped");
    return { entries: matches().filter(isListed), groups: null };
  }
  const wanted = isFiltered ? new Set(matches()) : null;
  const groups = health.groups
    .filter(([first]) => !standing || first?.faults[0] === standing)
    .map((group) => (wanted ? group.filter(({ entry }) => wanted.has(entry)) : group));
  const entries: Entry[] = [];
  for (const group of groups) for (const { entry } of group) entries.push(entry);
  return { entries, groups };
}

function patch(standing: Standing, share = 0): HTMLElement {
  const element = el("i", { className: standing });
  element.style.flexGrow = String(share);
  return element;
}

function legendButton(standing: Standing, count: number, onFilter: () => void): HTMLElement {
  const control = button(`${numeral(count)} ${STANDING_NAMES[standing]}`, () => {
    pressed = pressed === standing ? null : standing;
    onFilter();
    partOf(byId("health"), standing).focus();
  });
  control.prepend(patch(standing));
  control.dataset.part = standing;
  control.ariaPressed = String(pressed === standing);
  return control;
}

/** Draws nothing without `health`. `onFilter` is called when a part of the legend is pressed or released. */
export function drawHealth(health: Health | undefined, onFilter: () => void): void {
  if (!hasChanged("health", health, pressed)) return;
  if (!health) {
    byId("health").replaceChildren();
    return;
  }
  const { counts } = health;
  const standings = (Object.keys(STANDING_NAMES) as Standing[]).filter((standing) => counts[standing] > 0);
  const legend = standings.map((standing) => legendButton(standing, counts[standing], onFilter));
  byId("health").replaceChildren(
    el("div", { className: "bar" }, ...standings.map((standing) => patch(standing, counts[standing]))),
    el("div", { className: "row legend", role: "group", ariaLabel: "Show only" }, ...legend),
  );
}
