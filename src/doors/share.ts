// Door: the share sheet. Only a sealed file leaves here.
import type { Sealed } from "../base/sealed.ts";

/** Hands the file to the share sheet, and says whether the user sent it, closed the sheet, or has no such sheet. */
export async function shareFile(
  name: string,
  parts: Sealed<string[]>,
): Promise<"shared" | "cancelled" | "unable"> {
  // Share sheets refuse most kinds of file, but take plain text.
  const files = [new File(parts, name, { type: "text/plain" })];
  try {
    if (!navigator.canShare?.({ files })) return "unable";
    await navigator.share({ files });
    return "shared";
  } catch (error) {
    return (error as Error).name === "AbortError" ? "cancelled" : "unable";
  }
}
