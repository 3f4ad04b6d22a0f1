import { asList, asObject, asObjects, asText, isObject, type JsonObject } from "../../base/json.ts";
import { PASSKEYS } from "../accounting.ts";
import { unpackJson } from "../containers/json.ts";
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
import type { Manager } from "./manager.ts";

/** By the number that a network has for it. */
const WIFI_SECURITY = ["", "WPA", "WPA2", "WPA3", "WEP"];

function addSection(item: Item, section: JsonObject): void {
  for (const { fieldName, type, data } of asObjects(section.sectionFields ?? [section])) {
    const label = inSection(section.sectionName, fieldName);
    for (const text of Object.values(asObject(data)))
      placeValue(item, type === "totp" ? type : "field", text, label, type === "hidden");
  }
}

function addDetails(item: Item, { cardType, ...details }: JsonObject): void {
  if (typeof details.security === "number") details.security = WIFI_SECURITY[details.security];
  for (const [name, value] of Object.entries(details)) {
    if (!Array.isArray(value)) addFields(item, name, value);
    for (const section of asObjects(value)) addSection(item, section);
  }
}

function toItem(part: JsonObject, folder: unknown[]): Item {
  const { metadata, content, extraFields, type } = asObject(part.data);
  const { itemUsername, username, itemEmail, password, urls, autofillUrls, totpUri, ...rest } =
    asObject(content);
  const item = placeAll(
    newItem({
      part,
      source: sourceOf("proton", part.itemId),
      kind: kindNamed(asText(type)),
      isIncomplete: asList(part.files).length > 0,
      trashed: part.state === 2,
    }),
    {
      title: asObject(metadata).name,
      username: [itemUsername, username],
      password,
      url: [urls, autofillUrls].flat().map((url) => asObject(url).url ?? url),
      notes: asObject(metadata).note,
      totp: totpUri,
      folder,
      favourite: part.pinned,
      created: part.createTime,
      modified: part.modifyTime,
    },
  );
  for (const email of [itemEmail, part.aliasEmail]) placeValue(item, "username", email, "email");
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
        for (const part of asObjects(vault.items)) yield toItem(part, [vault.name, pathOf(part.folderId)]);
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
      item.part = packed;
      addDetails(item, details);
    },
  },
};
