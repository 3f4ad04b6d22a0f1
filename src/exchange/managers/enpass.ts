import { asList, asObjects, asText, type JsonObject } from "../../base/json.ts";
import type { Kind } from "../../vault/entries/kinds.ts";
import { ATTACHMENTS } from "../accounting.ts";
import {
  addFields,
  folderPaths,
  type Item,
  inSection,
  newItem,
  placeAll,
  placeValue,
  sourceOf,
} from "../item.ts";
import { kindNamed } from "../kind-fields.ts";
import type { Role } from "../tables/columns.ts";
import type { Manager } from "./manager.ts";

const ROLES: unknown[] = ["username", "password", "totp", "url"];

const isSet = (flag: unknown): boolean => /^(1|true)$/.test(asText(flag));

function addEarlier(item: Item, name: string, { type, value, history }: JsonObject): void {
  for (const old of asObjects(history)) {
    if (type === "password" && value === item.password)
      item.history?.push({ password: asText(old.value), modified: old.updated_at });
    else addFields(item, `${name} (earlier)`, old.value, true);
  }
}

function roleOfField(item: Item, { type, label, deleted }: JsonObject, hasUsername: boolean): Role {
  // A router has more passwords than its network's, which is found by its label later.
  const isRouters =
    item.kind === "wifi" && type === "password" && /station|storage|admin/i.test(asText(label));
  const role = type === "email" && !hasUsername && item.kind === "login" ? "username" : type;
  return ROLES.includes(role) && !isSet(deleted) && !isRouters ? (role as Role) : "field";
}

function addDetails(item: Item, fields: JsonObject[]): void {
  const hasUsername = fields.some(({ type, value }) => type === "username" && value);
  let section: unknown;
  for (const field of fields) {
    if (field.type === "section") section = field.label;
    const name = inSection(isSet(field.deleted) ? "Deleted" : section, field.label);
    placeValue(item, roleOfField(item, field, hasUsername), field.value, name, isSet(field.sensitive));
    addEarlier(item, name, field);
  }
}

/** A template's name is such as "creditcard.default" or "computer.wifi". */
const kindOfItem = ({ category, template_type }: JsonObject): Kind =>
  [asText(category), ...asText(template_type).split(".")].map(kindNamed).find((kind) => kind !== "login") ??
  "login";

function* items(file: JsonObject): Generator<Item> {
  const pathOf = folderPaths(
    asObjects(file.folders).map(({ uuid, title, parent_uuid }) => [uuid, title, parent_uuid]),
  );
  for (const part of asObjects(file.items)) {
    const item = newItem({
      part,
      source: sourceOf("enpass", part.uuid),
      kind: kindOfItem(part),
      used: asList(part.folders),
      history: [],
      trashed: isSet(part.trashed),
    });
    addDetails(item, asObjects(part.fields));
    yield placeAll(item, {
      title: part.title,
      notes: part.note,
      folder: asList(part.folders).map(pathOf),
      favourite: isSet(part.favorite),
      archived: isSet(part.archived),
      created: part.createdAt,
      modified: part.updated_at,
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
