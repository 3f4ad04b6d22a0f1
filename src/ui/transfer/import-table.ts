import { ENCODINGS } from "../../exchange/containers/text.ts";
import type { Reading } from "../../exchange/reading.ts";
import type { Role, Table } from "../../exchange/tables/columns.ts";
import { all, byId, el, input, MASK, show } from "../page/dom.ts";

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

const optionsOf = (names: Record<string, string>): HTMLElement[] =>
  Object.entries(names).map(([value, name]) => el("option", { value }, name));

/** The role that the user has given each column. */
export const chosenRoles = (): Role[] =>
  all<HTMLSelectElement>("#import-columns select").map(({ value }) => value as Role);

function drawTable(table: Table): void {
  input("import-header").checked = table.hasHeader;
  if (table.needsRoles || !table.roles.includes("password"))
    byId<HTMLDetailsElement>("import-table").open = true;
  const columns = byId("import-columns");
  if (columns.children.length !== table.names.length) {
    columns.replaceChildren(
      ...table.names.map(() => el("label", {}, el("span"), el("select", {}, ...optionsOf(ROLE_NAMES)))),
    );
  }
  all("label", columns).forEach(({ firstChild, lastChild }, index) => {
    const sample = input("import-sample").checked ? `: ${table.sample[index]?.slice(0, 40) ?? ""}` : "";
    (firstChild as HTMLElement).textContent = table.names[index]?.slice(0, 40) + sample;
    (lastChild as HTMLSelectElement).value = table.roles[index] as Role;
  });
}

/** Draws the choices of columns and encoding. Values may be passwords, so they are drawn only when asked for. */
export function drawReadingChoices(reading: Reading | undefined): void {
  const { table, encoding } = reading ?? {};
  show("import-table", table);
  show("import-entities", table?.entityRows);
  show("import-text", encoding);
  show("import-peek", table || encoding?.isSecret);
  if (table) drawTable(table);
  if (!encoding) return;
  const choice = input("import-encoding");
  if (choice.children.length === 0) choice.append(...optionsOf(ENCODINGS));
  choice.value = encoding.chosen;
  const sample = encoding.isSecret && !input("import-sample").checked ? MASK : encoding.sample;
  byId("import-summary").append(el("p", {}, `If this looks wrong, choose another encoding: ${sample}`));
}
