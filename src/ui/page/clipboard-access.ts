// What the browser lets us do with the clipboard. Chromium answers a write without a gesture with a prompt.
import { show } from "./dom.ts";
import { onClick } from "./messages.ts";

let permission: PermissionStatus | undefined;

export const isAllowed = (): boolean => permission?.state === "granted";

const mayWrite = (): boolean => isAllowed() || navigator.userActivation?.isActive !== false;

/** Safari takes a write only in the gesture itself, so a text that is not ready goes as a promise. */
export async function write(text: string | Promise<string>): Promise<void> {
  if (!mayWrite()) throw new Error("No gesture");
  if (typeof text === "string") return navigator.clipboard.writeText(text);
  const blob = text.then((ready) => (ready ? new Blob([ready], { type: "text/plain" }) : Promise.reject()));
  blob.catch(() => {});
  return navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
}

export async function mountClipboardAccess(): Promise<void> {
  onClick("allow-clipboard", () => navigator.clipboard.readText().catch(() => {}));
  // Only Chromium has this permission, and for a file it does not last.
  const drawOffer = (): void =>
    show("clipboard-offer", permission?.state === "prompt" && location.protocol !== "file:");
  try {
    permission = await navigator.permissions.query({ name: "clipboard-read" as PermissionName });
    permission.onchange = drawOffer;
  } catch {}
  drawOffer();
}
