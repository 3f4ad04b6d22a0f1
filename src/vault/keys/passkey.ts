// Unlock by touch: a key pair whose private key is locked by the secret that a passkey gives.
import { asObjects, asText } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, fromBase64, toBase64 } from "../../crypto/bytes.ts";
import { randomId } from "../../crypto/random.ts";
import type { LocalPart } from "../format/record.ts";
import { type KeyPair, keyPairFor, openKeyPairSlot } from "./key-pair.ts";
import type { Provenance } from "./recovery.ts";
import type { Identity } from "./slot.ts";

export const PASSKEY_KIND = "passkey";

/** What it takes to ask the authenticator for the secret again. None of it is secret. */
export interface Passkey {
  credentialId: Bytes;
  prfSalt: Bytes;
  host: string;
}

/** Makes the key pair that this passkey's secret opens. */
export function passkeyPair(
  secret: Bytes,
  { credentialId, prfSalt, host }: Passkey,
  origin: Provenance,
): Promise<KeyPair> {
  const passkey = { credentialId: toBase64(credentialId), prfSalt: toBase64(prfSalt), host };
  return keyPairFor(secret, { kind: PASSKEY_KIND, id: randomId(), ...origin, ...passkey });
}

/** Gives this device's passkey, or null if it has none or its slot is damaged. */
export function storedPasskey(local: LocalPart): Passkey | null {
  const slot = asObjects(local.slots).find(({ kind }) => kind === PASSKEY_KIND);
  try {
    const [credentialId, prfSalt] = [
      fromBase64(asText(slot?.credentialId)),
      fromBase64(asText(slot?.prfSalt)),
    ];
    return slot ? { credentialId, prfSalt, host: asText(slot.host) } : null;
  } catch {
    return null;
  }
}

export const passkeyIdentity = (secret: Bytes): Identity => ({
  isQuick: true,
  async unwrap(slots) {
    const key = await openKeyPairSlot(slots, PASSKEY_KIND, secret);
    if (key) return key;
    throw new Problem("refused", "The passkey answered, but does not open this vault. Use your passphrase.");
  },
});
