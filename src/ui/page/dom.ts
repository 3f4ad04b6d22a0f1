type Child = Node | string | false | null | undefined;

/** The element must be in the page: a missing one gives null, whatever the type says. */
export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

export const input = (id: string): HTMLInputElement => byId(id);

export const all = <T extends HTMLElement = HTMLElement>(
  selector: string,
  root: ParentNode = document,
): T[] => [...root.querySelectorAll<T>(selector)];

/** For markup that stands in the page more than once, and so has `data-part` names in place of ids. */
export const partOf = <T extends HTMLElement = HTMLElement>(root: HTMLElement, name: string): T =>
  root.querySelector(`[data-part="${name}"]`) as T;

// None of these elements leads to an address or sends a form. Links and downloads are made in their doors.
// biome-ignore format: a row for each kind
const TAGS = [
  "div", "p", "h2", "h3", "h4", "ul", "ol", "li", "dl", "dt", "dd", "details", "summary",
  "span", "b", "i", "strong", "small", "bdi", "kbd", "code", "br", "canvas", "progress",
  "button", "input", "textarea", "select", "option", "label", "fieldset", "legend",
] as const;

type Properties<Element> = Partial<
  Omit<Element, "src" | "style" | `form${string}` | `${string}HTML` | "attributeStyleMap">
>;

/** Makes an element. Strings become text nodes, so nothing that a user typed is ever parsed as markup. */
export function el<Tag extends (typeof TAGS)[number]>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  if (!TAGS.includes(tag)) throw new TypeError(`A region may not make a ${tag} element.`);
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

const drawnFrom = new Map<string, unknown[]>();

/** Whether a part of the page was last drawn from anything else. This is all that a region remembers. */
export function hasChanged(part: string, ...sources: unknown[]): boolean {
  const before = drawnFrom.get(part);
  drawnFrom.set(part, sources);
  return before?.length !== sources.length || sources.some((source, index) => source !== before[index]);
}

/** Makes every part draw itself again, and lets go of what it was drawn from. */
export const forgetDrawn = (): void => drawnFrom.clear();

let dateFormat: Intl.DateTimeFormat | undefined;

/** The date and time in the user's language. It never throws, whatever the number. */
export function dateOf(time: number): string {
  dateFormat ??= new Intl.DateTimeFormat([], { dateStyle: "medium", timeStyle: "short" });
  return Math.abs(time) < 8e15 ? dateFormat.format(time) : "at an unknown time";
}

/** The Latin letter or sign of a key. On a layout without Latin letters, it goes by the key's place. */
export function letterOf({ key = "", code = "" }: KeyboardEvent): string {
  if (/^[ -~]$/.test(key)) return key.toLowerCase();
  return code.startsWith("Key") ? code.slice(3).toLowerCase() : "";
}

export const MASK = "••••••••••••";

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** Whether the element takes up room on the page. Asking lays the page out. */
export const isShown = (element: Element | null): boolean => Boolean(element?.getClientRects().length);

export function show(id: string, shown: unknown): void {
  byId(id).toggleAttribute("hidden", !shown);
}

/** Writes a secret with its digits and symbols marked, or a mask that does not give away its length. */
export function drawSecret(target: HTMLElement, secret: string, revealed: boolean): void {
  if (!revealed || secret.length > 1000) {
    target.textContent = revealed ? secret : MASK;
    return;
  }
  const runs = secret.split(/(\d+|[!-/:-@[-`{-~]+)/);
  target.replaceChildren(
    ...runs.map((run, index) =>
      index % 2 ? el("span", { className: /\d/.test(run) ? "digit" : "symbol" }, run) : run,
    ),
  );
}

const TYPED_INTO = "textarea, input:not([type=checkbox], [type=radio], [type=range], [type=hidden])";

/** Takes all that was drawn or typed out of `root`, and hides its revealed passwords. */
export function wipe(root: Document | HTMLElement): void {
  // A reset leaves the undo history, from which Ctrl+Z would bring a passphrase back. Re-inserting clears it.
  // This comes first, as taking the focus from a field lays out all that has changed.
  for (const field of all(TYPED_INTO, root)) field.parentNode?.insertBefore(field, field.nextSibling);
  for (const region of all("[data-dynamic]", root)) region.replaceChildren();
  for (const form of document.forms) if (root.contains(form)) form.reset();
  for (const field of all<HTMLInputElement>("input[data-secret]", root)) setRevealed(field, false);
}

/** Shows or masks a password field, and sets its eye button to match. */
export function setRevealed(field: HTMLInputElement, revealed: boolean): void {
  field.type = revealed ? "text" : "password";
  field.parentElement?.parentElement
    ?.querySelector(":scope > [data-reveal]")
    ?.setAttribute("aria-pressed", String(revealed));
}
