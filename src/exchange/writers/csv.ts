import { tally } from "../../base/groups.ts";
import { toUtf8 } from "../../crypto/bytes.ts";
import { kindOf } from "../../vault/entries/kind-values.ts";
import { KINDS } from "../../vault/entries/kinds.ts";
import type { Timeline } from "../../vault/entries/timeline.ts";
import { normalCode } from "../code-links.ts";
import { listTally } from "../reading.ts";

const FORMULA_START = /^[=+\-@\t\r]/;

const WEB_ADDRESS = /^(https?|android):\/\/[^\s/]+(\/|$)/i;
const BARE_HOST = /^[^\s/:@]+(:\d+)?([/?#]|$)/;

function addressOf(urls: string[]): string {
  const whole = urls.map((url) => (BARE_HOST.test(url) ? `https://${url}` : url));
  return whole.find((url) => WEB_ADDRESS.test(url)) ?? urls[0] ?? "";
}

const toRows = (entries: Timeline[]): string[][] =>
  entries
    .filter((entry) => !entry.trashed)
    .map(({ versions }) => versions[0])
    .map(({ title, urls, username, password, notes, totp }) => [
      title,
      addressOf(urls),
      username,
      password,
      notes,
      normalCode(totp),
    ]);

/** What the user should know before exporting these entries as CSV, with counts. */
export function csvCaveats(entries: Timeline[]): string[] {
  const counts = new Map<string, number>();
  const rows = toRows(entries);
  for (const [, url = "", username = "", password = "", notes = ""] of rows) {
    const isLong =
      url.length > 2048 || [username, password, notes].some((text) => toUtf8(text).length > 1000);
    if (!WEB_ADDRESS.test(url) || !password)
      tally(counts, "Browsers reject entries with no website or no password (#).");
    else if (isLong) tally(counts, "Chrome rejects entries with notes or other text over 1,000 bytes (#).");
  }
  const listed = entries.filter(({ trashed }) => !trashed).map(({ versions }) => versions[0]);
  tally(
    counts,
    "New passwords that are waiting for a site to take them (#) are left out.",
    listed.filter(({ pending }) => pending).length,
  );
  tally(
    counts,
    "Cards, Wi-Fi networks and identities (#) lose their details, such as a card's number.",
    listed.filter((content) => KINDS[kindOf(content)].named.length > 0).length,
  );
  return [...listTally(counts), "For Bitwarden, export KeePass XML: it ignores this file's one-time codes."];
}

/** How many cells a spreadsheet might run as formulas. */
export const countFormulaCells = (entries: Timeline[]): number =>
  toRows(entries)
    .flat()
    .filter((cell) => FORMULA_START.test(cell)).length;

/** The lines of a CSV file, without the trash. It has Chrome's columns, which other managers know too. */
export function writeCsv(entries: Timeline[], forSpreadsheet: boolean): string[] {
  const quote = (cell: string): string =>
    `"${forSpreadsheet && FORMULA_START.test(cell) ? "'" : ""}${cell.replaceAll('"', '""')}"`;
  // Excel reads UTF-8 only after a byte-order mark, which some managers take for part of the first name.
  const header = `${forSpreadsheet ? "\uFEFF" : ""}name,url,username,password,note,totp\r\n`;
  return [header, ...toRows(entries).map((row) => `${row.map(quote).join(",")}\r\n`)];
}
