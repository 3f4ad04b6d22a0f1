// Drafts and recent secrets on their way into the vault, and what a lock does with those that are not there yet.
import { fromBase64 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { importKey } from "../../crypto/keys.ts";
import { dropDraft, joinRecent, keepDraft } from "../../vault/entries/drafts.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import type { Draft, Recent } from "../../vault/entries/vault-data.ts";
import type { OpenVault } from "../../vault/format/open-vault.ts";
import { padded } from "../../vault/format/sealed-entry.ts";
import type { Effects, OpenSession, Unsaved } from "./types.ts";
import { edit } from "./writing.ts";

const PARKED_CONTEXT = "SecurePass/3/parked";

export const NOTHING_UNSAVED: Unsaved = { drafts: [], recent: [] };

export const itemsOf = ({ drafts, recent }: Unsaved): (Draft | Recent)[] => [...drafts, ...recent];

/** Adds newer items to older ones. A newer state of a draft takes the place of the older. */
export function withUnsaved(older: Unsaved, { drafts, recent }: Unsaved): Unsaved {
  const others = drafts.reduce(dropDraft<Unsaved>, older);
  return { drafts: [...drafts, ...others.drafts], recent: joinRecent(recent, older.recent) };
}

/** Leaves out the released items, and the recent secrets that have one of these texts. */
export const without = (
  { drafts, recent }: Unsaved,
  released: unknown[] = [],
  secrets: string[] = [],
): Unsaved => ({
  drafts: drafts.filter((draft) => !released.includes(draft)),
  recent: recent.filter((item) => !released.includes(item) && !secrets.includes(item.secret)),
});

/** Stores what is unsaved. */
export async function flush(session: OpenSession): Promise<Effects> {
  const { unsaved } = session;
  const change: Change = (before) => {
    const data = unsaved.drafts.reduceRight(keepDraft, before);
    return unsaved.recent.length === 0 ? data : { ...data, recent: joinRecent(unsaved.recent, data.recent) };
  };
  return { ...(await edit(session, { change })), released: itemsOf(unsaved) };
}

const parkingKeyOf = ({ data }: OpenVault): Promise<CryptoKey> =>
  importKey(fromBase64(data.parkingKey), "AES-GCM", ["encrypt", "decrypt"]);

/** Stores what is unsaved before the key goes. If that fails, it is parked: encrypted under a key of the vault's. */
export async function lock(
  session: OpenSession,
  { notice = "" }: { notice?: string; isIdle?: boolean },
): Promise<Effects> {
  const { vault, unsaved, parked, status } = session;
  const released = status.readOnly ? [] : itemsOf(unsaved);
  try {
    if (released.length > 0) await flush(session);
    return { notice, released };
  } catch {
    const box = await encrypt(
      await parkingKeyOf(vault),
      padded(JSON.stringify(unsaved), 256),
      PARKED_CONTEXT,
    );
    const warning =
      "Your unfinished work could not be stored. To get it back, open its vault before you close this page.";
    return { notice: `${notice} ${warning}`, released, parked: [...parked, box] };
  }
}

/** Opens the parked work that belongs to this vault. Other vaults' stays parked. */
export async function unpark(vault: OpenVault, boxes: Box[]): Promise<Effects> {
  if (boxes.length === 0 || !vault.data.parkingKey) return {};
  const parked: Box[] = [];
  const unparked: Unsaved[] = [];
  for (const box of boxes) {
    const text = await decrypt(await parkingKeyOf(vault), box, PARKED_CONTEXT);
    if (text) unparked.push(JSON.parse(text));
    else parked.push(box);
  }
  return { parked, unparked };
}
