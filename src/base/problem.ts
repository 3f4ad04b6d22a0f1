export type Cause =
  | "passphrase"
  | "kdbxKey"
  | "damaged"
  | "seal"
  | "foreign"
  | "newer"
  | "limit"
  | "storage"
  | "stale"
  | "permission"
  | "memory"
  | "cancelled"
  | "refused";

/** A failure that we expect. The message is for the user, names the next step and never quotes a secret. */
export class Problem extends Error {
  override cause: Cause;

  constructor(cause: Cause, message: string) {
    super(message);
    this.cause = cause;
  }
}

/** Other errors may quote the data that they choked on, so their messages are dropped. */
export const toProblem = (error: unknown): Problem =>
  error instanceof Problem
    ? error
    : new Problem("refused", "Something unexpected went wrong. Nothing was changed; try again.");

// Not toLocaleString, whose first call takes as long as the rest of the page's start.
export const numeral = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${numeral(count)} ${count === 1 ? one : many}`;

export const countEntries = (count: number): string => counted(count, "entry", "entries");
