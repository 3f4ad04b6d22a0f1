import { fromBase64 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { importKey } from "../../crypto/keys.ts";
import type { Draft, Recent } from "../../vault/entries/contents.ts";
import { dropDraft, joinRecent, keepDraft } from "../../vault/entries/drafts.ts";
import { padded } from "../../vault/format/sealed-entry.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import type { Context, Held, Outcome, Services } from "./types.ts";
import { edit } from "./writing.ts";

const PARKED_CONTEXT = "SecurePass/3/parked";

export const itemsOf = ({ drafts, recent }: Held): (Draft | Recent)[] => [...drafts, ...recent];

export function withHeld(held: Held, { drafts, recent }: Held): Held {
  const others = drafts.reduce(dropDraft<Held>, held);
  return { drafts: [...drafts, ...others.drafts], recent: joinRecent(recent, held.recent) };
}

export const without = (
  { drafts, recent }: Held,
  released: unknown[] = [],
  secrets: string[] = [],
): Held => ({
  drafts: drafts.filter((draft) => !released.includes(draft)),
  recent: recent.filter((item) => !released.includes(item) && !secrets.includes(item.secret)),
});

export async function flush(services: Services, vault: OpenVault, held: Held): Promise<Outcome> {
  const outcome = await edit(services, vault, (before) => {
    const contents = held.drafts.reduceRight(keepDraft, before);
    if (held.recent.length === 0) return contents;
    return { ...contents, recent: joinRecent(held.recent, contents.recent) };
  });
  return { ...outcome, released: itemsOf(held) };
}

const parkingKeyOf = ({ contents }: OpenVault): Promise<CryptoKey> =>
  importKey(fromBase64(contents.parkingKey), "AES-GCM", ["encrypt", "decrypt"]);

/** Stores what is held. If that fails, it waits in memory instead, under a key that only the vault has. */
export async function lock(
  services: Services,
  vault: OpenVault,
  { held, parked, found }: Context,
  notice = "",
): Promise<Outcome> {
  const released = found.readOnly ? [] : itemsOf(held);
  try {
    if (released.length > 0) await flush(services, vault, held);
    return { vault: null, notice, released };
  } catch {
    const box = await encrypt(await parkingKeyOf(vault), padded(JSON.stringify(held), 256), PARKED_CONTEXT);
    const warning =
      "Your unfinished work could not be stored. To get it back, open its vault before you close this page.";
    return { vault: null, notice: `${notice} ${warning}`, released, parked: [...parked, box] };
  }
}

export async function unpark(vault: OpenVault, parked: Box[]): Promise<Outcome> {
  const outcome = { parked: [] as Box[], unparked: [] as Held[] };
  if (!vault.contents.parkingKey) return {};
  for (const box of parked) {
    const text = await decrypt(await parkingKeyOf(vault), box, PARKED_CONTEXT);
    if (text) outcome.unparked.push(JSON.parse(text));
    else outcome.parked.push(box);
  }
  return outcome;
}
