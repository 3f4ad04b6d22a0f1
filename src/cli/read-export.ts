// Runs the page's own readers on a file: `npm run -s read-export -- FILE`.

import { readFile as readBytes } from "node:fs/promises";
import { resolve } from "node:path";
import { type Cause, countEntries, Problem, toProblem } from "../base/problem.ts";
import type { Bytes } from "../crypto/bytes.ts";
import { ENCODINGS } from "../exchange/containers/text.ts";
import { readFile } from "../exchange/read-file.ts";
import { listTally, type Reading } from "../exchange/reading.ts";
import { displayTitle } from "../vault/entries/content.ts";

const USAGE = `Usage: npm run -s read-export -- FILE
Prints the entries of a password manager's export as JSON, in plain text.
For a KeePass database or a protected Bitwarden export, put its password in SECUREPASS_EXPORT_PASSWORD.
Put the path of a key file in SECUREPASS_EXPORT_KEY_FILE.
For text that is not UTF-8, put its encoding in SECUREPASS_EXPORT_ENCODING, such as windows-1250.`;

function chosenEncoding(): string | undefined {
  const label = process.env.SECUREPASS_EXPORT_ENCODING;
  try {
    return label ? new TextDecoder(label).encoding : undefined;
  } catch {
    throw new Problem(
      "refused",
      `SECUREPASS_EXPORT_ENCODING names no encoding. Use one of ${Object.keys(ENCODINGS).join(", ")}.`,
    );
  }
}

const HINTS: Partial<Record<Cause, string>> = {
  passphrase: " Here it is read from SECUREPASS_EXPORT_PASSWORD.",
  kdbxKey:
    " Here the password is read from SECUREPASS_EXPORT_PASSWORD, and the key file's path from SECUREPASS_EXPORT_KEY_FILE.",
};

async function load(path: string): Promise<Bytes> {
  // npm runs scripts in the project's folder, and says in INIT_CWD where the user was.
  const bytes = await readBytes(resolve(process.env.INIT_CWD ?? "", path)).catch(
    (error: NodeJS.ErrnoException) => {
      throw new Problem("refused", `Cannot read ${path} (${error.code}). Check the path.`);
    },
  );
  return new Uint8Array(bytes);
}

async function read(path: string): Promise<Reading> {
  const keyPath = process.env.SECUREPASS_EXPORT_KEY_FILE;
  const result = await readFile(new Blob([await load(path)]), {
    keyFile: keyPath ? await load(keyPath) : undefined,
    now: 0,
    password: process.env.SECUREPASS_EXPORT_PASSWORD,
    encoding: chosenEncoding(),
  });
  if ("record" in result)
    throw new Problem("refused", "This is an encrypted SecurePass vault. Import it in the page.");
  if (result.table?.needsRoles) {
    throw new Problem(
      "refused",
      "This file has no header or keys that name its columns. Use names such as title,url,username,password, or assign them in the page's preview.",
    );
  }
  return result;
}

async function main([path, ...surplus]: string[]): Promise<void> {
  if (path === "--help") return console.log(USAGE);
  if (!path || surplus.length > 0) throw new Problem("refused", USAGE);
  const { entries, incomplete, warnings, leftOut, encoding, options } = await read(path);
  for (const warning of listTally(warnings)) console.error(`Warning: ${warning}`);
  if (encoding && !options.encoding)
    console.error("Note: SECUREPASS_EXPORT_ENCODING chooses another encoding.");
  for (const omission of listTally(leftOut)) console.error(`Left out: ${omission}`);
  const losers = [...incomplete].map(({ versions }) => displayTitle(versions[0]));
  if (losers.length > 0) console.error(`Note: something was left out of ${losers.join(", ")}.`);
  const trashed = entries.filter(({ trashed }) => trashed).length;
  if (trashed > 0) console.error(`Note: the page would put ${countEntries(trashed)} of these in the trash.`);
  const printed = entries
    .map(({ versions }) => versions[0])
    .map(({ title, username, password, urls, notes, totp, tags, fields, kind, expires }) => ({
      ...{ title, username, password, urls, notes, totp, tags, fields },
      ...(kind !== "login" && { kind }),
      ...(expires && { expires }),
    }));
  console.log(JSON.stringify(printed, null, 2));
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const { cause, message } = toProblem(error);
  console.error(message + (HINTS[cause] ?? ""));
  process.exitCode = 1;
});
