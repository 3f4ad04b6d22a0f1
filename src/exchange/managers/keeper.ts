import { asObject, asObjects, asText, type JsonObject } from "../../base/json.ts";
import { type Item, newItem, placeAll, placeValue, sourceOf } from "../item.ts";
import { kindNamed } from "../kind-fields.ts";
import type { Manager } from "./manager.ts";

/** Its CSV has no header, and these columns are followed by pairs of name and value. */
const HEADER = ["Folder", "Title", "Login", "Password", "Website address", "Notes", "Folder"];

function addCustom(item: Item, key: string, value: unknown): void {
  // A key is a label, or $type:label:number.
  const [, type, label] = /^(?:\$(\w+):?)?(.*?)(:\d)?$/s.exec(key) ?? [];
  const role = type === "oneTimeCode" || key === "TFC:Keeper" ? "totp" : "field";
  for (const one of [value].flat()) placeValue(item, type === "url" ? type : role, one, label || type, true);
}

function* items(file: JsonObject): Generator<Item> {
  for (const part of asObjects(file.records)) {
    const { title, login, password, login_url, notes } = part;
    const paths = asObjects(part.folders).map(({ shared_folder, folder }) =>
      [shared_folder, folder].map(asText),
    );
    const folder = paths.map((path) => path.filter(Boolean).join("/").replaceAll("\\", "/"));
    const item = placeAll(
      newItem({
        part,
        source: sourceOf("keeper", part.uid),
        kind: kindNamed(asText(part.$type)),
        used: paths.flat(),
      }),
      {
        title,
        username: login,
        password,
        url: login_url,
        notes,
        folder,
        modified: part.last_modified || undefined,
      },
    );
    for (const [key, value] of Object.entries(asObject(part.custom_fields))) addCustom(item, key, value);
    yield item;
  }
}

export const keeper: Manager = {
  name: "Keeper",
  json: {
    recognises: (file) =>
      asObjects(file.records).some(
        (record) =>
          record.$type || (record.title && ("login_url" in record || (record.uid && "login" in record))),
      ),
    items,
    bookkeeping: "uid \\$type schema references last_modified shared_folders",
  },
  csv: {
    columns: "websiteaddress sharedfolder",
    headerOf(cells, text) {
      const hasShape = cells.length > 6 && cells[1] && /^$|^\S+[.:]\S+$/.test(cells[4]?.slice(0, 500) ?? "");
      return hasShape && /TFC:Keeper|^(("[^"]*"|[^",;\t\n]*)[,;\t]){4}"?http/m.test(text)
        ? HEADER
        : undefined;
    },
    widthOf: () => HEADER.length,
    clean: (cell, role) => (role === "folder" ? cell.replaceAll("\\", "/") : cell),
    finisher: () => (item, _, rest) => {
      for (let at = 0; at < rest.length; at += 2)
        addCustom(item, rest[at] as string, rest[at + 1] ?? rest[at]);
    },
  },
};
