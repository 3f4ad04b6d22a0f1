import { Problem } from "../../base/problem.ts";
import type { Content } from "./content.ts";

export const MAX_FILE_BYTES = 100_000_000;
const MAX_ENTRIES = 100_000;
const MAX_FIELD_LENGTH = 1_000_000;

export function checkEntryCount(count: number): void {
  if (count <= MAX_ENTRIES) return;
  throw new Problem(
    "limit",
    "A vault holds at most 100,000 entries, and the trash counts. Delete some for good, or import fewer.",
  );
}

export function checkSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new Problem(
    "limit",
    "That is more than 100 MB, the most for a vault or a file. Use fewer or smaller entries.",
  );
}

export function checkFieldSizes({ urls, tags, fields, ...content }: Content): void {
  const texts = [...urls, ...tags, ...[content, ...fields].flatMap(Object.values)];
  if (!texts.some((text) => text?.length > MAX_FIELD_LENGTH)) return;
  throw new Problem("limit", "A field is longer than 1 MB (1,000,000 characters). Shorten it and try again.");
}
