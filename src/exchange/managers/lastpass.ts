import { tally } from "../../base/groups.ts";
import { decodeEntities } from "../containers/xml.ts";
import { addFields, type Item, isBlank } from "../item.ts";
import { kindNamed } from "../kind-fields.ts";
import { splitLines } from "../tables/row.ts";
import type { Manager } from "./manager.ts";

const ENTITY = /&(amp|lt|gt|quot|#39);/g;

function unpackNotes(item: Item): void {
  const [head = "", ...rest] = item.notes.split("\nNotes:");
  const lines = splitLines(head, ":");
  const kind = kindNamed(lines[0]?.value ?? "");
  if (kind !== "login") item.kind = kind;
  for (const { name, value } of lines) {
    const isOfForm = /^(card|wifi)$/.test(kind) && /^(NoteType|Language)$/.test(name);
    if (!isOfForm && !/^,*$/.test(value)) addFields(item, name, value);
  }
  item.notes = rest.join("\nNotes:");
}

export const lastPass: Manager = {
  name: "LastPass",
  csv: {
    columns: "grouping extra",
    clean(cell, role, { options }) {
      if (/url|folder/.test(role) && /^(http:\/\/(sn|group)?|\(none\))$/.test(cell)) return "";
      const text = options.decodeEntities ? cell.replace(ENTITY, decodeEntities) : cell;
      return role === "folder" ? text.replaceAll("\\", "/") : text;
    },
    finisher:
      ({ table, warnings, options }) =>
      (item, cell) => {
        if (cell("url") === "http://sn") item.kind = "note";
        if (item.notes.startsWith("NoteType:")) unpackNotes(item);
        if (
          table &&
          ["url", "username", "password", "totp", "extra", "name", "grouping"].some((key) =>
            cell(key).match(ENTITY),
          )
        ) {
          table.entityRows++;
          if (!options.decodeEntities)
            tally(
              warnings,
              "Rows with &amp; or the like (#) are kept as written. LastPass may have meant a plain &.",
            );
        }
        return cell("url") !== "http://group" || !isBlank(item);
      },
  },
};
