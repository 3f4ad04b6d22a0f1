// Turning unlock by touch on and off, and using it. Whatever fails here, the passphrase still works.
import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import type { Bytes } from "../../crypto/bytes.ts";
import { randomBytes } from "../../crypto/random.ts";
import type { Passkeys } from "../../doors/passkeys.ts";
import {
  PASSKEY_KIND,
  type Passkey,
  passkeyIdentity,
  passkeyPair,
  storedPasskey,
} from "../../vault/keys/passkey.ts";
import type { Dependencies } from "./dependencies.ts";

/**
 * `unsupported` is a browser without passkeys, and `noHost` a file or an IP address. `otherHost` was turned on
 * under another host name. `due` is on, but waits for the passphrase to be typed once.
 */
export type TouchState = "unsupported" | "noHost" | "off" | "otherHost" | "due" | "ready";

const PASSPHRASE_DUE_MS = 14 * 24 * 3_600_000;

const noSecret = (): Problem =>
  new Problem(
    "refused",
    "This device or security key cannot give the secret that a vault needs (it lacks PRF). Your passphrase still works.",
  );

/** A browser does not tell a cancelled prompt from a passkey that is gone, so the message must name both. */
function promptProblem(error: unknown, whenRefused: string): Problem {
  if (error instanceof Problem) return error;
  const { name } = error as Error;
  if (name === "NotAllowedError" || name === "AbortError") return new Problem("cancelled", whenRefused);
  if (name === "SecurityError")
    return new Problem("refused", "The browser allows no passkey at this address. Use your passphrase.");
  return new Problem("refused", "This device could not use a passkey. Your passphrase still works.");
}

async function askSecret(passkeys: Passkeys, { credentialId, prfSalt }: Passkey): Promise<Bytes> {
  const secret = await passkeys.secretOf(credentialId, prfSalt);
  if (!secret) throw noSecret();
  return secret;
}

/** Makes a passkey and gets its secret twice, as some authenticators succeed at first and fail later. */
async function register(passkeys: Passkeys, name: string) {
  const prfSalt = randomBytes(32);
  const made = await passkeys.create(name, randomBytes(16), prfSalt);
  if (!made.hasPrf) throw noSecret();
  const passkey = { credentialId: made.id, prfSalt, host: passkeys.host };
  const first = made.secret ?? (await askSecret(passkeys, passkey));
  return { passkey, first, second: await askSecret(passkeys, passkey) };
}

/** Gives the steps of unlock by touch. Each rejects with a Problem that says what happened. */
export function createTouchUnlock({ services, status, request }: Dependencies) {
  const { passkeys, now } = services;

  function state(): TouchState {
    const { local, readOnly } = status();
    const passkey = storedPasskey(local);
    if (!passkeys) return "unsupported";
    if (passkey && passkey.host !== passkeys.host) return "otherHost";
    if (!passkeys.host || readOnly) return "noHost";
    if (!passkey) return "off";
    return Math.abs(now() - (local.passphraseAt ?? 0)) >= PASSPHRASE_DUE_MS ? "due" : "ready";
  }

  async function turnOn(secret: string, work: Work): Promise<void> {
    await request({ kind: "checkPassphrase", secret, ...work });
    const { vaultName = "", device } = status().header ?? {};
    const { passkey, first, second } = await register(passkeys as Passkeys, `SecurePass ${vaultName}`).catch(
      (error) => {
        throw promptProblem(
          error,
          "The prompt was cancelled, timed out or could not verify you, so unlock by touch was not turned on.",
        );
      },
    );
    const keyPair = await passkeyPair(first, passkey, { at: now(), device: device?.name ?? "" });
    await request({
      kind: "addDeviceSlot",
      secret,
      keyPair,
      identity: passkeyIdentity(second),
      ...work,
    }).finally(() => {
      first.fill(0);
      second.fill(0);
    });
  }

  async function unlock(): Promise<void> {
    const passkey = storedPasskey(status().local);
    if (!passkeys || !passkey || state() !== "ready")
      throw new Problem("refused", "Type your passphrase this time.");
    const secret = await askSecret(passkeys, passkey).catch((error) => {
      throw promptProblem(
        error,
        "That was cancelled, or the passkey is no longer on this device. Try again, or type your passphrase. Settings can set it up anew.",
      );
    });
    await request({ kind: "unlock", secret: passkeyIdentity(secret) }).finally(() => secret.fill(0));
  }

  return {
    state,
    turnOn,
    unlock,
    async turnOff(): Promise<void> {
      await request({ kind: "removeDeviceSlot", slotKind: PASSKEY_KIND });
      await request({ kind: "noteLocal", notes: { wasTouchOffered: true } });
    },
    /** Resolves to true once for each device that has a reader of its own, and notes that it did. */
    async claimOffer(): Promise<boolean> {
      if (state() !== "off" || status().local.wasTouchOffered || !(await passkeys?.isBuiltIn())) return false;
      await request({ kind: "noteLocal", notes: { wasTouchOffered: true } });
      return true;
    },
  };
}
