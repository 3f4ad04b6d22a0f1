import { mapInBatches } from "../../base/batches.ts";
import {
  asList,
  asObject,
  asObjects,
  asText,
  isObject,
  type JsonObject,
  parseJson,
} from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { bitwardenDecrypter } from "../../crypto/bitwarden.ts";
import { MAX_ITERATIONS_READ } from "../../crypto/keys.ts";
import { addItem, type Reading, tallyPasskeys, toFields } from "../reading.ts";

const EXPORT_PLAIN = "In Bitwarden, export again as .json, without encryption.";

async function decryptExport(file: JsonObject, password: string | undefined): Promise<JsonObject> {
  const damaged = new Problem("damaged", "This Bitwarden export is damaged. Export it again.");
  const iterations = Number(asText(file.kdfIterations));
  if (!file.salt || file.kdfType === undefined) {
    throw new Problem(
      "foreign",
      `This Bitwarden export is tied to an account, and only Bitwarden can open it. ${EXPORT_PLAIN}`,
    );
  }
  if (file.kdfType !== 0)
    throw new Problem("foreign", `This Bitwarden export uses Argon2, which browsers lack. ${EXPORT_PLAIN}`);
  if (!Number.isInteger(iterations) || iterations < 1 || iterations > MAX_ITERATIONS_READ) throw damaged;
  if (!password)
    throw new Problem(
      "passphrase",
      "This Bitwarden export is protected. Enter the password that it was exported with.",
    );
  const open = await bitwardenDecrypter(password, asText(file.salt), iterations);
  if ((await open(asText(file.encKeyValidation_DO_NOT_EDIT))) === null) {
    throw new Problem("passphrase", "Wrong password for this Bitwarden export. Try again.");
  }
  const plain = parseJson(await open(asText(file.data)));
  if (!isObject(plain)) throw damaged;
  return plain;
}

export async function readBitwarden(reading: Reading, exported: JsonObject): Promise<void> {
  const file = exported.encrypted ? await decryptExport(exported, reading.options.password) : exported;
  reading.format = exported.encrypted ? "encrypted Bitwarden JSON" : "Bitwarden JSON";
  const groups = [...asObjects(file.folders), ...asObjects(file.collections)];
  const folders = new Map(groups.map(({ id, name }) => [id, asText(name)]));
  function readItem({ login: loginValue, secureNote, ...item }: JsonObject): void {
    const login = asObject(loginValue);
    // Cards, identities, SSH keys and kinds yet to come each sit in an object of their own.
    const details = Object.values(item).filter(isObject);
    const custom = asObjects(item.fields).map(({ name, value, type }) => ({
      name: asText(name),
      value: asText(value),
      hidden: asText(type) === "1",
    }));
    tallyPasskeys(reading, asList(login.fido2Credentials).length);
    addItem(reading, {
      title: asText(item.name),
      username: asText(login.username),
      password: asText(login.password),
      urls: asObjects(login.uris).map(({ uri }) => asText(uri)),
      notes: asText(item.notes),
      totp: asText(login.totp),
      tags: [item.folderId, ...asList(item.collectionIds)].map((id) => folders.get(id) ?? ""),
      favourite: item.favorite === true,
      fields: [...details.flatMap((detail) => toFields("", detail)), ...custom],
      createdAt: item.creationDate,
      updatedAt: item.revisionDate,
      trashed: Boolean(item.deletedDate),
      history: asObjects(item.passwordHistory).map((old) => ({
        password: asText(old.password),
        updatedAt: old.lastUsedDate,
      })),
    });
  }
  await mapInBatches(asObjects(file.items), readItem, reading.options.progress);
}
