import { tally } from "../../base/groups.ts";
import { sourceOf } from "../item.ts";
import type { Manager } from "./manager.ts";

export const firefox: Manager = {
  name: "Firefox",
  csv: {
    columns: "httprealm guid",
    bookkeeping: "guid formactionorigin timelastused",
    // The sync key is left out anyway, so a stray quote in it must not cost the logins.
    repair: (text) => text.replace(/^("chrome:\/\/FirefoxAccounts").*/m, "$1"),
    finisher: (reading) => (item, cell) => {
      item.source = sourceOf("firefox", cell("guid"));
      const isKey = item.urls[0] === "chrome://FirefoxAccounts";
      if (isKey) tally(reading.leftOut, "Firefox's sync key (#): it is not a login.");
      return !isKey;
    },
  },
};
