import { mapInBatches } from "../../base/batches.ts";
import { asObject, asText } from "../../base/json.ts";
import { fromBase64 } from "../../crypto/bytes.ts";
import { decrypt } from "../../crypto/cipher.ts";
import { importKey, pbkdf2 } from "../../crypto/keys.ts";
import { randomId } from "../../crypto/random.ts";
import { EMPTY_CONTENT } from "../entries/content.ts";
import { type Contents, EMPTY_CONTENTS } from "../entries/contents.ts";
import { type Entry, newEntry } from "../entries/entry.ts";
import { damagedRecord, type Version1Record } from "./record.ts";
import { wrongPassphrase } from "./slots.ts";

/** Version 1 took the passphrase exactly as typed, and encrypted the password alone. */
export async function openVersion1(
  record: Version1Record,
  passphrase: string,
): Promise<{ contents: Contents; damaged: unknown[] }> {
  if (!/^[A-Za-z0-9+/]{22}==$/.test(record.salt)) throw damagedRecord();
  const key = await importKey(await pbkdf2(passphrase, fromBase64(record.salt), 310_000), "AES-GCM", [
    "decrypt",
  ]);
  const entries = new Map<string, Entry>();
  const damaged: unknown[] = [];
  const passwords = await mapInBatches(record.entries.map(asObject), ({ iv, ciphertext }) =>
    decrypt(key, { iv: asText(iv), data: asText(ciphertext) }, ""),
  );
  passwords.forEach((password, index) => {
    const { id, nickname, createdAt, iv, ciphertext } = asObject(record.entries[index]);
    const ownId = typeof id === "string" && /^[\w+/=-]{1,64}$/.test(id) && !entries.has(id) ? id : randomId();
    const at = Number.isSafeInteger(createdAt) ? (createdAt as number) : 0;
    // The nickname was never encrypted, so it must not follow a damaged entry into the new record.
    if (password === null) damaged.push({ id: ownId, iv, data: ciphertext });
    else entries.set(ownId, newEntry(ownId, { ...EMPTY_CONTENT, title: asText(nickname), password }, at));
  });
  if (entries.size === 0) throw wrongPassphrase();
  return { contents: { ...EMPTY_CONTENTS, entries }, damaged };
}
