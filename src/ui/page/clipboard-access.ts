// What the browser lets us do with the clipboard. Chromium answers a write without a gesture with a prompt.
import { isLocalFile } from "../../doors/browser.ts";
import { clipboardPermission, isInGesture, readClipboard, writeClipboard } from "../../doors/clipboard.ts";
import { show } from "./dom.ts";
import { onClick } from "./messages.ts";

let permission: PermissionStatus | undefined;

/** Whether the page may read and write the clipboard without a gesture. */
export const isAllowed = (): boolean => permission?.state === "granted";

const mayWrite = (): boolean => isAllowed() || isInGesture();

/** Rejects, instead of prompting, if there is neither a gesture nor a permission. */
export async function write(text: string | Promise<string>): Promise<void> {
  if (!mayWrite()) throw new Error("No gesture");
  return writeClipboard(text);
}

/** Offers to ask for the clipboard's permission, where the browser would keep it. */
export async function mountClipboardAccess(): Promise<void> {
  onClick("allow-clipboard", () => readClipboard().catch(() => {}));
  // Only Chromium has this permission, and for a file it does not last.
  const drawOffer = (): void => show("clipboard-offer", permission?.state === "prompt" && !isLocalFile());
  try {
    permission = await clipboardPermission();
    permission.onchange = drawOffer;
  } catch {}
  drawOffer();
}
