import { Problem } from "../../base/problem.ts";

/** Refuses a file with more cells, values or nodes than we read. */
export function checkParts(count: number, parts: string): void {
  if (count > 5_000_000)
    throw new Problem("limit", `This file has over 5,000,000 ${parts}. Export fewer entries at a time.`);
}

/** Refuses a file that is nested deeper than we read. */
export function checkDepth(depth: number): void {
  if (depth > 100)
    throw new Problem("limit", "This file is nested over 100 levels deep. Export CSV instead.");
}
