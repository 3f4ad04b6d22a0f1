// Ways in that stay on this device. Their slots are in the record's local part, so no file ever has them.
import { asObjects } from "../../base/json.ts";
import { type OpenVault, withLocalPart } from "../format/open-vault.ts";
import { sealVault } from "../format/sealing.ts";
import type { Unlocked } from "./changes.ts";
import { type KeyPair, keyPairRecipient } from "./key-pair.ts";

/** Drops this device's ways in of one kind. The key can stay, as no copy of their slots exists elsewhere. */
export function withoutDeviceSlots(vault: OpenVault, kind: string): Promise<OpenVault> {
  const deviceKeyPairs = vault.keyring.deviceKeyPairs.filter((pair) => pair.kind !== kind);
  const slots = asObjects(vault.record.local?.slots).filter((slot) => slot.kind !== kind);
  return sealVault(
    { ...withLocalPart(vault, { slots }), keyring: { ...vault.keyring, deviceKeyPairs } },
    vault.data,
  );
}

/** Adds a way in to this device, in place of any other of its kind. */
export async function withDeviceSlot(unlocked: Unlocked, keyPair: KeyPair): Promise<OpenVault> {
  const vault = await withoutDeviceSlots(unlocked.vault, keyPair.kind);
  const deviceKeyPairs = [...vault.keyring.deviceKeyPairs, keyPair];
  const slot = await keyPairRecipient(keyPair).wrap(unlocked.exportableKey);
  const slots = [...asObjects(vault.record.local?.slots), slot];
  return sealVault(
    { ...withLocalPart(vault, { slots }), keyring: { ...vault.keyring, deviceKeyPairs } },
    vault.data,
  );
}
