import { mapInBatches } from "../../base/batches.ts";
import { asList, asObject, asObjects, asText, type JsonObject } from "../../base/json.ts";
import type { Field } from "../../vault/entries/content.ts";
import { addItem, type Reading, tallyPasskeys, toFields } from "../reading.ts";

/** A custom field, or a section of them. */
function customFields(custom: JsonObject): Field[] {
  return asObjects(custom.sectionFields ?? [custom]).flatMap((field) => {
    if (field.fieldName === undefined) return toFields("", field);
    const values = Object.values(asObject(field.data));
    return values.flatMap((value) =>
      toFields(asText(field.fieldName), value, field.type === "hidden" || field.type === "totp"),
    );
  });
}

/** The details of a card or an identity, as they stand in both the JSON and the CSV export. */
export function protonFields({ cardType, ...details }: JsonObject): Field[] {
  return Object.entries(details).flatMap(([name, value]) =>
    asObjects(value).length > 0 ? asObjects(value).flatMap(customFields) : toFields(name, value),
  );
}

function readItem(reading: Reading, item: JsonObject, tags: string[]): void {
  const data = asObject(item.data);
  const { itemUsername, username, itemEmail, password, urls, autofillUrls, totpUri, passkeys, ...rest } =
    asObject(data.content);
  const [name = "", ...otherNames] = [itemUsername, username, itemEmail, item.aliasEmail]
    .map(asText)
    .filter(Boolean);
  tallyPasskeys(reading, asList(passkeys).length);
  addItem(reading, {
    title: asText(asObject(data.metadata).name),
    username: name,
    password: asText(password),
    urls: [...asList(urls), ...asList(autofillUrls)].map((url) => asText(asObject(url).url ?? url)),
    notes: asText(asObject(data.metadata).note),
    totp: asText(totpUri),
    tags,
    favourite: item.pinned === true,
    fields: [
      ...otherNames.flatMap((other) => toFields("email", other)),
      ...protonFields({ ...rest, extraFields: data.extraFields }),
    ],
    createdAt: item.createTime,
    updatedAt: item.modifyTime,
    trashed: item.state === 2,
  });
}

export async function readProton(reading: Reading, file: JsonObject): Promise<void> {
  reading.format = "Proton Pass JSON";
  for (const vault of asObjects(Object.values(asObject(file.vaults)))) {
    const folders = new Map(asObjects(vault.folders).map(({ folderId, name }) => [folderId, name]));
    const tagsOf = (item: JsonObject): string[] => [vault.name, folders.get(item.folderId)].map(asText);
    await mapInBatches(
      asObjects(vault.items),
      (item) => readItem(reading, item, tagsOf(item)),
      reading.options.progress,
    );
  }
}
