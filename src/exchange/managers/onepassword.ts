import { mapInBatches } from "../../base/batches.ts";
import { asList, asObject, asObjects, asText, type JsonObject } from "../../base/json.ts";
import type { Field } from "../../vault/entries/content.ts";
import { addItem, type Reading, tallyPasskeys, toFields } from "../reading.ts";

/** A section field's value has one key, which names its type. */
function sectionFields({ title, id, value: typed }: JsonObject): Field[] {
  const name = asText(title) || asText(id);
  const [type = "", value] = Object.entries(asObject(typed))[0] ?? [];
  const date = new Date(typeof value === "number" ? value * 1000 : NaN);
  if (type === "date" && date.getTime()) return toFields(name, date.toISOString().slice(0, 10));
  if (type === "monthYear") return toFields(name, asText(value).replace(/^(\d{4})(\d\d)$/, "$1-$2"));
  if (type === "email") return toFields(name, asObject(value).email_address ?? value);
  return toFields(name, value, ["concealed", "totp", "creditCardNumber", "sshKey"].includes(type));
}

function readItem(reading: Reading, item: JsonObject, vaultName: string): void {
  const [overview, details] = [asObject(item.overview), asObject(item.details)];
  const logins = asObjects(details.loginFields);
  const sections = asObjects(details.sections).flatMap((section) => asObjects(section.fields));
  const [username, password] = ["username", "password"].map((role) =>
    logins.find((field) => field.designation === role && field.value),
  );
  const totp = sections.find((field) => asObject(field.value).totp);
  const otherLogins = logins.filter((field) => field !== username && field !== password);
  tallyPasskeys(reading, details.passkey ? 1 : 0);
  addItem(reading, {
    title: asText(overview.title),
    username: asText(username?.value),
    password: asText(password?.value ?? details.password),
    urls: [overview.url, ...asObjects(overview.urls).map(({ url }) => url)].map(asText),
    notes: asText(details.notesPlain),
    totp: asText(asObject(totp?.value).totp),
    tags: [vaultName, ...asList(overview.tags).map(asText), item.state === "archived" ? "Archived" : ""],
    favourite: Number(asText(item.favIndex)) > 0,
    fields: [
      ...toFields("password", password && password.value !== details.password ? details.password : ""),
      ...otherLogins.flatMap(({ name, id, value, fieldType }) =>
        toFields(asText(name) || asText(id), value, fieldType === "P"),
      ),
      ...sections.filter((field) => field !== totp).flatMap(sectionFields),
    ],
    createdAt: item.createdAt,
    updatedAt: item.updatedAt,
    trashed: item.trashed === true || item.state === "trashed",
    history: asObjects(details.passwordHistory).map(({ value, time }) => ({
      password: asText(value),
      updatedAt: time,
    })),
  });
}

export async function readOnePassword(reading: Reading, file: JsonObject): Promise<void> {
  reading.format = "1Password 1PUX";
  for (const vault of asObjects(file.accounts).flatMap((account) => asObjects(account.vaults))) {
    const name = asText(asObject(vault.attrs).name);
    // Early exports wrap each item in another object.
    const items = asObjects(vault.items).map((item) => asObject(item.item ?? item));
    await mapInBatches(items, (item) => readItem(reading, item, name), reading.options.progress);
  }
}
