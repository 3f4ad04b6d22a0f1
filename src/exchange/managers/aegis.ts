import { asList, asObject, asObjects, isObject, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toCodeText } from "../code-links.ts";
import { folderPaths, type Item, newItem, placeAll } from "../item.ts";
import type { Manager } from "./manager.ts";

function* items({ db }: JsonObject): Generator<Item> {
  if (!isObject(db))
    throw new Problem("foreign", "This Aegis export is encrypted. Export it again without encryption.");
  const pathOf = folderPaths(asObjects(db.groups).map(({ uuid, name }) => [uuid, name]));
  for (const source of asObjects(db.entries)) {
    const info = asObject(source.info);
    yield placeAll(newItem({ source, used: [info.secret, source.groups] }), {
      title: source.issuer || source.name,
      username: source.name,
      totp: toCodeText({ ...info, type: source.type, algorithm: info.algo }),
      notes: source.note,
      folder: [source.group, ...asList(source.groups).map(pathOf)],
      favourite: source.favorite,
    });
  }
}

export const aegis: Manager = {
  name: "Aegis",
  json: {
    recognises: ({ db, header }) => db && "slots" in asObject(header),
    items,
    bookkeeping: "type uuid icon\\w* algo counter period groups.name",
  },
};
