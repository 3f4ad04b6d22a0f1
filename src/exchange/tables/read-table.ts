import { mapInBatches, pause } from "../../base/batches.ts";
import { checkEntryCount } from "../../vault/entries/limits.ts";
import { parseRows, type Row } from "../containers/csv.ts";
import { decodeEntities } from "../containers/xml.ts";
import { addItem, type Item, type Reading, tally } from "../reading.ts";
import {
  type Format,
  findTable,
  formatOf,
  isSepLine,
  MAX_COLUMNS,
  priorityOf,
  rolesOf,
  type Table,
} from "./columns.ts";
import { type Cell, toItem } from "./row.ts";

const LASTPASS_ENTITY = /&(amp|lt|gt|quot|#39);/g;

/** Why the row is no entry, if it is none. */
function reasonToSkip(item: Item, cells: Cell[], format: Format, type: string, folders: Set<string>): string {
  if (item.urls?.[0] === "chrome://FirefoxAccounts") return "Firefox's sync key (#): it is not a login.";
  const isFolder = type === "folder" || (!type && cells.length === 1 && folders.has(item.title ?? ""));
  return format === "NordPass" && isFolder ? "Folder rows (#): folders become tags on their entries." : "";
}

/** KeePassXC starts each path with the database's root group, and exports its recycle bin like any group. */
function applyKeePassGroups(item: Item, hasOneRoot: boolean): void {
  const groups = item.tags?.[0]?.split("/") ?? [];
  item.trashed = groups[1] === "Recycle Bin";
  if (hasOneRoot || item.trashed) item.tags?.splice(0, 1, groups.slice(item.trashed ? 2 : 1).join("/"));
}

function warnOfOddValues({ warnings }: Reading, { username = "", password = "" }: Item, line: number): void {
  const where = warnings.size < 10 ? `Line ${line}` : "Further lines (#)";
  if ([username, password].some((value) => /^\d([.,]\d+)?E\+\d+$/.test(value))) {
    tally(
      warnings,
      `${where}: a value like 1.2E+13 is probably a number that a spreadsheet rounded. Check it.`,
    );
  }
  if ((username + password).includes("{REF:")) {
    tally(
      warnings,
      "Entries with a {REF:…} placeholder (#) keep it as text. KeePass's XML export has the real values.",
    );
  }
}

async function readRows(reading: Reading, text: string): Promise<{ rows: Row[]; table: Table }> {
  const { dialect, first, isHeader } = findTable(text);
  const { hasHeader = isHeader, roles, progress } = reading.options;
  if (dialect.spaced)
    tally(reading.warnings, "A space follows each separator. It was not taken as part of the values.");
  const rows: Row[] = [];
  let width = first.cells.length;
  // Firefox's sync key is left out anyway, so a stray quote in it must not cost the logins.
  const body =
    formatOf(first.cells) === "Firefox" ? text.replace(/^("chrome:\/\/FirefoxAccounts").*/m, "$1") : text;
  for (const row of parseRows(body, dialect)) {
    if (hasHeader && row.line < first.line && !isSepLine(row)) {
      tally(reading.leftOut, "Lines above the header (#): they are taken for a title.");
    }
    if (hasHeader ? row.line <= first.line : row.line === 1 && isSepLine(row)) continue;
    if (!hasHeader) width = Math.min(MAX_COLUMNS, Math.max(width, row.cells.length));
    checkEntryCount(rows.push(row));
    if (rows.length % 2000 === 0) await pause().then(() => progress?.(row.end / text.length / 2));
  }
  const names = Array.from(
    { length: width },
    (_, index) => (hasHeader && first.cells[index]?.trim()) || `Column ${index + 1}`,
  );
  const needsRoles = !roles && !(isHeader && hasHeader);
  return {
    rows,
    table: {
      hasHeader,
      names,
      roles: roles ?? rolesOf(names),
      needsRoles,
      sample: rows[0]?.cells ?? [],
      entityRows: 0,
    },
  };
}

/** The one reader for every manager's CSV, and for a person's own spreadsheet. */
export async function readCsv(reading: Reading, text: string): Promise<void> {
  const { rows, table } = await readRows(reading, text);
  const { names, roles } = table;
  const { progress, decodeEntities: decode } = reading.options;
  const format = formatOf(names);
  Object.assign(reading, { format: `${format} CSV`.trim(), table });
  if (table.needsRoles) return;

  const skipped = names.filter((_, index) => roles[index] === "skip");
  if (skipped.length > 0)
    tally(reading.leftOut, `Columns that are not needed: ${skipped.join(", ").replaceAll("#", "")}.`);
  if (!roles.includes("password"))
    tally(reading.warnings, "No column is known to hold passwords. Unknown columns become extra fields.");
  const priorities = names.map(priorityOf);
  const order = [...names.keys()].sort((a, b) => (priorities[a] ?? 0) - (priorities[b] ?? 0));
  const typeColumn = format ? names.findIndex((name) => name.toLowerCase() === "type") : -1;
  const folders = new Set(rows.map(({ cells }) => cells[roles.indexOf("folder")] ?? ""));
  const hasOneRoot = new Set([...folders].map((path) => path.split("/")[0])).size === 1;

  function readRow({ cells: values, line }: Row): void {
    const type = values[typeColumn]?.trim().toLowerCase() ?? "";
    if (format === "LastPass" && values.some((value) => value.match(LASTPASS_ENTITY))) table.entityRows++;
    const cells = order.flatMap((index): Cell[] => {
      const role = roles[index] ?? "field";
      const value = decode ? values[index]?.replace(LASTPASS_ENTITY, decodeEntities) : values[index];
      if (!value || (index === typeColumn && ["login", "password", "note"].includes(type))) return [];
      // A file's line ends reach into its notes. A password is never touched.
      return [
        {
          name: names[index] as string,
          role,
          value: role === "password" ? value : value.replace(/\r\n?/g, "\n"),
        },
      ];
    });
    const item = toItem(cells, format, type);
    const reason = reasonToSkip(item, cells, format, type, folders);
    if (reason) {
      tally(reading.leftOut, reason);
      return;
    }
    const surplus = values.slice(names.length).filter(Boolean);
    if (surplus.length > 0) {
      item.fields.push({ name: "Extra cells", value: surplus.join("\n"), hidden: true });
      const where = reading.warnings.size < 10 ? `Line ${line} has` : "Further lines (#) have";
      tally(
        reading.warnings,
        `${where} more cells than the header, perhaps from an unquoted comma. The rest is kept as a field; check the entry.`,
      );
    }
    if (format === "KeePassXC") applyKeePassGroups(item, hasOneRoot);
    warnOfOddValues(reading, item, line);
    addItem(reading, item);
  }

  await mapInBatches(rows, readRow, (fraction) => progress?.(0.5 + fraction / 2));
  if (!decode)
    tally(
      reading.warnings,
      "Rows with &amp; or the like (#) are kept as written. Some LastPass exports wrote that for a plain &.",
      table.entityRows,
    );
}
