import { mapInBatches } from "../../base/batches.ts";
import { asObject, asText, isText } from "../../base/json.ts";
import { fromBase64 } from "../../crypto/bytes.ts";
import { decrypt } from "../../crypto/cipher.ts";
import { importKey, pbkdf2 } from "../../crypto/keys.ts";
import { randomId } from "../../crypto/random.ts";
import { EMPTY_CONTENT } from "../entries/content.ts";
import { EMPTY_VAULT, type VaultData, withEntries } from "../entries/vault-data.ts";
import { wrongPassphrase } from "../keys/passphrase.ts";
import { damagedRecord, type Version1Record } from "./record.ts";
import { upgradeEntry } from "./version2.ts";

/** Version 1 took the passphrase exactly as typed, and encrypted the password alone. */
export async function openVersion1(
  record: Version1Record,
  passphrase: string,
): Promise<{ data: VaultData; damaged: unknown[] }> {
  if (!/^[A-Za-z0-9+/]{22}==$/.test(record.salt)) throw damagedRecord();
  const bytes = await pbkdf2(passphrase, fromBase64(record.salt), 310_000);
  const key = await importKey(bytes, "AES-GCM", ["decrypt"]);
  const ids = new Set<string>();
  const damaged: unknown[] = [];
  const opened = await mapInBatches(record.entries.map(asObject), async (item) => {
    const { nickname, createdAt, iv, ciphertext } = item;
    const id =
      isText(item.id) && /^[\w+/=-]{1,64}$/.test(item.id) && !ids.has(item.id) ? item.id : randomId();
    ids.add(id);
    const password = await decrypt(key, { iv: asText(iv), data: asText(ciphertext) }, "");
    if (password === null) {
      // The nickname was never encrypted, so it must not follow a damaged entry into the new record.
      damaged.push({ id, iv, data: ciphertext });
      return [];
    }
    const at = Number.isSafeInteger(createdAt) ? (createdAt as number) : 0;
    const versions = [{ ...EMPTY_CONTENT, title: asText(nickname), password, at }];
    return [await upgradeEntry(id, { createdAt: at, trashedAt: 0, restoredAt: 0, versions })];
  });
  if (damaged.length === record.entries.length) throw wrongPassphrase();
  return { data: withEntries(EMPTY_VAULT, opened.flat()), damaged };
}
