import { tally } from "../../base/groups.ts";
import { PLACEHOLDER, UNRESOLVED } from "./keepass-placeholders.ts";
import type { Manager } from "./manager.ts";

/** Only its name, in any language, tells the bin. */
const BIN_NAMES =
  "Recycle Bin|Papierkorb|Corbeille|Papelera|Paperera|Cestino|Lixeira|Reciclagem|Prullenbak|Papirkurv|Papperskorg|Roskakori|Prügikast|Šiukšlinė|Kosz|Koš|Kôš|Koš za smeće|Kuka|Coș de gunoi|Çöp kutusu|Keranjang Sampah|Корзина|Смітник|Кошче|Корпа за отпатке|Κάδος Ανακύκλωσης|سلة المهملات|סל־מחזור|ถังขยะ|ゴミ箱|휴지통|回收站|回收桶".split(
    "|",
  );

export const keePassXc: Manager = {
  name: "KeePassXC",
  csv: {
    columns: "group title username password url notes",
    bookkeeping: "icon",
    finisher({ warnings }, column) {
      const hasOneRoot = new Set(column("group").map((path) => path.split("/")[0])).size === 1;
      return (item) => {
        const groups = item.tags[0]?.split("/") ?? [];
        item.trashed = BIN_NAMES.includes(groups[1] ?? "");
        if (hasOneRoot || item.trashed) item.tags[0] = groups.slice(item.trashed ? 2 : 1).join("/");
        tally(
          warnings,
          UNRESOLVED,
          [item.title, item.username, item.password, item.urls].join().match(PLACEHOLDER)?.length ?? 0,
        );
      };
    },
  },
};
