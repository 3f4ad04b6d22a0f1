// The guided change of a password. The steps are drawn from the entry's pending password, so they are there
// again after a lock, and on every device. A new password is shown only once it is stored.
import { whyNotFitting } from "../../generator/fit.ts";
import { tryRecipe } from "../../generator/generate.ts";
import type { Recipe } from "../../generator/recipe.ts";
import {
  beginChange,
  dropPending,
  lastUnused,
  offerPending,
  takePending,
} from "../../vault/entries/changing.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import type { Password } from "../../vault/entries/fields.ts";
import { kindOf } from "../../vault/entries/kind-values.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { mountRecipeForm } from "../generator/recipe-form.ts";
import { copy } from "../page/clipboard.ts";
import { ask } from "../page/dialogs.ts";
import { byId, el } from "../page/dom.ts";
import { button, toast } from "../page/messages.ts";
import { onLock, request } from "../page/session.ts";
import { wordLists } from "../page/words.ts";
import { optionsFor } from "./editor-password.ts";
import { linkTo, maskedItem, writingButtons } from "./values.ts";

/** The entry for which the pane asks what the site wants, and the options that the question starts from. */
let asking: { id: string; recipe: Recipe } | null = null;

/** By entry, the new password that was last copied in this tab, until the user says what became of it. */
const copied = new Map<string, string>();

const listeners = new Set<(id: string) => void>();

/** The listener gets the entry's id each time that a change has worked and is stored. */
export const onPasswordChanged = (listener: (id: string) => void): unknown => listeners.add(listener);

const store = (change: Change): Promise<unknown> => request({ kind: "edit", change });

const withId = (id: string, element: HTMLElement): HTMLElement => Object.assign(element, { id });

/** Stores a new password beside the entry's current one, unless one is waiting already. */
export async function startChange(entry: Entry): Promise<void> {
  const { content } = entry;
  if (!content.pending) copied.delete(entry.id);
  // An attempt that was broken off still holds what the user had said of the site.
  const recipe = optionsFor({ ...content, pending: content.pending ?? lastUnused(entry) });
  const { secret } = tryRecipe(recipe, wordLists);
  if (secret) await store(beginChange(entry, { text: secret, recipe }));
  else {
    asking = { id: entry.id, recipe };
    byId("change").replaceWith(changeBox(entry));
  }
  document.querySelector<HTMLElement>("#change h4")?.focus();
}

/** Asks if "Make another", here or elsewhere, has replaced the password that was copied. The site may have that one. */
async function isPendingMeant({ id, content }: Entry): Promise<boolean> {
  if (!copied.has(id) || copied.get(id) === content.pending?.text) return true;
  const answer = await ask(
    "Which password did the site take?",
    "A newer password was made after you copied one here. If the site took the copied one, cancel, find it under History, and choose “Make it the password”.",
    "It took the newer one",
  );
  return answer !== "";
}

async function noteWorked(entry: Entry): Promise<void> {
  if (!(await isPendingMeant(entry))) return;
  await store(takePending(entry));
  copied.delete(entry.id);
  toast(`The new password is saved.${entry.content.password ? " The old one is in the history." : ""}`);
  for (const listener of listeners) listener(entry.id);
}

async function drop(entry: Entry, fate: "refused" | "unused"): Promise<void> {
  const { password, pending } = entry.content;
  await store(dropPending(entry));
  copied.delete(entry.id);
  // The user may have pasted the new password into the editor meanwhile.
  toast(
    password === pending?.text
      ? `The ${fate} password is still saved as this entry's password. Look under History for the old one.`
      : `Your password stays as it was. The ${fate} one is in the history.`,
  );
}

async function noteRefused(entry: Entry): Promise<void> {
  asking = { id: entry.id, recipe: optionsFor(entry.content) };
  await drop(entry, "refused");
}

/** The options for another password, and the button that makes it. */
function anotherForm(entry: Entry, recipe: Recipe, ...buttons: HTMLElement[]): HTMLElement {
  const host = el("div");
  const note = el("p", { className: "hint warning", role: "status" });
  function judge(chosen: Recipe): void {
    const { pending } = entry.content;
    const misfit = pending && whyNotFitting(pending.text, chosen, wordLists);
    note.textContent =
      tryRecipe(chosen, wordLists).reason || (misfit ? `The new password does not fit. ${misfit}` : "");
  }
  const options = mountRecipeForm(host, judge);
  options.set(recipe);
  judge(recipe);
  async function makeAnother(): Promise<void> {
    const { secret, reason, recipe: chosen } = tryRecipe(options.get(), wordLists);
    if (!secret) return toast(reason);
    await store(offerPending(entry, { text: secret, recipe: chosen }));
    toast("Here is another password. Copy it again.");
  }
  const make = withId(
    "change-another",
    button("Make another", makeAnother, entry.content.pending ? "" : "primary"),
  );
  const foot = el("div", { className: "foot" }, note, writingButtons(make, ...buttons));
  return el("div", { className: "stack" }, host, foot);
}

const heading = (text: string): HTMLElement => el("h4", { tabIndex: -1 }, text);

function question(entry: Entry, recipe: Recipe): HTMLElement[] {
  function close(): void {
    asking = null;
    byId("change").replaceChildren();
    byId("change-password").focus();
  }
  return [
    heading("What does the site want?"),
    el("p", {}, "Set the length and the symbols that it asks for, or paste its rules."),
    anotherForm(entry, recipe, button("Not now", close, "quiet")),
  ];
}

function optionsBox(entry: Entry): HTMLElement {
  const box = el("details", {}, el("summary", {}, "Password options for this site"));
  box.dataset.writes = "";
  box.addEventListener("toggle", () => box.append(anotherForm(entry, optionsFor(entry.content))), {
    once: true,
  });
  return box;
}

const buttonRow = (label: string, action: () => unknown): HTMLElement =>
  el("div", { className: "row" }, button(label, action));

function copyPending(id: string, { text }: Password): Promise<boolean> {
  copied.set(id, text);
  return copy(text, "New password", true);
}

function steps(entry: Entry, pending: Password): HTMLElement[] {
  const { password, urls } = entry.content;
  const link = urls.map(linkTo).find(Boolean);
  const place = kindOf(entry.content) === "wifi" ? "the router" : "the site";
  const hasOld = password !== "" && password !== pending.text;
  const step = (text: string, ...parts: HTMLElement[]): HTMLElement =>
    el("li", {}, el("p", {}, text), ...parts);
  const answers = writingButtons(
    withId(
      "change-worked",
      button("It worked", () => noteWorked(entry), "primary"),
    ),
    withId(
      "change-refused",
      button("It was refused", () => noteRefused(entry)),
    ),
    button("Stop changing", () => drop(entry, "unused"), "quiet"),
  );
  return [
    heading("This password change is not finished"),
    el("p", {}, "A new password is waiting. It replaces the old one only when you say that it worked."),
    el(
      "ol",
      { className: "steps" },
      el("li", {}, "Open ", link ?? `${place}'s settings`, " and find where to change the password."),
      hasOld &&
        step(
          "Give it the old password.",
          buttonRow("Copy old password", () => copy(password, "Old password", true)),
        ),
      step(
        "Give it the new one.",
        buttonRow("Copy new password", () => copyPending(entry.id, pending)),
        maskedItem("New password", pending.text, "New password"),
      ),
      step(`Did ${place} take it?`, answers),
    ),
    optionsBox(entry),
  ];
}

export function mountChange(): void {
  onLock(() => {
    asking = null;
    copied.clear();
  });
}

/** The steps of the entry's unfinished change, or the question after a refusal. It is empty otherwise. */
export function changeBox(entry: Entry): HTMLElement {
  const box = el("div", { id: "change", className: "banner stack" });
  const { pending } = entry.content;
  if (pending || asking?.id !== entry.id) asking = null;
  if (entry.trashed || entry.conflicts.includes("pending")) return box;
  if (pending) box.append(...steps(entry, pending));
  else if (asking) box.append(...question(entry, asking.recipe));
  return box;
}
