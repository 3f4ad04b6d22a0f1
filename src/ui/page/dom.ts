type Child = Node | string | false | null | undefined;

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

export const input = (id: string): HTMLInputElement => byId(id);

export const all = <T extends HTMLElement = HTMLElement>(
  selector: string,
  root: ParentNode = document,
): T[] => [...root.querySelectorAll<T>(selector)];

/** Strings become text nodes, so nothing that a user typed is ever parsed as markup. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function iconButton(icon: string, label: string, onclick: () => void): HTMLButtonElement {
  const svg = byId("theme").firstElementChild?.cloneNode(true) as SVGElement;
  svg.firstElementChild?.setAttribute("href", `#i-${icon}`);
  return el(
    "button",
    { type: "button", className: "quiet icon", ariaLabel: label, title: label, onclick },
    svg,
  );
}

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export const isShown = (element: Element | null): boolean => Boolean(element?.getClientRects().length);

export function show(id: string, shown: unknown): void {
  byId(id).hidden = !shown;
}

/** Writes a secret with its digits and symbols marked, or a mask that does not give away its length. */
export function drawSecret(target: HTMLElement, secret: string, revealed: boolean): void {
  if (!revealed || secret.length > 1000) {
    target.textContent = revealed ? secret : "••••••••••••";
    return;
  }
  const runs = secret.split(/(\d+|[!-/:-@[-`{-~]+)/);
  target.replaceChildren(
    ...runs.map((run, index) =>
      index % 2 ? el("span", { className: /\d/.test(run) ? "digit" : "symbol" }, run) : run,
    ),
  );
}

/** Takes out all that was drawn or typed under `root`. */
export function wipe(root: Document | HTMLElement): void {
  for (const region of all("[data-dynamic]", root)) region.replaceChildren();
  for (const form of document.forms) if (root.contains(form)) form.reset();
  // A reset leaves the undo history, from which Ctrl+Z would bring a passphrase back. Re-inserting clears it.
  for (const field of all("input, textarea", root)) field.parentNode?.insertBefore(field, field.nextSibling);
  for (const field of all<HTMLInputElement>("input[data-secret]", root)) setRevealed(field, false);
}

export function setRevealed(field: HTMLInputElement, revealed: boolean): void {
  field.type = revealed ? "text" : "password";
  field.parentElement?.parentElement
    ?.querySelector(":scope > [data-reveal]")
    ?.setAttribute("aria-pressed", String(revealed));
}

export function download(name: string, parts: string[], type: string): void {
  const href = URL.createObjectURL(new Blob(parts, { type }));
  el("a", { href, download: name }).click();
  // The browser may ask the user first.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
