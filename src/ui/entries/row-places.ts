// Where each row of the list stands, in rems from its top. It is worked out, so that nothing need be measured.
import type { Finding } from "../../insight/health.ts";
import { headingOf } from "./health-words.ts";

export interface RowPlaces {
  /** For the place after the last row, this is the height of the list. */
  topOf(place: number): number;
  /** Without the heading that stands above it. */
  heightOf(place: number): number;
  findingAt(place: number): Finding | undefined;
  /** The heading above the row, or "". */
  headingAt(place: number): string;
}

const ROW = 3.125;
const HEADING = 2;
const REASON_LINE = 1;

/** Rows of one height, without headings. */
export const PLAIN_PLACES: RowPlaces = {
  topOf: (place) => place * ROW,
  heightOf: () => ROW,
  findingAt: () => undefined,
  headingAt: () => "",
};

/** The lines that a row's reason takes on the narrowest screen: two for a detail, and one for each other fault. */
function reasonLines({ faults }: Finding): number {
  const hasDetail = faults[0] === "weak" || faults[0] === "expired" || faults[0] === "expiring";
  return (hasDetail ? 2 : 0) + faults.length - 1;
}

const heightFor = (finding: Finding): number => ROW + REASON_LINE * reasonLines(finding);

/** Health's rows, with a heading above each group and room for each reason. */
export function groupedPlaces(groups: Finding[][]): RowPlaces {
  const findings: Finding[] = [];
  const tops: number[] = [];
  const starts = new Set<number>();
  let top = 0;
  for (const group of groups.filter(({ length }) => length > 0)) {
    starts.add(findings.length);
    top += HEADING;
    for (const finding of group) {
      findings.push(finding);
      tops.push(top);
      top += heightFor(finding);
    }
  }
  return {
    topOf: (place) => tops[place] ?? top,
    heightOf: (place) => heightFor(findings[place] as Finding),
    findingAt: (place) => findings[place],
    headingAt: (place) => (starts.has(place) ? headingOf(findings[place] as Finding) : ""),
  };
}

/** How many of the first `count` rows start above this height. */
export function rowsAbove({ topOf }: RowPlaces, count: number, height: number): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (topOf(middle) < height) low = middle + 1;
    else high = middle;
  }
  return low;
}
