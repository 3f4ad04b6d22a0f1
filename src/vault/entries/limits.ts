import { Problem } from "../../base/problem.ts";
import type { Content } from "./content.ts";

export const MAX_FILE_BYTES = 100_000_000;
const MAX_ENTRIES = 100_000;
export const MAX_FIELD_LENGTH = 1_000_000;

/** Refuses more entries than a vault holds. */
export function checkEntryCount(count: number): void {
  if (count <= MAX_ENTRIES) return;
  throw new Problem(
    "limit",
    "A vault holds at most 100,000 entries, and the trash counts. Delete some for good, or import fewer.",
  );
}

/** Refuses a file or a vault that is larger than we read. */
export function checkSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new Problem(
    "limit",
    "That is more than 100 MB, the most for a vault or a file. Use fewer or smaller entries.",
  );
}

function hasLongText(value: unknown): boolean {
  if (typeof value === "string") return value.length > MAX_FIELD_LENGTH;
  return typeof value === "object" && value !== null && Object.values(value).some(hasLongText);
}

/** Refuses a content with a text, in any field, that is longer than we store. */
export function checkFieldSizes(content: Content): void {
  if (!hasLongText(content)) return;
  throw new Problem("limit", "A field is longer than 1 MB (1,000,000 characters). Shorten it and try again.");
}
