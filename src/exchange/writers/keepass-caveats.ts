import { eachInTurns } from "../../base/batches.ts";
import { tally } from "../../base/groups.ts";
import { parseTotp } from "../../insight/totp.ts";
import type { Timeline } from "../../vault/entries/timeline.ts";
import { listTally } from "../reading.ts";
import { hasPlaceholders, isUnwritable } from "./keepass-strings.ts";

function isBeyondKeePass2({ versions }: Timeline): boolean {
  const code = parseTotp(versions[0].totp);
  return code !== null && (code.isSteam || code.digits > 8);
}

const CAVEATS: [(entry: Timeline) => boolean, string][] = [
  [isUnwritable, "Control characters in some entries (#) may become �. CSV keeps them."],
  [
    hasPlaceholders,
    "Some entries (#) hold text such as {TITLE} or %HOME%, which KeePass programs replace when they copy or type it.",
  ],
  [isBeyondKeePass2, "Steam's codes and those of over 8 digits (#) work in KeePassXC, but not in KeePass 2."],
];

const BITWARDEN_TRASH = "Bitwarden shows the entries in the trash (#) as an ordinary folder, Recycle Bin.";

/** What the user should know before exporting these entries as a KeePass database or its XML, with counts. */
export async function keePassCaveats(entries: Timeline[], isXml: boolean): Promise<string[]> {
  const counts = new Map<string, number>();
  await eachInTurns(entries, (entry) => {
    for (const [applies, message] of CAVEATS) if (applies(entry)) tally(counts, message);
    if (isXml && entry.trashed) tally(counts, BITWARDEN_TRASH);
  });
  return listTally(counts);
}
