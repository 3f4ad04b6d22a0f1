// What Health says of its findings. None of it quotes a password.
import { countEntries, counted } from "../../base/problem.ts";
import type { Fault, Finding, Standing } from "../../insight/health.ts";

/** Each standing's word in the legend, in the legend's order. */
export const STANDING_NAMES: Record<Standing, string> = {
  conflict: "in conflict",
  expired: "expired",
  expiring: "expiring soon",
  duplicate: "duplicated",
  reused: "reused",
  weak: "weak",
  fine: "fine",
  skipped: "left out",
};

let dayFormat: Intl.DateTimeFormat | undefined;

function expiryText({ faults, expires }: Finding): string {
  dayFormat ??= new Intl.DateTimeFormat([], { dateStyle: "medium", timeZone: "UTC" });
  const time = Date.parse(expires);
  const day = Number.isNaN(time) ? expires : dayFormat.format(time);
  return `${faults.includes("expired") ? "Expired" : "Expires"} ${day}.`;
}

const weakText = ({ weakness }: Finding): string => `Weak: ${weakness}.`;

type Words = Partial<Record<Fault, (finding: Finding) => string>>;

const HEADINGS: Required<Words> = {
  conflict: () => "Changed in two places",
  expired: () => "Expired",
  expiring: () => "Expiring within 30 days",
  duplicate: ({ duplicates }) => `One account, saved ${counted(duplicates.length, "time")}`,
  reused: ({ uses }) => `Same password in ${countEntries(uses)}`,
  weak: () => "Easy to guess",
};

const DETAILS: Words = { expired: expiryText, expiring: expiryText, weak: weakText };

const WARNINGS: Words = {
  ...DETAILS,
  reused: ({ uses }) => `This password is also in ${counted(uses - 1, "other entry", "other entries")}.`,
};

/** The heading of the group that the finding is in. */
export const headingOf = (finding: Finding): string => HEADINGS[finding.faults[0] as Fault](finding);

/** What a row adds to its group's heading. It may be "". */
export function reasonOf(finding: Finding): string {
  const [first, ...others] = finding.faults;
  const also = others.length > 0 && `Also ${others.map((fault) => STANDING_NAMES[fault]).join(", ")}.`;
  return [DETAILS[first as Fault]?.(finding), also].filter(Boolean).join(" ");
}

/** The warning on the entry itself. It leaves out a conflict, which the entry shows already. */
export const warningOf = (finding: Finding): string =>
  finding.faults.flatMap((fault) => WARNINGS[fault]?.(finding) ?? []).join(" ");
