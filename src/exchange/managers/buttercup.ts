import { folderPaths, isBlank, sourceOf } from "../item.ts";
import type { Manager } from "./manager.ts";

export const buttercup: Manager = {
  name: "Buttercup",
  csv: {
    columns: "groupid groupname groupparent",
    bookkeeping: "type groupid groupname groupparent id",
    finisher(_, column) {
      const [names, parents] = [column("groupname"), column("groupparent")];
      const groups = column("groupid").map((id, row) => [id, names[row], parents[row]]);
      const pathOf = folderPaths(groups.filter(([, name]) => name));
      return (item, cell) => {
        const path = pathOf(cell("groupid"));
        item.trashed = /^Trash(\/|$)/.test(path);
        item.source = sourceOf("buttercup", cell("id"));
        item.tags.push(path);
        return cell("type") !== "group" || item.title !== "" || !isBlank(item);
      };
    },
  },
};
