import { tally } from "../../base/groups.ts";
import { asList, asObject, asObjects, asText, isObject, type JsonObject } from "../../base/json.ts";
import { ATTACHMENTS, PASSKEYS } from "../accounting.ts";
import { toCodeText } from "../code-links.ts";
import { type Item, inSection, newItem, placeAll, placeValue } from "../item.ts";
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
    tally(reading.leftOut, type === "file" ? ATTACHMENTS : PASSKEYS);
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

export const credentialExchange: Manager = {
  name: "Credential Exchange",
  json: {
    recognises: (file) =>
      file.exporterRpId || asObjects(file.accounts).some(({ items }) => asObjects(items)[0]?.credentials),
    *items(file, reading) {
      for (const account of asObjects(file.accounts)) {
        const folders = new Map<unknown, string[]>();
        listFolders(account.collections, "", folders);
        for (const source of asObjects(account.items)) {
          const item = newItem({ source });
          for (const credential of asObjects(source.credentials)) addCredential(item, credential, reading);
          yield placeAll(item, {
            title: source.title,
            url: asObject(source.scope).urls,
            folder: folders.get(source.id),
            tags: source.tags,
            favourite: source.favorite,
            created: source.creationAt,
            modified: source.modifiedAt,
          });
        }
      }
    },
    bookkeeping:
      "id type fieldType label algorithm period issuer certificate exporter\\w+ timestamp accounts.(username|email|fullName) \\w+ollections.(title|items|\\w+At)",
  },
};
