// Door: the share sheet. Only a sealed file leaves here.
import type { Sealed } from "../base/sealed.ts";

/** False if this browser cannot share the file. True if the sheet took it, or the user closed the sheet. */
export async function shareFile(name: string, parts: Sealed<string[]>): Promise<boolean> {
  // Share sheets refuse most kinds of file, but take plain text.
  const files = [new File(parts, name, { type: "text/plain" })];
  try {
    if (!navigator.canShare?.({ files })) return false;
    await navigator.share({ files });
    return true;
  } catch (error) {
    return (error as Error).name === "AbortError";
  }
}
