import type { Work } from "../../base/batches.ts";
import { toProblem } from "../../base/problem.ts";
import { byId, el, isShown } from "./dom.ts";

let toastTimer: ReturnType<typeof setTimeout> | undefined;

/** A short message, announced to screen readers. It must never hold a secret. */
export function toast(text: string, action?: HTMLElement): void {
  // An open dialog silences and covers the rest of the page, so the message moves into it.
  const home = document.querySelector("dialog[open]:focus-within") ?? byId("messages");
  const region = byId("toast");
  if (region.parentElement !== home) home.append(region);
  region.replaceChildren(el("p", {}, text), action ?? "");
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => region.replaceChildren(), (action ? 12_000 : 3000) + text.length * 60);
}

const LOCKED = "Vault locked.";

/** Says that the vault has locked, unless the lock brought a message of its own. */
export function announceLock(): void {
  queueMicrotask(() => byId("toast").hasChildNodes() || toast(LOCKED));
}

/** Takes that message away, since a quick unlock would outrun it. */
export function withdrawLockMessage(): void {
  if (byId("toast").textContent === LOCKED) byId("toast").replaceChildren();
}

/** Runs what the user asked for, and says why if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  const hadFocus = document.activeElement !== document.body;
  try {
    await action();
  } catch (error) {
    toast(toProblem(error).message);
  }
  // Its button may be gone, and the focus with it.
  if (hadFocus && document.activeElement === document.body)
    byId("vault-heading").focus({ preventScroll: true });
}

/** Makes a button whose action is run through `attempt`. */
export const button = (label: string, action: () => unknown, className = ""): HTMLButtonElement =>
  el("button", { type: "button", className, onclick: () => attempt(action) }, label);

/** Makes one of the page's icons, from the symbol whose id is `i-` and this name. */
export function icon(name: string): SVGElement {
  const svg = byId("theme").firstElementChild?.cloneNode() as SVGElement;
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.append(byId(`i-${name}`).firstElementChild?.cloneNode() ?? "");
  return svg;
}

/** Makes a button that shows only an icon. `label` is its name and its tooltip. */
export function iconButton(name: string, label: string, action: () => unknown): HTMLButtonElement {
  const control = button("", action, "quiet icon");
  control.append(icon(name));
  return Object.assign(control, { ariaLabel: label, title: label });
}

/** Runs the action through `attempt` at each click on the element. */
export function onClick(id: string, action: () => unknown): void {
  byId(id).addEventListener("click", () => attempt(action));
}

/** Puts the message, or "" for none, in the form's place for errors. */
export function showError(form: HTMLElement, message: string): void {
  form.querySelector(".error")?.replaceChildren(message);
}

/** Work that lasts shows its progress in the form, and can be stopped. Closing the form's dialog stops it too. */
function workIn(form: HTMLElement): Work & { row: HTMLElement } {
  const stopper = new AbortController();
  const bar = el("progress", { className: "grow", ariaLabel: "Progress" });
  const row = el(
    "div",
    { className: "row" },
    bar,
    button("Stop", () => stopper.abort()),
  );
  const started = Date.now();
  function progress(fraction: number): void {
    bar.value = fraction;
    if (form.closest("dialog:not([open])")) stopper.abort();
    else if (!row.isConnected && Date.now() - started > 1500) form.append(row);
  }
  return { progress, signal: stopper.signal, row };
}

/** The form is busy while `action` runs. If that fails, the form says why and keeps what was typed. */
export function onSubmit(
  id: string,
  action: (work: Work, submitter: HTMLElement | null) => Promise<unknown>,
): void {
  const form = byId<HTMLFormElement>(id);
  form.addEventListener("submit", async (event) => {
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    showError(form, "");
    const { row, ...work } = workIn(form);
    await action(work, event.submitter).catch((error) => {
      const { message } = toProblem(error);
      if (isShown(form)) showError(form, message);
      else toast(message);
    });
    row.remove();
    form.ariaBusy = null;
  });
}
