import type { OpenVault } from "../../vault/format/open-vault.ts";
import { missingFrom } from "../../vault/keys/keyring.ts";
import { listRecoveryKeys } from "../../vault/keys/recovery.ts";

/** Says which recovery keys have come from another device or have stopped working, or gives "" if none has. */
export function describeRecoveryChanges(before: OpenVault, after: OpenVault): string {
  if (before.record.slots === after.record.slots) return "";
  const had = listRecoveryKeys(before.record.slots);
  const has = listRecoveryKeys(after.record.slots);
  const arrived = missingFrom(had, has).map(({ name, device }) => {
    const origin = device ? `, made on ${device},` : "";
    return `The recovery key “${name}”${origin} now opens this vault. If it is not yours, remove it under Recovery keys.`;
  });
  const ended = missingFrom(has, had).map(
    ({ name }) => `The recovery key “${name}” no longer opens this vault.`,
  );
  return [...arrived, ...ended].join(" ");
}
