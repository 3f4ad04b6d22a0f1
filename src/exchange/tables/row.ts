import { asObject, asObjects, asText } from "../../base/json.ts";
import { hasCodeLink } from "../../vault/entries/code-shapes.ts";
import type { Field } from "../../vault/entries/content.ts";
import { unpackJson } from "../containers/json.ts";
import { addFields, type Item, placeAll, placeValue } from "../item.ts";
import type { Role } from "./columns.ts";

/** Lines of `name: value`, unescaped, so a line without the mark continues the value above it. */
export function splitLines(text: string, mark: string): Field[] {
  const fields: Field[] = [];
  for (const line of text.split("\n")) {
    const [name = "", ...rest] = line.split(mark);
    const last = fields.at(-1);
    if (rest.length > 0) fields.push({ name, value: rest.join(mark), hidden: true });
    else if (last) last.value += `\n${line}`;
    else fields.push({ name: "", value: line, hidden: true });
  }
  return fields;
}

/** Places a cell by its role. One of websites, tags or packed fields may hold several. */
export function placeCell(item: Item, role: Role, cell: string, name: string, hidden: boolean): void {
  if (role === "url") {
    const listed = [unpackJson(cell) ?? (hasCodeLink(cell) ? cell.split("\n") : cell.split(/\n|, /))].flat();
    placeAll(item, { url: listed.map((one) => asObject(one).url ?? one) });
  } else if (role === "tags") {
    placeAll(item, { tags: hasCodeLink(cell) ? cell : cell.split(/[,;\n]/) });
  } else if (role === "fields") {
    const packed = unpackJson(cell);
    // Lines do not say what was hidden, so all are.
    if (!packed) item.fields = item.fields.concat(splitLines(cell, ": "));
    for (const { label, value, type } of asObjects(packed))
      addFields(item, asText(label), value, type === "hidden");
    item.part = [item.part, packed];
  } else {
    placeValue(item, role, cell, name, hidden);
  }
}
