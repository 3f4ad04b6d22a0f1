import { asObject, asObjects, asText, isObject, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { bitwardenDecrypter } from "../../crypto/bitwarden.ts";
import { type Bytes, toUtf8 } from "../../crypto/bytes.ts";
import { digest } from "../../crypto/kdbx.ts";
import { MAX_ITERATIONS_READ, pbkdf2 } from "../../crypto/keys.ts";
import { argon2, checkArgon2Cost } from "../../crypto/own/argon2.ts";
import type { Kind } from "../../vault/entries/kinds.ts";
import { PASSKEYS } from "../accounting.ts";
import { unpackJson } from "../containers/json.ts";
import { spellingsOf } from "../containers/text.ts";
import { addFields, folderPaths, type Item, newItem, placeAll, sourceOf } from "../item.ts";
import type { ReadOptions } from "../reading.ts";
import type { Manager } from "./manager.ts";

const EXPORT_PLAIN = "In Bitwarden, export again as .json, without encryption.";

/** By an item's type. 7 is a driving licence, and 8 a passport. */
const KIND_OF_TYPE: Record<number, Kind> = {
  2: "note",
  3: "card",
  4: "identity",
  7: "identity",
  8: "identity",
};

const damaged = (): Problem => new Problem("damaged", "This Bitwarden export is damaged. Export it again.");

/** Checks the file's settings, and gives the function that makes its key from a password. */
function kdfOf(file: JsonObject, options: ReadOptions): (password: string) => Promise<Bytes> {
  const iterations = Number(asText(file.kdfIterations));
  if (!file.salt || file.kdfType === undefined) {
    throw new Problem(
      "foreign",
      `This Bitwarden export is tied to an account, and only Bitwarden can open it. ${EXPORT_PLAIN}`,
    );
  }
  const cost = {
    iterations,
    memory: 1024 * Number(asText(file.kdfMemory)),
    parallelism: Number(asText(file.kdfParallelism)),
  };
  const isArgon2 = file.kdfType === 1;
  if (isArgon2) checkArgon2Cost(cost);
  else if (file.kdfType !== 0)
    throw new Problem("foreign", `This Bitwarden export uses an unknown KDF. ${EXPORT_PLAIN}`);
  if (!Number.isInteger(iterations) || iterations < 1 || iterations > MAX_ITERATIONS_READ) throw damaged();
  const salt = toUtf8(asText(file.salt));
  if (!isArgon2) return (password) => pbkdf2(password, salt, iterations);
  return async (password) =>
    argon2({ ...cost, type: "id", password: toUtf8(password), salt: await digest(256, salt) }, options);
}

async function decryptExport(file: JsonObject, options: ReadOptions): Promise<JsonObject> {
  const derive = kdfOf(file, options);
  if (!options.password)
    throw new Problem(
      "passphrase",
      "This Bitwarden export is protected. Enter the password that it was exported with.",
    );
  for (const spelling of spellingsOf(options.password)) {
    const open = await bitwardenDecrypter(await derive(spelling));
    if ((await open(asText(file.encKeyValidation_DO_NOT_EDIT))) === null) continue;
    const plain = unpackJson((await open(asText(file.data))) ?? "");
    if (!isObject(plain)) throw damaged();
    return plain;
  }
  throw new Problem("passphrase", "Wrong password for this Bitwarden export. Try again.");
}

function* items(file: JsonObject): Generator<Item> {
  const pathOf = folderPaths(
    asObjects([file.folders, file.collections].flat()).map(({ id, name }) => [id, name]),
  );
  for (const part of asObjects(file.items)) {
    const { login, secureNote, ...rest } = part;
    const { username, password, totp, uris } = asObject(login);
    const history = asObjects(part.passwordHistory).map((old) => ({
      password: asText(old.password),
      modified: old.lastUsedDate,
    }));
    const item = newItem({
      part,
      source: sourceOf("bitwarden", part.id),
      kind: KIND_OF_TYPE[Number(asText(part.type))] ?? "login",
      history,
      trashed: Boolean(part.deletedDate),
    });
    // Cards, identities and other kinds each sit in an object of their own.
    for (const details of Object.values(rest).filter(isObject)) addFields(item, "", details);
    for (const { name, value, type } of asObjects(part.fields)) {
      if (asText(type) !== "3")
        item.fields.push({ name: asText(name), value: asText(value), hidden: asText(type) === "1" });
    }
    yield placeAll(item, {
      title: part.name,
      username,
      password,
      totp,
      url: asObjects(uris).map(({ uri }) => uri),
      notes: part.notes,
      folder: [part.folderId, part.collectionIds].flat().map(pathOf),
      favourite: part.favorite,
      archived: Boolean(part.archivedDate),
      created: part.creationDate,
      modified: part.revisionDate,
    });
  }
}

/** Commas also occur inside addresses, so one splits only where a new address plainly starts. */
const splitUrls = (cell: string): string[] =>
  cell
    .split(/,(?=[a-z][a-z\d+.-]{0,30}:\/\/)/i)
    .flatMap((url) => (/[/?#]/.test(url.replace("://", "")) ? url : url.split(",")));

const isItem = (item: JsonObject): unknown =>
  /^\d$/.test(asText(item.type)) && ["login", "secureNote", "card", "folderId"].some((key) => key in item);

export const bitwarden: Manager = {
  name: "Bitwarden",
  json: {
    recognises: (file) => file.encKeyValidation_DO_NOT_EDIT || asObjects(file.items).some(isItem),
    open: async (file, { options }) => (file.encrypted ? decryptExport(file, options) : file),
    items,
    bookkeeping: "id \\w+Ids? \\w+Date type key (fields|folders|collections).name",
    omitted: { fido2Credentials: PASSKEYS },
  },
  csv: {
    columns: "loginuri loginpassword type fields",
    bookkeeping: "reprompt",
    clean: (cell, role) => (role === "url" ? splitUrls(cell).join("\n") : cell),
  },
};
