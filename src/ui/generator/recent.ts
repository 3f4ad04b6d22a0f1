import type { Recent } from "../../vault/entries/vault-data.ts";
import { copy } from "../page/clipboard.ts";
import { ask } from "../page/dialogs.ts";
import { byId, dateOf, el, hasChanged, MASK, setText, show } from "../page/dom.ts";
import { iconButton, onClick } from "../page/messages.ts";
import { app, isWritable, onDraw, vaultContext } from "../page/session.ts";
import { KIND_NAMES } from "./news.ts";

async function clear(secrets: Recent[]): Promise<void> {
  const detail = "What is not saved in an entry cannot be found again.";
  if (!(await ask("Clear for good?", detail, "Clear for good"))) return;
  await app().clearRecent(secrets);
  byId("generate").focus();
}

function recentRow(recent: Recent): HTMLElement {
  const kind = KIND_NAMES[recent.recipe.mode];
  const name = `the ${kind} of ${dateOf(recent.at)}`;
  const save = iconButton("plus", `Save ${name}`, () => app().saveSecret(recent));
  save.dataset.writes = "";
  return el(
    "li",
    { className: "row item" },
    el(
      "div",
      { className: "grow" },
      el("p", {}, MASK),
      el("p", { className: "hint" }, `${kind}, ${dateOf(recent.at)}`),
    ),
    iconButton("copy", `Copy ${name}`, () => copy(recent.secret, kind, isWritable())),
    save,
    iconButton("cross", `Clear ${name}`, () => clear([recent])),
  );
}

function drawRecent(): void {
  const { recent } = app().unfinished();
  const isStored = isWritable() && vaultContext().unsaved.recent.length === 0;
  show("recent-box", recent.length);
  setText(
    "recent-place",
    isStored ? "The last 20 are kept in your vault." : "Kept only while this page is open.",
  );
  if (hasChanged("recent", ...recent.flatMap(({ at, secret }) => [at, secret])))
    byId("recent").replaceChildren(...recent.map(recentRow));
}

/** Lists the generated secrets that were copied or used, so that none is lost. */
export function mountRecent(): void {
  onDraw(drawRecent);
  onClick("clear-recent", () => clear(app().unfinished().recent));
}
