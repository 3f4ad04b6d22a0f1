import { asList, asObject, asObjects, asText, isObject, type JsonObject } from "../../base/json.ts";
import type { Kind } from "../../vault/entries/kinds.ts";
import { ATTACHMENTS, leaveOut, PASSKEYS } from "../accounting.ts";
import { toCodeText } from "../code-links.ts";
import { type Item, inSection, newItem, placeAll, placeValue, sourceOf } from "../item.ts";
import { kindNamed } from "../kind-fields.ts";
import type { Reading } from "../reading.ts";
import type { Role } from "../tables/columns.ts";
import type { Manager } from "./manager.ts";

const ROLES = new Map<string, Role>([
  ["username", "username"],
  ["password", "password"],
  ["passphrase", "password"],
  ["content", "notes"],
]);

function addCredential(item: Item, credential: JsonObject, reading: Reading): void {
  const { type, id, label: section, fields, ...members } = credential;
  if (type === "passkey" || type === "file") {
    leaveOut(reading, item, type === "file" ? ATTACHMENTS : PASSKEYS);
    item.used.push(credential);
  } else if (type === "totp") {
    placeValue(item, "totp", toCodeText(credential));
    placeValue(item, "username", members.username);
    item.used.push(members.secret);
  } else {
    for (const [key, member] of [
      ...Object.entries(members),
      ...asList(fields).map((field) => ["", field] as const),
    ]) {
      const { value = member, label, fieldType } = isObject(member) && "fieldType" in member ? member : {};
      placeValue(
        item,
        ROLES.get(key),
        value,
        inSection(section, label || key),
        fieldType === "concealed-string",
      );
    }
  }
}

function listFolders(collections: unknown, above: string, folders: Map<unknown, string[]>): void {
  for (const { title, items, subCollections } of asObjects(collections)) {
    const path = above + asText(title);
    for (const { item } of asObjects(items)) folders.set(item, [...(folders.get(item) ?? []), path]);
    listFolders(subCollections, `${path}/`, folders);
  }
}

/** An item with a login is one, whatever else it holds. A note may be on any kind. */
function kindOfItem({ credentials }: JsonObject): Kind {
  const types = asObjects(credentials).map(({ type }) => asText(type));
  const main = types.filter((type) => !/note|custom-fields|file|item-reference/.test(type));
  return types.includes("basic-auth")
    ? "login"
    : kindNamed(main[0] ?? (types.includes("note") ? "note" : ""));
}

/** A file is a list of accounts, or one account by itself. */
const asListOfAccounts = (file: JsonObject): JsonObject => (file.accounts ? file : { accounts: [file] });

const hasCredentials = ({ items }: JsonObject): boolean =>
  asObjects(asObjects(items)[0]?.credentials).some(({ type }) => type);

/** The FIDO Alliance's format, in which an item's id is unique only within its account. */
export const credentialExchange: Manager = {
  name: "Credential Exchange",
  json: {
    recognises: (file) =>
      file.exporterRpId || asObjects(asListOfAccounts(file).accounts).some(hasCredentials),
    open: async (file) => asListOfAccounts(file),
    *items(file, reading) {
      for (const account of asObjects(file.accounts)) {
        const folders = new Map<unknown, string[]>();
        listFolders(account.collections, "", folders);
        for (const part of asObjects(account.items)) {
          const item = newItem({
            part,
            source: sourceOf(`cxf ${asText(account.id)}`, part.id),
            kind: kindOfItem(part),
          });
          for (const credential of asObjects(part.credentials)) addCredential(item, credential, reading);
          yield placeAll(item, {
            title: part.title,
            url: asObject(part.scope).urls,
            folder: folders.get(part.id),
            tags: part.tags,
            favourite: part.favorite,
            created: part.creationAt,
            modified: part.modifiedAt,
          });
        }
      }
    },
    bookkeeping:
      "id type fieldType label algorithm period issuer certificate exporter\\w+ timestamp accounts.(username|email|fullName) \\w+ollections.(title|items|\\w+At)",
  },
};
