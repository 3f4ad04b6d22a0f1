import type { Health, Kind } from "../../insight/health.ts";
import { byId, el, hasChanged } from "../page/dom.ts";

const KINDS: [kind: Kind, name: string, colour: string][] = [
  ["sound", "sound", "good"],
  ["weak", "weak", "bad"],
  ["reused", "reused", "warn"],
  ["duplicate", "duplicate", "digit"],
  ["conflict", "in conflict", "accent"],
];

function patch(colour: string, share = 0): HTMLElement {
  const element = el("i");
  element.style.setProperty("--level", `var(--${colour})`);
  element.style.flexGrow = String(share);
  return element;
}

export function drawHealth(health: Health | undefined): void {
  if (!hasChanged("health", health)) return;
  if (!health) {
    byId("health").replaceChildren();
    return;
  }
  const { counts } = health;
  const bar = KINDS.filter(([kind]) => counts[kind] > 0).map(([kind, , colour]) =>
    patch(colour, counts[kind]),
  );
  const legend = KINDS.map(([kind, name, colour]) =>
    el("span", {}, patch(colour), ` ${counts[kind].toLocaleString("en")} ${name}`),
  );
  byId("health").replaceChildren(el("div", {}, ...bar), el("p", { className: "row hint" }, ...legend));
}
