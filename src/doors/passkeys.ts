// Door: passkeys. Random values and the vault's public name go to the authenticator, and a secret comes in.

type Bytes = Uint8Array<ArrayBuffer>;

/** WebAuthn with its PRF extension. Each call prompts the user, and rejects with the browser's own error. */
export interface Passkeys {
  /** The host name that new passkeys are tied to, or "" where the browser allows none: in a file, or at an IP address. */
  host: string;
  /** Whether this device has a fingerprint reader, a face camera or the like. */
  isBuiltIn(): Promise<boolean>;
  /** Makes a passkey. Some authenticators give the secret for this salt at once, and the others only when asked. */
  create(name: string, userId: Bytes, salt: Bytes): Promise<{ id: Bytes; secret?: Bytes; hasPrf: boolean }>;
  /** Gives the passkey's secret for this salt, or undefined if it has none or did not verify its user. */
  secretOf(id: Bytes, salt: Bytes): Promise<Bytes | undefined>;
}

// No server checks a signature, so the challenge has no job here. The secret is all that is used.
const CHALLENGE = new Uint8Array(32);
const ES256 = -7;
const RS256 = -257;
const FLAGS_AT = 32;
const USER_VERIFIED = 0x04;

function secretIn(credential: PublicKeyCredential): Bytes | undefined {
  const first = credential.getClientExtensionResults().prf?.results?.first;
  return first && new Uint8Array(first as ArrayBuffer);
}

const create: Passkeys["create"] = async (name, userId, salt) => {
  const credential = (await navigator.credentials.create({
    publicKey: {
      challenge: CHALLENGE,
      rp: { name: "SecurePass" },
      user: { id: userId, name, displayName: name },
      pubKeyCredParams: [ES256, RS256].map((alg) => ({ type: "public-key", alg })),
      authenticatorSelection: { userVerification: "required", residentKey: "preferred" },
      extensions: { prf: { eval: { first: salt } } },
    },
  })) as PublicKeyCredential;
  const hasPrf = credential.getClientExtensionResults().prf?.enabled !== false;
  return { id: new Uint8Array(credential.rawId), secret: secretIn(credential), hasPrf };
};

const secretOf: Passkeys["secretOf"] = async (id, salt) => {
  const credential = (await navigator.credentials.get({
    publicKey: {
      challenge: CHALLENGE,
      allowCredentials: [{ type: "public-key", id }],
      userVerification: "required",
      extensions: { prf: { eval: { first: salt } } },
    },
  })) as PublicKeyCredential;
  const { authenticatorData } = credential.response as AuthenticatorAssertionResponse;
  const flags = new Uint8Array(authenticatorData)[FLAGS_AT] ?? 0;
  return flags & USER_VERIFIED ? secretIn(credential) : undefined;
};

/** Gives the browser's passkeys for a page at this host and port, or undefined if it has none. */
export function browserPasskeys(hostAndPort: string): Passkeys | undefined {
  if (typeof PublicKeyCredential !== "function") return undefined;
  const host = hostAndPort.replace(/:\d+$/, "");
  return {
    host: /^[\d.]*$|:/.test(host) ? "" : host,
    isBuiltIn: () => PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable(),
    create,
    secretOf,
  };
}
