import { Problem } from "../../base/problem.ts";
import { type Dialect, parseRows, type Row } from "../containers/csv.ts";
import { foreignFile } from "../containers/text.ts";

/** Column names without case, spaces or punctuation. Where a file has two for one role, the earlier wins. */
const COLUMNS = {
  title: "itemname title name accountname account entry service site",
  username: "username loginusername loginname login user userid email emailaddress",
  password: "password loginpassword pass pwd",
  url: "url loginuri urls uri website websites webaddress loginurl websiteurl hostname link additionalurls",
  notes: "notes note extra comments comment",
  totp: "totp logintotp otpauth otpurl otpsecret otp",
  folder: "folder grouping group category vault",
  tags: "tags tag collections",
  favourite: "favorite favourite fav",
  archived: "archived",
  created: "created timecreated createtime",
  modified: "lastmodified modified timepasswordchanged modifytime",
  fields: "fields customfields",
};

/** `field` keeps the column as an extra field; `skip` leaves it out. */
export type Role = keyof typeof COLUMNS | "field" | "skip";

export interface Table {
  hasHeader: boolean;
  names: string[];
  roles: Role[];
  /** The columns could not be told from the file, and the user has not assigned them yet. */
  needsRoles: boolean;
  /** The first row of data, to assign columns by. */
  sample: string[];
  /** How many rows have &amp; or the like, which LastPass sometimes wrote for the real character. */
  entityRows: number;
}

const KNOWN = Object.entries(COLUMNS).flatMap(([role, names]) =>
  names.split(" ").map((name) => ({ name, role: role as Role })),
);

const KNOWN_NAMES = KNOWN.map(({ name }) => name);

export const MAX_COLUMNS = 500;

/** Excel's line that names the delimiter. */
export const isSepLine = ({ cells }: Row): boolean => /^sep=/i.test(cells[0] ?? "");

/** Each format by the columns that only it has, then its bookkeeping columns. The readers use this for quirks. */
const FORMATS = {
  Firefox: ["httprealm guid", "guid formactionorigin timelastused"],
  Bitwarden: ["loginuri loginpassword", "reprompt"],
  LastPass: ["grouping extra", ""],
  KeePassXC: ["group title username password url notes", "icon"],
  KeePass: ["account loginname password website comments", ""],
  NordPass: ["cardholdername cardnumber", ""],
  "Proton Pass": ["type createtime modifytime", ""],
  "": ["", ""],
};

export type Format = keyof typeof FORMATS;

const simplify = (name: string): string =>
  name
    .slice(0, 100)
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");

/** Its place in the table of names, or -1. */
export const priorityOf = (name: string): number => KNOWN_NAMES.indexOf(simplify(name));

export function formatOf(names: string[]): Format {
  const present = new Set(["", ...names.map(simplify)]);
  return Object.entries(FORMATS).find(([, [own = ""]]) =>
    own.split(" ").every((name) => present.has(name)),
  )?.[0] as Format;
}

export function rolesOf(names: string[]): Role[] {
  const bookkeeping = FORMATS[formatOf(names)][1]?.split(" ").filter(Boolean);
  return names.map((name) =>
    bookkeeping?.includes(simplify(name)) ? "skip" : (KNOWN[priorityOf(name)]?.role ?? "field"),
  );
}

function firstRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  try {
    for (const row of parseRows(text, { delimiter })) if (rows.push(row) === 10) break;
  } catch (error) {
    // A wrong delimiter looks like a broken quote. With the right one, the full read reports it.
    if (!(error instanceof Problem)) throw error;
  }
  return rows.filter((row) => !isSepLine(row));
}

/** A row of data can hold a word like "password", but an address is never a column's name. */
function countKnown({ cells }: Row): number {
  if (cells.length > MAX_COLUMNS || cells.some((cell) => /:\/\/|\w@\w/.test(cell))) return 0;
  const roles = new Set(
    cells.map((cell) => KNOWN[priorityOf(cell)]?.role ?? (simplify(cell) === "type" && "type")),
  );
  return roles.size - Number(roles.has(false));
}

/** Finds the delimiter, and the first row of the table below any `sep=` line or title. */
export function findTable(text: string): { dialect: Dialect; first: Row; isHeader: boolean } {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const candidates = (declared ? [declared] : [",", ";", "\t", "|"]).flatMap((delimiter) => {
    const rows = firstRows(text, delimiter);
    const start = rows.findIndex(({ cells }) => cells.filter((cell) => cell.trim()).length > 1);
    // A title may hold a comma, so a row that is clearly a header wins over the ones above it.
    const header = rows.find((row, index) => countKnown(row) >= (index === start ? 2 : 3));
    const first = header ?? rows[start];
    return first ? [{ delimiter, first, known: header ? countKnown(header) : 0 }] : [];
  });
  const [best] = candidates.sort((a, b) => b.known - a.known || b.first.cells.length - a.first.cells.length);
  if (!best) {
    // Lets a broken quote in the very first row be named as that.
    if (text.startsWith('"')) parseRows(text, { delimiter: "," }).next();
    throw foreignFile();
  }
  if (best.first.cells.length > MAX_COLUMNS) throw foreignFile();
  const { delimiter } = best;
  const next = firstRows(text, delimiter).find(({ line }) => line > best.first.line);
  const spaced = [...best.first.cells.slice(1), next?.cells[1]].every((cell) => cell?.startsWith(" "));
  const dialect = { delimiter, spaced, backslashes: formatOf(best.first.cells) === "KeePass" };
  return { dialect, first: best.first, isHeader: best.known > 0 };
}
