import { asObject, asText } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import type { Earlier, Stored, Update } from "../storage/store.ts";
import { merge } from "../vault/entries/merge.ts";
import { checkRecord, type VaultRecord } from "../vault/format/record.ts";
import { type OpenVault, shareKey } from "../vault/format/sealing.ts";
import { keyFromPassphrase, keyFromSecret } from "../vault/format/slots.ts";
import type { Change, RequestOf, Services } from "./types.ts";

type Plan = (current: OpenVault) => Promise<{ next: OpenVault } & Update>;

/** The record, if it is a version 2 record under the same key as the open vault. */
export function underSameKey(vault: OpenVault, value: unknown): VaultRecord | null {
  try {
    const record = checkRecord(value);
    return record.version === 2 && shareKey(record, vault.record) ? record : null;
  } catch {
    return null;
  }
}

/** The vault as it is stored now. If storage was cleared, ours is the last copy and is written back. */
async function catchUp({ crypto }: Services, vault: OpenVault, stored: Stored): Promise<OpenVault> {
  if (stored.record === vault.record || stored.record === undefined || stored.readOnly) return vault;
  const record = underSameKey(vault, stored.record);
  const current = record && (await crypto.unseal(vault.key, record, { known: vault }).catch(() => null));
  if (current) return current;
  throw new Problem(
    "stale",
    "The vault's passphrase or contents were replaced outside this tab, so it locked. Unlock it again.",
  );
}

/** Every write to an open vault goes through here. If another tab got in first, it plans again on top. */
export async function commit(services: Services, vault: OpenVault, plan: Plan): Promise<OpenVault> {
  for (let current = vault; ; ) {
    const stored = await services.store.read();
    current = await catchUp(services, current, stored);
    const { next, ...update } = await plan(current);
    const isStored = next === current && stored.record !== undefined;
    if (isStored && Object.keys(update).length === 0) return current;
    if (await services.store.write(stored, isStored ? update : { record: next.record, ...update }))
      return next;
  }
}

export function edit(services: Services, vault: OpenVault, change: Change): Promise<OpenVault> {
  return commit(services, vault, async (current) => {
    const contents = await change(current.contents, services.now());
    return { next: contents === current.contents ? current : await services.crypto.seal(current, contents) };
  });
}

/** The earlier copy opens with the old passphrase, so it goes in the same transaction. */
export function rekey(services: Services, vault: OpenVault, request: RequestOf<"rekey">): Promise<OpenVault> {
  const { secret, passphrase, recoveryKey } = request;
  return commit(services, vault, async (current) => {
    await (passphrase ? keyFromSecret : keyFromPassphrase)(current.record, secret);
    const secrets = { passphrase: passphrase ?? secret, recoveryKey };
    return { next: await services.crypto.create(secrets, current.contents, current), earlier: null };
  });
}

export const earlierCopy = (record: unknown, after: OpenVault): Earlier => ({
  record,
  ivs: after.record.entries.map((item) => asText(asObject(item).iv)),
});

export function applyImport(
  services: Services,
  vault: OpenVault,
  request: RequestOf<"import">,
): Promise<OpenVault> {
  return commit(services, vault, async (current) => {
    const contents = await request.change(current.contents, services.now());
    const next = await services.crypto.seal(current, contents, request.progress);
    return { next, earlier: earlierCopy(current.record, next) };
  });
}

export function undoImport(services: Services, vault: OpenVault): Promise<OpenVault> {
  const { store, crypto } = services;
  return commit(services, vault, async (current) => {
    const earlier = await store.readEarlier();
    const record = underSameKey(current, earlier?.record);
    if (!earlier || !record)
      throw new Problem("refused", "There is no earlier copy of this vault to go back to.");
    const before = await crypto.unseal(current.key, record, { known: current }).catch(() => null);
    if (!before || before.damaged.length > current.damaged.length) {
      throw new Problem(
        "damaged",
        "The earlier copy is damaged, so going back could lose entries. Nothing was changed.",
      );
    }
    const untouched = new Set(earlier.ivs);
    const editedSince = [...current.contents.entries].filter(
      ([id]) => !untouched.has(asText(current.sealed.get(id)?.iv)),
    );
    const kept = { ...current.contents, entries: new Map(editedSince), deleted: before.contents.deleted };
    return { next: await crypto.seal(current, await merge(kept, before.contents)), earlier: null };
  });
}
