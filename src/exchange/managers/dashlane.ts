import type { Manager } from "./manager.ts";

/** Its logins and notes need no help. These are its files of payments, ids and personal details. */
export const dashlane: Manager = {
  name: "Dashlane",
  csv: {
    columns: "type ccnumber|type placeofissue|type placeofbirth",
    finisher: () => (item, cell) => {
      const isId = cell("number") !== "" && !cell("ccnumber");
      const isPersonal = /^(name|email|number|address|website)$/.test(cell("type"));
      if (isId || isPersonal) item.kind = "identity";
      if (isId && cell("name")) item.fields.push({ name: "Full name", value: cell("name"), hidden: false });
    },
  },
};
