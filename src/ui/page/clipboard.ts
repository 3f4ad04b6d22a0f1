import { sha256 } from "../../crypto/cipher.ts";
import { EMPTY_CONTENTS } from "../../vault/entries/contents.ts";
import { openDialog } from "./dialogs.ts";
import { byId } from "./dom.ts";
import { toast } from "./messages.ts";
import { shownVault } from "./session.ts";

/** A vault secret of ours is on the clipboard. It outlives a lock, so it holds a digest and not the secret. */
let pending: { dueAt: number; digest: Promise<string> } | null = null;
let isClearing = false;

/** Some systems change line ends on the way through the clipboard. */
const digestOf = (text: string): Promise<string> => sha256(text.replaceAll("\r", ""));

function noteCopied(text: string, clearAfter: number): void {
  pending = clearAfter ? { dueAt: Date.now() + clearAfter * 1000, digest: digestOf(text) } : null;
}

/** Null unless the user has already let this page read the clipboard. We never ask. */
async function peek(): Promise<string | null> {
  try {
    const { state } = await navigator.permissions.query({ name: "clipboard-read" as PermissionName });
    return state === "granted" ? await navigator.clipboard.readText() : null;
  } catch {
    return null;
  }
}

async function clearIfDue(): Promise<void> {
  const due = pending;
  if (!due || Date.now() < due.dueAt || isClearing) return;
  isClearing = true;
  try {
    const current = await peek();
    const isOurs = current === null || (await digestOf(current)) === (await due.digest);
    if (pending !== due) return;
    if (isOurs) await navigator.clipboard.writeText("");
    if (pending === due) pending = null;
    if (isOurs && !pending) toast("Clipboard cleared.");
  } catch {
    // Refused, for want of focus or a gesture. It stays pending, and the next gesture tries again.
  } finally {
    isClearing = false;
  }
}

/** `what` names it in the confirmation. A vault's secret is cleared from the clipboard later. */
export async function copy(text: string, what: string, isVaultSecret: boolean): Promise<void> {
  if (!text) return toast(`There is no ${what.toLowerCase()} to copy.`);
  const vault = shownVault();
  const clearAfter = isVaultSecret ? (vault?.contents ?? EMPTY_CONTENTS).settings.clipboardSeconds : 0;
  const before = pending;
  try {
    pending = null;
    await navigator.clipboard.writeText(text);
    noteCopied(text, clearAfter);
    toast(`${what} copied.${clearAfter ? ` Due to be cleared in ${clearAfter} s.` : ""}`);
  } catch {
    pending = before;
    if (vault && !shownVault()) return;
    const field = byId<HTMLTextAreaElement>("copy-text");
    openDialog("copy-dialog", () => (field.oncopy = null));
    field.value = text;
    field.select();
    field.oncopy = () => noteCopied(text, clearAfter);
  }
}

/** A copy by hand in this page replaces ours. If it is of a secret in the vault, it is cleared in its turn. */
function noteCopyByHand(): void {
  const vault = shownVault();
  const active = document.activeElement as HTMLInputElement;
  const isField = typeof active.selectionStart === "number";
  const text = isField
    ? active.value.slice(active.selectionStart ?? 0, active.selectionEnd ?? 0)
    : String(getSelection());
  if (!text || active.type === "password") return;
  const source = isField ? active : getSelection()?.anchorNode?.parentElement;
  const isSecret = source?.closest("#workspace :is(.secret, [data-secret])");
  noteCopied(text, vault && isSecret ? vault.contents.settings.clipboardSeconds : 0);
}

export function mountClipboard(): void {
  setInterval(clearIfDue, 1000);
  for (const name of ["click", "keyup", "focus"]) addEventListener(name, clearIfDue);
  for (const name of ["copy", "cut"]) addEventListener(name, noteCopyByHand, true);
}
