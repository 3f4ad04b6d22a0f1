import { asList, asObjects, asText, type JsonObject } from "../../base/json.ts";
import { ATTACHMENTS } from "../accounting.ts";
import { addFields, folderPaths, type Item, inSection, newItem, placeAll, placeValue } from "../item.ts";
import type { Role } from "../tables/columns.ts";
import type { Manager } from "./manager.ts";

const ROLES: unknown[] = ["username", "password", "totp", "url"];

const isSet = (flag: unknown): boolean => /^(1|true)$/.test(asText(flag));

function addDetails(item: Item, fields: JsonObject[]): void {
  const hasUsername = fields.some(({ type, value }) => type === "username" && value);
  let section: unknown;
  for (const { type, label, value, sensitive, deleted, history } of fields) {
    if (type === "section") section = label;
    const name = inSection(isSet(deleted) ? "Deleted" : section, label);
    const role = type === "email" && !hasUsername ? "username" : type;
    placeValue(
      item,
      ROLES.includes(role) && !isSet(deleted) ? (role as Role) : "field",
      value,
      name,
      isSet(sensitive),
    );
    for (const old of asObjects(history)) {
      if (type === "password" && value === item.password)
        item.history?.push({ password: asText(old.value), modified: old.updated_at });
      else addFields(item, `${name} (earlier)`, old.value, true);
    }
  }
}

function* items(file: JsonObject): Generator<Item> {
  const pathOf = folderPaths(
    asObjects(file.folders).map(({ uuid, title, parent_uuid }) => [uuid, title, parent_uuid]),
  );
  for (const source of asObjects(file.items)) {
    const item = newItem({
      source,
      used: asList(source.folders),
      history: [],
      trashed: isSet(source.trashed),
    });
    addDetails(item, asObjects(source.fields));
    yield placeAll(item, {
      title: source.title,
      notes: source.note,
      folder: asList(source.folders).map(pathOf),
      favourite: isSet(source.favorite),
      archived: isSet(source.archived),
      created: source.createdAt,
      modified: source.updated_at,
    });
  }
}

export const enpass: Manager = {
  name: "Enpass",
  json: {
    recognises: (file) => asObjects(file.items).some((item) => item.template_type || "auto_submit" in item),
    items,
    bookkeeping: "uu?id \\w*updated_at \\w*type category icon subtitle folders.title label order",
    omitted: { attachments: ATTACHMENTS },
  },
};
