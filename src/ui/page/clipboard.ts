import { within } from "../../base/deadline.ts";
import { sha256 } from "../../crypto/cipher.ts";
import { readClipboard } from "../../doors/clipboard.ts";
import { EMPTY_VAULT } from "../../vault/entries/vault-data.ts";
import { isAllowed, mountClipboardAccess, write } from "./clipboard-access.ts";
import { openDialog } from "./dialogs.ts";
import { byId, show } from "./dom.ts";
import { onClick, toast } from "./messages.ts";
import { shownData } from "./session.ts";

/** What this page last copied. It outlives a lock, so it holds a digest. Only a vault's secret falls due. */
let lastCopy: { dueAt: number; digest: Promise<string> } | null = null;

/** Line ends change on the way through a selection or the clipboard. */
const digestOf = (text: string): Promise<string> => sha256(text.replaceAll("\r", "").trim()).catch(() => "");

const secretSeconds = (): number => (shownData() ?? EMPTY_VAULT).settings.clipboardSeconds;

function remember(copied: typeof lastCopy): void {
  lastCopy = copied;
  show("clipboard-note", Number.isFinite(lastCopy?.dueAt));
}

function noteCopied(text: string, seconds: number): void {
  remember({ dueAt: Date.now() + seconds * 1000, digest: digestOf(text) });
}

/** Rejects if the browser refuses. The secret then stays due, and the next gesture tries again. */
async function clear(isQuiet = false): Promise<void> {
  const copied = lastCopy;
  // Where we may read, what was copied elsewhere since is left alone.
  const isOurs = !isAllowed() || (await digestOf(await readClipboard())) === (await copied?.digest);
  if (lastCopy !== copied) return;
  if (isOurs) await write("");
  if (lastCopy !== copied) return;
  remember(null);
  if (isOurs && !isQuiet) toast("Clipboard cleared.");
}

function clearIfDue(): void {
  if (lastCopy && Date.now() >= lastCopy.dueAt) clear().catch(() => {});
}

function offerByHand(text: string, seconds: number): void {
  const field = byId<HTMLTextAreaElement>("copy-text");
  openDialog("copy-dialog", () => (field.oncopy = null));
  field.value = text;
  field.select();
  field.oncopy = () => noteCopied(text, seconds);
}

/** Call it in the gesture, before any await. True if the text was copied, or offered for copying by hand. */
export async function copy(
  text: string | Promise<string>,
  what: string,
  isVaultSecret: boolean,
): Promise<boolean> {
  const wasOpen = shownData() !== undefined;
  const seconds = isVaultSecret ? secretSeconds() : Infinity;
  const before = lastCopy;
  try {
    if (!text) throw new Error("Nothing to copy");
    // The same gesture must not also clear.
    lastCopy = null;
    const noted = write(text).then(async () => noteCopied(await text, seconds));
    await within(5000, noted);
  } catch {
    remember(lastCopy ?? before);
    const ready = await text;
    if (!ready) toast(`There is no ${what.toLowerCase()} to copy.`);
    if (!ready || (wasOpen && !shownData())) return false;
    offerByHand(ready, seconds);
    return true;
  }
  const when = isAllowed()
    ? `after ${seconds} s, if this tab is in front`
    : `at a click or key here after ${seconds} s`;
  toast(isVaultSecret ? `${what} copied. Clears ${when}.` : `${what} copied.`);
  return true;
}

/** The text has become a vault's secret. If it is what this page last copied, it falls due. */
export function guardCopied(text: string, atOnce = false): void {
  const copied = lastCopy;
  const dueAt = Date.now() + (atOnce ? 0 : secretSeconds() * 1000);
  Promise.all([digestOf(text), copied?.digest]).then(([digest, copiedDigest]) => {
    if (!lastCopy || lastCopy.digest !== copied?.digest || digest !== copiedDigest) return;
    remember({ ...lastCopy, dueAt: Math.min(lastCopy.dueAt, dueAt) });
    if (atOnce) clear(true).catch(() => {});
  });
}

/** A copy by hand in this page replaces ours. If it is of a secret in the vault, it is cleared in its turn. */
function noteCopyByHand(): void {
  const active = document.activeElement as HTMLInputElement;
  const isField = typeof active.selectionStart === "number";
  const text = isField
    ? active.value.slice(active.selectionStart ?? 0, active.selectionEnd ?? 0)
    : String(getSelection());
  if (!text || active.type === "password") return;
  const source = isField ? active : getSelection()?.anchorNode?.parentElement;
  const isSecret = source?.closest(".secret, [data-secret]") && !source.closest("#generated, #recent");
  noteCopied(text, shownData() && isSecret ? secretSeconds() : Infinity);
}

/** Clears a copied secret once it falls due, as soon as the browser allows. */
export function mountClipboard(): void {
  remember(null);
  mountClipboardAccess();
  onClick("clear-clipboard", () =>
    clear().catch(() => toast("The browser refused. Copy something else to replace the secret.")),
  );
  setInterval(() => isAllowed() && clearIfDue(), 1000);
  for (const name of ["click", "keyup"]) addEventListener(name, clearIfDue);
  for (const name of ["copy", "cut"]) addEventListener(name, noteCopyByHand, true);
}
