import type { Kind } from "../../vault/entries/kinds.ts";
import { addFields, type Item, isBlank } from "../item.ts";
import type { Manager } from "./manager.ts";

/** Older files have no column for the type. */
function guessKind({ password, urls, notes, username }: Item, cell: (key: string) => string): Kind {
  if (password || urls.length > 0) return "login";
  if (cell("cardnumber")) return "card";
  if (cell("fullname") || cell("address1")) return "identity";
  return notes && !username ? "note" : "login";
}

export const nordPass: Manager = {
  name: "NordPass",
  csv: {
    columns: "cardholdername cardnumber",
    finisher(_, column) {
      // Folders are rows too. Older files do not say which.
      const folders = new Set(column("folder"));
      return (item, cell) => {
        if (!cell("type")) item.kind = guessKind(item, cell);
        if (item.kind === "identity" && item.username === cell("email")) {
          addFields(item, "Email", item.username);
          item.username = "";
        }
        const isFolder = cell("type") ? cell("type") === "folder" : folders.has(item.title);
        return !isFolder || !isBlank(item);
      };
    },
  },
};
