import { asObject, asObjects, asText, isObject, type JsonObject } from "../../base/json.ts";
import type { Kind } from "../../vault/entries/kinds.ts";
import { PASSKEYS } from "../accounting.ts";
import { type Item, inSection, newItem, placeAll, placeValue, sourceOf } from "../item.ts";
import type { Role } from "../tables/columns.ts";
import type { Manager } from "./manager.ts";

/** Servers, databases and the like keep their login in sections, under these ids. */
const LOGIN_ID = /^(?:pop_)?(username|password|url)$/;

/** By category. 103 is a driving licence, 106 a passport, 108 a social security number, and 109 a router. */
const KIND_OF_CATEGORY: Record<number, Kind> = {
  2: "card",
  3: "note",
  4: "identity",
  103: "identity",
  106: "identity",
  108: "identity",
  109: "wifi",
};

/** Titles are in the user's language, so a kind's own fields are told by their ids. */
const NAME_OF_ID = new Map([
  ["ccnum", "Card number"],
  ["cvv", "Security code"],
  ["expiry", "Expiry"],
  ["expiry_date", "Expiry"],
  ["cardholder", "Name on card"],
  ["network_name", "Network name"],
  ["wireless_security", "Security"],
  ["firstname", "First name"],
  ["lastname", "Last name"],
  ["fullname", "Full name"],
  ["birthdate", "Date of birth"],
  ["number", "ID number"],
  ["defphone", "Phone"],
]);

function roleOfField({ kind }: Item, type: string, id: string): string | undefined {
  if (type === "totp") return type;
  if (kind === "wifi") return id === "wireless_password" ? "password" : undefined;
  return LOGIN_ID.exec(id)?.[1];
}

function addSectionField(item: Item, section: unknown, { title, id, value: typed }: JsonObject): void {
  // The one key of a field's value names its type.
  let [type = "", value] = Object.entries(asObject(typed))[0] ?? [];
  const date = new Date(typeof value === "number" ? value * 1000 : NaN);
  item.used.push(value);
  if (type === "date" && date.getTime()) value = date.toISOString().slice(0, 10);
  if (type === "monthYear" && asText(value)) value = asText(value).replace(/^(\d{4})(\d\d)$/, "$1-$2");
  if (type === "email" && isObject(value)) value = Object.values(value).map(asText).join(" ").trim();
  const role = roleOfField(item, type, asText(id));
  const plainName = item.kind === "login" ? undefined : NAME_OF_ID.get(asText(id));
  if (type === "file") item.isIncomplete = true;
  const isSecret = ["concealed", "creditCardNumber", "sshKey"].includes(type);
  placeValue(item, role as Role, value, plainName || inSection(section, title) || asText(id), isSecret);
}

function toItem(part: JsonObject, vault: unknown): Item {
  const [overview, details] = [asObject(part.overview), asObject(part.details)];
  const history = asObjects(details.passwordHistory).map(({ value, time }) => ({
    password: asText(value),
    modified: time,
  }));
  const item = newItem({
    part,
    source: sourceOf("1password", part.uuid),
    kind: KIND_OF_CATEGORY[Number(asText(part.categoryUuid))] ?? "login",
    isIncomplete: Boolean(details.documentAttributes),
    history,
    trashed: part.trashed === true || part.state === "trashed",
  });
  for (const { designation, name, id, value, fieldType } of asObjects(details.loginFields)) {
    const role = LOGIN_ID.exec(asText(designation))?.[1];
    placeValue(item, role as Role, value, asText(name || id), fieldType === "P");
  }
  placeAll(item, {
    title: overview.title,
    password: details.password,
    url: [overview.url, ...asObjects(overview.urls).map(({ url }) => url)],
    notes: details.notesPlain,
    folder: vault,
    tags: overview.tags,
    favourite: Boolean(part.favIndex),
    archived: part.state === "archived",
    created: part.createdAt,
    modified: part.updatedAt,
  });
  placeValue(item, "field", asObject(details.documentAttributes).fileName, "Document");
  for (const { title, fields } of asObjects(details.sections)) {
    for (const field of asObjects(fields)) addSectionField(item, title, field);
  }
  return item;
}

const vaultsOf = (file: JsonObject): JsonObject[] =>
  asObjects(file.accounts).flatMap(({ vaults }) => asObjects(vaults));

export const onePassword: Manager = {
  name: "1Password",
  json: {
    recognises: (file) => vaultsOf(file).some(({ attrs }) => attrs),
    *items(file) {
      for (const { attrs, items } of vaultsOf(file)) {
        // Early exports wrap each item in another object.
        for (const item of asObjects(items)) yield toItem(asObject(item.item ?? item), asObject(attrs).name);
      }
    },
    bookkeeping:
      "attrs \\w*[uU]uid id state favIndex \\w+At name title label mode subtitle ainfo ps pbe icons watchtower\\w+ htmlForm designation fieldType inputTraits clipboardFilter indexAtSource documentId decryptedSize",
    omitted: { passkey: PASSKEYS },
  },
};
