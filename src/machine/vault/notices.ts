import type { OpenVault } from "../../vault/format/open-vault.ts";
import { missingFrom } from "../../vault/keys/keyring.ts";
import { listRecoveryKeys, type RecoveryLabel } from "../../vault/keys/recovery.ts";

/** Says which recovery keys have come from another device or have stopped working, or gives "" if none has. */
export function describeRecoveryChanges(before: OpenVault, after: OpenVault): string {
  if (before.record.slots === after.record.slots) return "";
  const had = listRecoveryKeys(before.record.slots);
  const has = listRecoveryKeys(after.record.slots);
  const arrived = missingFrom(had, has).map(({ name, device }) => {
    const origin = device ? `, made on ${device},` : "";
    return `The recovery key “${name}”${origin} now opens this vault. If it is not yours, remove it under Recovery keys.`;
  });
  const isGone = ({ id, isOldStyle }: RecoveryLabel): boolean =>
    isOldStyle || after.keyring.removedIds.includes(id) || before.record.id !== after.record.id;
  const ended = missingFrom(has, had).map((key) =>
    isGone(key)
      ? `The recovery key “${key.name}” no longer opens this vault.`
      : `The recovery key “${key.name}” was made on ${key.device || "another device"} under the old passphrase, and opens nothing until that device takes the new one.`,
  );
  return [...arrived, ...ended].join(" ");
}
