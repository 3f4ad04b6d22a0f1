import { download } from "../../doors/download.ts";
import { all, byId, letterOf, wipe } from "./dom.ts";
import { onClick, toast } from "./messages.ts";

let pristine: HTMLElement;
let wasSavedByMenu = false;

/** The browser's Save menu writes out the page as it stood. This undoes that. */
function startClean(): void {
  wasSavedByMenu = true;
  byId("messages").append(byId("toast"));
  wipe(document);
  for (const added of all("[data-added]")) added.remove();
  for (const element of all("[open], [aria-busy]"))
    for (const name of ["open", "aria-busy"]) element.removeAttribute(name);
  document.body.removeAttribute("class");
  document.body.removeAttribute("data-view");
}

/** The siblings from one node to another, both included. */
function runOf(first: Node | null | undefined, last: Node | null): Node[] {
  const nodes: Node[] = [];
  for (let node = first; node && nodes.at(-1) !== last; node = node.nextSibling) nodes.push(node);
  return nodes;
}

/**
 * Hosts and extensions add nodes at the ends of the head and the body, and after the charset. Ours stand in two
 * unbroken runs: from the guide to the style, and from the icons to the last script.
 */
function dropAdditions(root: HTMLElement): void {
  const find = (selector: string): HTMLElement => root.querySelector(selector) as HTMLElement;
  const [head, body] = [find("head"), find("body")];
  const guide = [...head.childNodes].find((node) => node.nodeValue?.startsWith("\nSecurePass "));
  const ownHead = runOf(guide, find('link[rel="icon"] + style'));
  if (guide) head.replaceChildren("\n", find("meta[charset]") ?? "", "\n", ...ownHead, "\n");
  body.replaceChildren("\n", ...runOf(find("#icons"), find("#securepass")));
  root.replaceChildren(head, "\n", body);
  for (const element of [root, head, body])
    for (const name of element.getAttributeNames()) if (name !== "lang") element.removeAttribute(name);
}

/** Keeps the page as it was published, for downloads. Must run before anything but the first secret is drawn. */
export function rememberPage(): void {
  if ("state" in document.body.dataset) startClean();
  pristine = document.documentElement.cloneNode(true) as HTMLElement;
  dropAdditions(pristine);
  for (const filled of all("#portable-vault, [data-dynamic]", pristine)) filled.replaceChildren();
  // The stylesheet holds the page back until there is a state.
  document.body.dataset.state = "loading";
}

/** The build writes the page as browsers serialise it, so this is the built file, byte for byte. */
const pageSource = (): string => `<!DOCTYPE html>${pristine.outerHTML}`;

/** The page with a backup in its data block. With every < escaped, the data cannot end the block. */
export function portablePage(backup: string[]): string[] {
  const source = pageSource();
  const at = source.indexOf(">", source.indexOf('id="portable-vault"')) + 1;
  return [source.slice(0, at), ...backup.map((part) => part.replaceAll("<", "\\u003c")), source.slice(at)];
}

function downloadPage(): void {
  download("securepass.html", [pageSource()], "text/html");
  const caveat = wasSavedByMenu
    ? " This copy came from the browser's Save menu, so its SHA-256 differs."
    : "";
  toast(`Downloading securepass.html. It works offline, and holds no vault.${caveat}`);
}

/** "Download this page" and Ctrl+S both give the published file. */
export function mountPageCopy(): void {
  onClick("download-page", downloadPage);
  addEventListener("keydown", (event) => {
    if (letterOf(event) !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey)
      return;
    event.preventDefault();
    downloadPage();
  });
}

/** The backup inside a portable vault, or "" in a plain page. */
export const carriedVault = (): string => byId("portable-vault").textContent.trim();
