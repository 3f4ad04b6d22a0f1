import { placeValue } from "../item.ts";
import type { Role } from "../tables/columns.ts";
import type { Manager } from "./manager.ts";

const ROLES = new Map<string, Role>([
  ["User ID$", "username"],
  ["Password$", "password"],
  ["TOTP KEY$", "totp"],
]);

/** RoboForm puts ' before what a spreadsheet would run. */
const unescaped = (text: string): string => text.replace(/^'(?=[=+@'-])/, "");

/** A form's field is its name, two ids, its kind and its value. Older files have only name, kind and value. */
const FORM_FIELD = /^([^,]*),[^,]*,[^,]*,(\w*),(.*)/s;
const OLD_FORM_FIELD = /^([^:,]*):(txt|pwd|rck|chk|sel|are):(.*)/s;

export const roboForm: Manager = {
  name: "RoboForm",
  csv: {
    columns: "matchurl login|pwd rffields",
    widthOf: (header) => header.filter((name) => name && !/^rf_?fields/i.test(name)).length,
    clean: (cell, role) => (role === "folder" ? cell.replace(/^\//, "") : unescaped(cell)),
    finisher: () => (item, _, rest) => {
      for (const cell of rest) {
        const [, name = "Field", kind, text = cell] =
          OLD_FORM_FIELD.exec(cell) ?? FORM_FIELD.exec(cell) ?? [];
        const value = unescaped(text);
        if (value !== item.username && value !== item.password)
          placeValue(
            item,
            ROLES.get(name),
            value,
            name.replace(/\$$/, ""),
            kind !== "txt" || value.includes(",pwd,"),
          );
      }
    },
  },
};
