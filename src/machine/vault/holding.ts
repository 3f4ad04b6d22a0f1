import { fromBase64 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { importKey } from "../../crypto/keys.ts";
import { dropDraft, joinRecent, keepDraft } from "../../vault/entries/drafts.ts";
import type { Draft, Recent } from "../../vault/entries/vault-data.ts";
import { padded } from "../../vault/format/sealed-entry.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import type { Context, Outcome, Services, Unsaved } from "./types.ts";
import { edit } from "./writing.ts";

const PARKED_CONTEXT = "SecurePass/3/parked";

export const itemsOf = ({ drafts, recent }: Unsaved): (Draft | Recent)[] => [...drafts, ...recent];

export function withUnsaved(unsaved: Unsaved, { drafts, recent }: Unsaved): Unsaved {
  const others = drafts.reduce(dropDraft<Unsaved>, unsaved);
  return { drafts: [...drafts, ...others.drafts], recent: joinRecent(recent, unsaved.recent) };
}

export const without = (
  { drafts, recent }: Unsaved,
  released: unknown[] = [],
  secrets: string[] = [],
): Unsaved => ({
  drafts: drafts.filter((draft) => !released.includes(draft)),
  recent: recent.filter((item) => !released.includes(item) && !secrets.includes(item.secret)),
});

export async function flush(services: Services, vault: OpenVault, unsaved: Unsaved): Promise<Outcome> {
  const outcome = await edit(services, vault, (before) => {
    const data = unsaved.drafts.reduceRight(keepDraft, before);
    if (unsaved.recent.length === 0) return data;
    return { ...data, recent: joinRecent(unsaved.recent, data.recent) };
  });
  return { ...outcome, released: itemsOf(unsaved) };
}

const parkingKeyOf = ({ data }: OpenVault): Promise<CryptoKey> =>
  importKey(fromBase64(data.parkingKey), "AES-GCM", ["encrypt", "decrypt"]);

/** Stores what is held. If that fails, it waits in memory instead, under a key that only the vault has. */
export async function lock(
  services: Services,
  vault: OpenVault,
  { unsaved, parked, status }: Context,
  notice = "",
): Promise<Outcome> {
  const released = status.readOnly ? [] : itemsOf(unsaved);
  try {
    if (released.length > 0) await flush(services, vault, unsaved);
    return { vault: null, notice, released };
  } catch {
    const box = await encrypt(
      await parkingKeyOf(vault),
      padded(JSON.stringify(unsaved), 256),
      PARKED_CONTEXT,
    );
    const warning =
      "Your unfinished work could not be stored. To get it back, open its vault before you close this page.";
    return { vault: null, notice: `${notice} ${warning}`, released, parked: [...parked, box] };
  }
}

export async function unpark(vault: OpenVault, parked: Box[]): Promise<Outcome> {
  const outcome = { parked: [] as Box[], unparked: [] as Unsaved[] };
  if (!vault.data.parkingKey) return {};
  for (const box of parked) {
    const text = await decrypt(await parkingKeyOf(vault), box, PARKED_CONTEXT);
    if (text) outcome.unparked.push(JSON.parse(text));
    else outcome.parked.push(box);
  }
  return outcome;
}
