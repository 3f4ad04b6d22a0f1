import { asObject, asObjects, asText, isObject, type JsonObject } from "../../base/json.ts";
import { PASSKEYS } from "../accounting.ts";
import { unpackJson } from "../containers/json.ts";
import { addFields, folderPaths, type Item, inSection, newItem, placeAll, placeValue } from "../item.ts";
import type { Manager } from "./manager.ts";

function addDetails(item: Item, { cardType, ...details }: JsonObject): void {
  for (const [name, value] of Object.entries(details)) {
    if (!Array.isArray(value)) addFields(item, name, value);
    for (const section of asObjects(value)) {
      for (const { fieldName, type, data } of asObjects(section.sectionFields ?? [section])) {
        const label = inSection(section.sectionName, fieldName);
        for (const text of Object.values(asObject(data)))
          placeValue(item, type === "totp" ? type : "field", text, label, type === "hidden");
      }
    }
  }
}

function toItem(source: JsonObject, folder: unknown[]): Item {
  const { metadata, content, extraFields } = asObject(source.data);
  const { itemUsername, username, itemEmail, password, urls, autofillUrls, totpUri, ...rest } =
    asObject(content);
  const item = placeAll(newItem({ source, trashed: source.state === 2 }), {
    title: asObject(metadata).name,
    username: [itemUsername, username],
    password,
    url: [urls, autofillUrls].flat().map((url) => asObject(url).url ?? url),
    notes: asObject(metadata).note,
    totp: totpUri,
    folder,
    favourite: source.pinned,
    created: source.createTime,
    modified: source.modifyTime,
  });
  for (const email of [itemEmail, source.aliasEmail]) placeValue(item, "username", email, "email");
  addDetails(item, { ...rest, extraFields });
  return item;
}

const vaultsOf = (file: JsonObject): JsonObject[] => asObjects(Object.values(asObject(file.vaults)));

export const proton: Manager = {
  name: "Proton Pass",
  json: {
    recognises: (file) => vaultsOf(file).some(({ items }) => asObject(asObjects(items)[0]?.data).metadata),
    *items(file) {
      for (const vault of vaultsOf(file)) {
        const pathOf = folderPaths(
          asObjects(vault.folders).map(({ folderId, name, parentFolderId }) => [
            folderId,
            name,
            parentFolderId,
          ]),
        );
        for (const source of asObjects(vault.items))
          yield toItem(source, [vault.name, pathOf(source.folderId)]);
      }
    },
    bookkeeping:
      "version \\w+Id itemUuid \\w+Time name description type cardType fieldName sectionName hashes files",
    omitted: { passkeys: PASSKEYS },
  },
  csv: {
    columns: "type createtime modifytime",
    finisher: () => (item, cell) => {
      const packed = !/login|note|alias/.test(cell("type")) && unpackJson(item.notes);
      if (!isObject(packed)) return;
      const { note, ...details } = packed;
      item.notes = asText(note);
      item.source = packed;
      addDetails(item, details);
    },
  },
};
