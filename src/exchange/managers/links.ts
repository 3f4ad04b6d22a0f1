import { tally } from "../../base/groups.ts";
import { asList, asObject, asText } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { splitLink, totpObjection } from "../../insight/totp.ts";
import { addItems } from "../accounting.ts";
import { unpackJson } from "../containers/json.ts";
import { checkParts } from "../containers/limits.ts";
import { type Item, newItem, placeAll } from "../item.ts";
import type { Reading } from "../reading.ts";
import type { Manager } from "./manager.ts";
import { readMigration } from "./migration.ts";

function toItem(link: string): Item {
  const { issuer, account, codedisplay = "" } = splitLink(link);
  // Ente Auth adds this.
  const { note, tags, pinned, trashed } = asObject(unpackJson(codedisplay));
  const item = newItem({ totp: link, trashed: trashed === true });
  return placeAll(item, {
    title: issuer || account,
    username: account,
    notes: note,
    tags,
    favourite: pinned,
  });
}

function* items(text: string, reading: Reading): Generator<Item> {
  const migrationLinks: string[] = [];
  let count = 0;
  // A comment runs to the end of its line. Any other line may hold several links.
  for (const [line] of text.matchAll(/(#|\/\/).*|\S.*?(?=[\s,]otpauth|$)/gim)) {
    checkParts(++count, "lines");
    if (/^,?otpauth-migration:/i.test(line)) migrationLinks.push(line);
    else if (/^,?otpauth:/i.test(line)) yield toItem(line.replace(/^,/, "").trim());
    else tally(reading.leftOut, "Comments, and other lines that are no links (#).");
  }
  yield* readMigration(migrationLinks, reading);
}

/** A JSON list as lines. Any other text stays. */
function toLines(text: string): string {
  const members = asList(unpackJson(text.trim()));
  return members.map((member) => asText(member) || JSON.stringify(member)).join("\n") || text;
}

/** A list of otpauth:// and otpauth-migration:// links. */
export const links: Manager = {
  name: "One-time codes",
  text: {
    start: /^(((#|\/\/).*|[^#/,;\t|\r\n][^,;\t|\r\n]*)?\r?\n){0,50} *otpauth(-migration)?:|^\[\s*"otpauth/i,
    async read(reading, text) {
      const objection = /^otpauth:(?!.*otpauth).*$/i.test(text.trim()) && totpObjection(text);
      if (objection) throw new Problem("refused", objection);
      reading.format = "one-time-code";
      await addItems(reading, items(toLines(text), reading), {});
    },
  },
};
