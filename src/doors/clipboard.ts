// Door: the clipboard. What the user asks to copy leaves here, as plain text.

/** Rejects if the browser refuses. Safari takes a write only in the gesture, so late text goes as a promise. */
export async function writeClipboard(text: string | Promise<string>): Promise<void> {
  if (typeof text === "string") return navigator.clipboard.writeText(text);
  const blob = text.then((ready) => (ready ? new Blob([ready], { type: "text/plain" }) : Promise.reject()));
  blob.catch(() => {});
  return navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
}

/** Prompts the user, unless reading is already allowed. */
export const readClipboard = (): Promise<string> => navigator.clipboard.readText();

/** The permission to read the clipboard. Rejects outside Chromium, which alone has one. */
export const clipboardPermission = async (): Promise<PermissionStatus> =>
  navigator.permissions.query({ name: "clipboard-read" as PermissionName });

/** Whether a click or a key is being handled. True where the browser does not say. */
export const isInGesture = (): boolean => navigator.userActivation?.isActive !== false;
