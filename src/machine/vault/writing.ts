// The one path by which an open vault is written, and the everyday edits that take it.
import { Problem } from "../../base/problem.ts";
import type { Sealed } from "../../base/sealed.ts";
import { randomId } from "../../crypto/random.ts";
import type { Stored, Update } from "../../storage/store.ts";
import { saveDraft } from "../../vault/entries/drafts.ts";
import { merge } from "../../vault/entries/merge.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import type { Draft, VaultData } from "../../vault/entries/vault-data.ts";
import { shareKey, vaultName } from "../../vault/format/header.ts";
import { type OpenVault, withLocalPart } from "../../vault/format/open-vault.ts";
import { asKeyedRecord, type LocalPart, VERSION } from "../../vault/format/record.ts";
import type { OpenSession, Services, WithVault } from "./types.ts";

/** The vault as it is to be, and what else is to be written with it. */
export interface Plan extends Omit<Update, "record"> {
  next: OpenVault;
  /** How many of its changes other devices lack. Unless this is given, all of them were made here. */
  ownChanges?: number;
}

/** Gives the vault with this data sealed, or the vault itself if the data is its own. */
export const withData = ({ crypto }: Services, vault: OpenVault, data: VaultData): Promise<OpenVault> =>
  data === vault.data ? Promise.resolve(vault) : crypto.seal(vault, data);

/** Gives the part of an update that keeps a record which another is taking the place of. */
export const settingAside = ({ now }: Services, record: Sealed): Update => ({
  setAside: { id: randomId(), name: vaultName(record), at: now(), record },
});

/** Gives the vault as another tab has left it. It throws if that tab has replaced the vault or its key. */
async function catchUp(services: Services, vault: OpenVault, stored: Stored): Promise<OpenVault> {
  if (stored.record === vault.record || stored.record === undefined || stored.readOnly) return vault;
  const record = asKeyedRecord(stored.record);
  const current =
    record &&
    shareKey(record, vault.record) &&
    (await services.crypto.unseal(vault.key, record, { known: vault }).catch(() => null));
  if (!current) {
    throw new Problem(
      "stale",
      "The vault's passphrase or contents were replaced outside this tab, so it locked. Unlock it again.",
    );
  }
  // A record of an older format was written by an older page, or is one whose upgrade could not be stored.
  return record.version === VERSION
    ? current
    : withData(services, vault, await merge(vault.data, current.data));
}

/** Settings stay on their device, so a change of them is nothing to send. */
function countingUnsent(current: OpenVault, { next, ownChanges }: Plan): OpenVault {
  const changesOfSettings = Number(next.data.settings !== current.data.settings);
  const count = ownChanges ?? next.record.revision - current.record.revision - changesOfSettings;
  return count > 0 ? withLocalPart(next, { unsent: (next.record.local?.unsent ?? 0) + count }) : next;
}

/** After the browser's storage was cleared, the open vault is the last copy here. Its link goes back with it. */
function afterClearing({ status }: OpenSession): { update: Update; notice: string } {
  const link = status.link ? " It is still linked to its folder." : "";
  const asides = status.asides.length > 0 ? " The vaults that were set aside here are gone." : "";
  return {
    update: { link: status.link },
    notice: `This browser's data for SecurePass was cleared while the vault was open, so the vault was stored again.${link}${asides}`,
  };
}

/** Stores what `plan` makes of the vault, durably. If another tab wrote first, it plans again on top of that. */
export async function commit(
  session: OpenSession,
  plan: (current: OpenVault) => Promise<Plan>,
): Promise<WithVault> {
  const { services } = session;
  let current = session.vault;
  for (;;) {
    const stored = await services.store.read({ withoutLink: true });
    current = await catchUp(services, current, stored);
    const planned = await plan(current);
    const { next: _next, ownChanges: _count, ...beside } = planned;
    const vault = countingUnsent(current, planned);
    const isStored = stored.readOnly ? vault === current : vault.record === stored.record;
    if (isStored && Object.keys(beside).length === 0) return { vault };
    const { update, ...notice } = stored.record === undefined ? afterClearing(session) : { update: {} };
    const record = isStored ? {} : { record: vault.record };
    if (await services.store.write(stored, { ...update, ...record, ...beside })) return { vault, ...notice };
  }
}

/** Applies a change to the vault's data, and stores it. */
export function edit(session: OpenSession, { change }: { change: Change }): Promise<WithVault> {
  const { services } = session;
  return commit(session, async (current) => ({
    next: await withData(services, current, await change(current.data, services.now())),
  }));
}

/** Takes in what other tabs have stored. */
export const reload = (session: OpenSession): Promise<WithVault> =>
  commit(session, async (next) => ({ next }));

/** Saves the editor's draft as its entry. */
export async function save(session: OpenSession, { draft }: { draft: Draft }): Promise<WithVault> {
  const saved = await edit(session, { change: (data, now) => saveDraft(data, draft, now) });
  return { ...saved, released: [draft] };
}

/** Changes this device's own notes in the record. */
export const noteLocal = (session: OpenSession, { notes }: { notes: LocalPart }): Promise<WithVault> =>
  commit(session, async (current) => ({ next: withLocalPart(current, notes) }));

/** Destroys a vault that was set aside. */
export const discardAside = (session: OpenSession, { id }: { id: string }): Promise<WithVault> =>
  commit(session, async (next) => ({ next, discardAside: id }));
