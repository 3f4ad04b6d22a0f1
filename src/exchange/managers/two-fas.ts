import { asObject, asObjects, type JsonObject } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toCodeText } from "../code-links.ts";
import { folderPaths, type Item, newItem, placeAll } from "../item.ts";
import type { Manager } from "./manager.ts";

function* items({ services, servicesEncrypted, groups }: JsonObject): Generator<Item> {
  if (servicesEncrypted)
    throw new Problem("foreign", "This 2FAS export is encrypted. Export it again without a password.");
  const pathOf = folderPaths(asObjects(groups).map(({ id, name }) => [id, name]));
  for (const part of asObjects(services)) {
    const otp = asObject(part.otp);
    yield placeAll(newItem({ part, used: [part.secret] }), {
      title: [part.name, otp.issuer],
      username: otp.account || otp.label,
      totp: toCodeText({ ...otp, type: otp.tokenType, secret: part.secret }),
      folder: pathOf(part.groupId),
      modified: part.updatedAt,
    });
  }
}

export const twoFas: Manager = {
  name: "2FAS",
  json: {
    recognises: (file) =>
      file.servicesEncrypted || asObjects(file.services).some(({ otp, secret }) => otp && secret),
    items,
    bookkeeping:
      "app\\w+ updatedAt groups.(id|name) \\w+I[dD] icon badge order otp.(label|link|source|tokenType|algorithm|counter|period)",
  },
};
