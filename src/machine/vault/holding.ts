// Drafts and recent secrets, between being handed over and being stored.
import { fromBase64 } from "../../crypto/bytes.ts";
import { type Box, decrypt, encrypt } from "../../crypto/cipher.ts";
import { importKey } from "../../crypto/keys.ts";
import { dropDraft, joinRecent, keepDraft } from "../../vault/entries/drafts.ts";
import { padded } from "../../vault/format/sealed-entry.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import type { Context, Held, Outcome, Services } from "./types.ts";
import { edit } from "./writing.ts";

const PARKED_CONTEXT = "SecurePass/3/parked";

export const itemsOf = ({ drafts, recent }: Held): Outcome["released"] & unknown[] => [...drafts, ...recent];

export function withHeld(held: Held, { drafts, recent }: Held): Held {
  const others = drafts.reduce(dropDraft<Held>, held);
  return { drafts: [...drafts, ...others.drafts], recent: joinRecent(recent, held.recent) };
}

export const without = ({ drafts, recent }: Held, released: unknown[] = []): Held => ({
  drafts: drafts.filter((draft) => !released.includes(draft)),
  recent: recent.filter((secret) => !released.includes(secret)),
});

export async function flush(services: Services, vault: OpenVault, held: Held): Promise<Outcome> {
  const stored = await edit(services, vault, (before) => {
    const contents = held.drafts.reduceRight(keepDraft, before);
    return held.recent.length > 0
      ? { ...contents, recent: joinRecent(held.recent, contents.recent) }
      : contents;
  });
  return { vault: stored, released: itemsOf(held) };
}

const parkingKeyOf = ({ contents }: OpenVault): Promise<CryptoKey> =>
  importKey(fromBase64(contents.parkingKey), "AES-GCM", ["encrypt", "decrypt"]);

/** Stores what is held. If that fails, it waits in memory instead, under a key that only the vault has. */
export async function lock(
  services: Services,
  { vault, held, parked, found }: Context,
  notice = "",
): Promise<Outcome> {
  const released = itemsOf(held);
  if (!vault || found.readOnly || released.length === 0) return { vault: null, notice };
  try {
    await flush(services, vault, held);
    return { vault: null, notice, released };
  } catch {
    const box = await encrypt(await parkingKeyOf(vault), padded(held, 256), PARKED_CONTEXT);
    const warning =
      "Your unfinished work could not be stored. Unlock before you close this page, to get it back.";
    return { vault: null, notice: `${notice} ${warning}`, released, parked: [...parked, box] };
  }
}

/** What another vault parked stays parked. */
export async function unpark(vault: OpenVault, parked: Box[]): Promise<Outcome> {
  const outcome = { parked: [] as Box[], unparked: [] as Held[] };
  for (const box of parked) {
    const text = await parkingKeyOf(vault).then(
      (key) => decrypt(key, box, PARKED_CONTEXT),
      () => null,
    );
    if (text) outcome.unparked.push(JSON.parse(text));
    else outcome.parked.push(box);
  }
  return outcome;
}
