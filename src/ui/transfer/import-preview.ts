import { countEntries } from "../../base/problem.ts";
import { listTally, type Reading } from "../../exchange/reading.ts";
import type { Role, Table } from "../../exchange/tables/columns.ts";
import { displayTitle } from "../../vault/entries/content.ts";
import { type Entry, isTrashed, latest } from "../../vault/entries/entry.ts";
import type { Changes } from "../../vault/entries/merge.ts";
import { all, byId, el, input, show } from "../page/dom.ts";

const ROLE_NAMES: Record<Role, string> = {
  field: "Extra field",
  title: "Title",
  username: "Username",
  password: "Password",
  url: "Website",
  notes: "Notes",
  totp: "One-time code",
  folder: "Folder",
  tags: "Tags",
  favourite: "Favourite",
  archived: "Archived",
  created: "Date created",
  modified: "Date changed",
  fields: "Packed fields",
  skip: "Leave out",
};

export const line = (text: string, className = ""): HTMLElement => el("p", { className }, text);

/** A count that unfolds to the first titles. */
function entryList(label: string, entries: Entry[]): HTMLElement {
  const heading = `${label}: ${entries.length.toLocaleString("en")}`;
  if (entries.length === 0) return line(heading);
  const titles = entries
    .slice(0, 50)
    .map((entry) => el("li", { dir: "auto" }, displayTitle(latest(entry)).slice(0, 200)));
  const more = entries.length > 50 && el("li", {}, "and more");
  return el("details", {}, el("summary", {}, heading), el("ul", {}, ...titles, more));
}

export function describeReading(reading: Reading, { added }: Changes): HTMLElement[] {
  const trashed = added.filter(isTrashed);
  return [
    line(`This ${reading.format} file holds ${countEntries(reading.entries.length)}.`),
    entryList("New", added),
    ...(trashed.length > 0 ? [entryList("Of those, in the trash", trashed)] : []),
    line(
      `Already in your vault, its trash or its history: ${(reading.entries.length - added.length).toLocaleString("en")}`,
    ),
    ...listTally(reading.leftOut).map((text) => line(`Left out. ${text}`, "banner")),
    ...listTally(reading.warnings).map((text) => line(text, "banner")),
  ];
}

export function describeChanges(
  { added, changed, deleted }: Changes,
  conflicts: Entry[] | null,
): HTMLElement[] {
  return [
    line(
      conflicts
        ? "Merging keeps the work of both sides."
        : "Your entries will be exactly the file's. Your passphrase and settings stay.",
    ),
    entryList("Added", added),
    entryList("Changed", changed),
    entryList(conflicts ? "Deleted, into the trash" : "Deleted", deleted),
    ...(conflicts?.length
      ? [entryList("Edited on both sides (the newer wins, the other goes to its history)", conflicts)]
      : []),
  ];
}

export const chosenRoles = (): Role[] =>
  all<HTMLSelectElement>("#import-columns select").map(({ value }) => value as Role);

/** The values may be passwords, so they are drawn only when asked for. */
export function drawTable(table: Table | undefined): void {
  show("import-table", table);
  show("import-entities", table?.entityRows);
  if (!table) return;
  input("import-header").checked = table.hasHeader;
  if (table.needsRoles || !table.roles.includes("password"))
    byId<HTMLDetailsElement>("import-table").open = true;
  const columns = byId("import-columns");
  if (columns.children.length !== table.names.length) {
    const options = (): HTMLElement[] =>
      Object.entries(ROLE_NAMES).map(([value, name]) => el("option", { value }, name));
    columns.replaceChildren(
      ...table.names.map(() => el("label", {}, el("span"), el("select", {}, ...options()))),
    );
  }
  all("label", columns).forEach(({ firstChild, lastChild }, index) => {
    const sample = input("import-sample").checked ? `: ${table.sample[index]?.slice(0, 40) ?? ""}` : "";
    (firstChild as HTMLElement).textContent = table.names[index]?.slice(0, 40) + sample;
    (lastChild as HTMLSelectElement).value = table.roles[index] as Role;
  });
}
