import { Problem } from "../../base/problem.ts";
import type { Stored, Update } from "../../storage/store.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { asKeyedRecord, shareKey } from "../../vault/format/record.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { findSlot, keyFromPassphrase, keyFromSecret, newRecoveryKey } from "../../vault/format/slots.ts";
import type { Secrets } from "../../vault/format/vault-crypto.ts";
import type { Outcome, RequestOf, Services } from "./types.ts";

export type Written = { vault: OpenVault };

type Plan = (current: OpenVault) => Promise<{ next: OpenVault } & Update>;

/** If storage was cleared, ours is the last copy and is written back. */
async function catchUp({ crypto }: Services, vault: OpenVault, stored: Stored): Promise<OpenVault> {
  if (stored.record === vault.record || stored.record === undefined || stored.readOnly) return vault;
  const record = asKeyedRecord(stored.record);
  const isOurs = record && shareKey(record, vault.record);
  const current = isOurs && (await crypto.unseal(vault.key, record, { known: vault }).catch(() => null));
  if (current) return current;
  throw new Problem(
    "stale",
    "The vault's passphrase or contents were replaced outside this tab, so it locked. Unlock it again.",
  );
}

/** Every write to an open vault goes through here. If another tab got in first, it plans again on top. */
export async function commit(services: Services, vault: OpenVault, plan: Plan): Promise<Written> {
  let current = vault;
  for (;;) {
    const stored = await services.store.read(true);
    current = await catchUp(services, current, stored);
    const { next, ...update } = await plan(current);
    const isStored = next === current && stored.record !== undefined;
    if (isStored && Object.keys(update).length === 0) return { vault: current };
    if (await services.store.write(stored, isStored ? update : { record: next.record, ...update }))
      return { vault: next };
  }
}

export function edit(services: Services, vault: OpenVault, change: Change): Promise<Written> {
  return commit(services, vault, async (current) => {
    const data = await change(current.data, services.now());
    return { next: data === current.data ? current : await services.crypto.seal(current, data) };
  });
}

/** Without `passphrase`, `secret` must be the passphrase, and stays so. */
export async function rekey(
  services: Services,
  vault: OpenVault,
  request: RequestOf<"rekey">,
): Promise<Outcome> {
  const { secret, passphrase, withRecovery } = request;
  const secrets: Secrets = { passphrase: passphrase ?? secret };
  const rekeyed = await commit(services, vault, async (current) => {
    const { record, data } = current;
    await (passphrase ? keyFromSecret(record, secret, request) : keyFromPassphrase(record, secret, request));
    if (withRecovery || findSlot(record, "recovery")) secrets.recoveryKey = newRecoveryKey();
    if (!passphrase) secrets.kdf = findSlot(record, "passphrase")?.kdf as Secrets["kdf"];
    return { next: await services.crypto.create(secrets, data, current, request) };
  });
  return { ...rekeyed, result: secrets.recoveryKey };
}
