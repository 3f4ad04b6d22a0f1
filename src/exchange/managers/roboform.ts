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

export const roboForm: Manager = {
  name: "RoboForm",
  csv: {
    columns: "matchurl login",
    width: 7,
    clean: (cell, role) => (role === "folder" ? cell.replace(/^\//, "") : unescaped(cell)),
    // Each further cell is a form's field: its name, two ids, its kind and its value.
    finisher: () => (item, _, rest) => {
      for (const cell of rest) {
        const [, name = "Field", kind, text = cell] = /^([^,]*),[^,]*,[^,]*,(\w*),(.*)/s.exec(cell) ?? [];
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
