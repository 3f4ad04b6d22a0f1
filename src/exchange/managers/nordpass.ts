import { isBlank } from "../item.ts";
import type { Manager } from "./manager.ts";

export const nordPass: Manager = {
  name: "NordPass",
  csv: {
    columns: "cardholdername cardnumber",
    finisher(_, column) {
      // Folders are rows too. Older files do not say which.
      const folders = new Set(column("folder"));
      return (item, cell) => {
        const isFolder = cell("type") ? cell("type") === "folder" : folders.has(item.title);
        return !isFolder || !isBlank(item);
      };
    },
  },
};
