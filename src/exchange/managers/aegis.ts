import { asList, asObject, asObjects, isObject, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toCodeText } from "../code-links.ts";
import { folderPaths, type Item, newItem, placeAll, sourceOf } from "../item.ts";
import type { Manager } from "./manager.ts";

function* items({ db }: JsonObject): Generator<Item> {
  if (!isObject(db))
    throw new Problem("foreign", "This Aegis export is encrypted. Export it again without encryption.");
  const pathOf = folderPaths(asObjects(db.groups).map(({ uuid, name }) => [uuid, name]));
  for (const part of asObjects(db.entries)) {
    const info = asObject(part.info);
    yield placeAll(
      newItem({ part, source: sourceOf("aegis", part.uuid), used: [info.secret, part.groups] }),
      {
        title: part.issuer || part.name,
        username: part.name,
        totp: toCodeText({ ...info, type: part.type, algorithm: info.algo }),
        notes: part.note,
        folder: [part.group, ...asList(part.groups).map(pathOf)],
        favourite: part.favorite,
      },
    );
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
