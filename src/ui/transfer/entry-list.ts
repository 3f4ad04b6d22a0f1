import { numeral } from "../../base/problem.ts";
import { type Content, displayTitle } from "../../vault/entries/content.ts";
import { el } from "../page/dom.ts";

const MAX_TITLES = 50;

/** Gives a count that unfolds into the titles. With no entries it gives nothing. */
export function entryList(label: string, entries: { content: Content }[]): HTMLElement | false {
  if (entries.length === 0) return false;
  const heading = `${label}: ${numeral(entries.length)}`;
  const titles = entries
    .slice(0, MAX_TITLES)
    .map(({ content }) => el("li", { dir: "auto" }, displayTitle(content).slice(0, 200)));
  const more = entries.length > MAX_TITLES && el("li", {}, "and more");
  return el("details", {}, el("summary", {}, heading), el("ul", {}, ...titles, more));
}
