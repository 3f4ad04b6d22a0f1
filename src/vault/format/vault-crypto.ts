import { Problem } from "../../base/problem.ts";
import { hasWebCrypto } from "../../crypto/cipher.ts";
import type { Contents } from "../entries/contents.ts";
import type { AnyRecord } from "./record.ts";
import { newVault, type OpenVault, sealVault, unsealVault } from "./sealing.ts";
import { keyFromSecret, type Secrets } from "./slots.ts";
import { openVersion1 } from "./version1.ts";

/** The cryptography that the machine is handed. */
export interface VaultCrypto {
  create(secrets: Secrets, contents: Contents, old?: OpenVault): Promise<OpenVault>;
  /** Opens either format. Version 1 comes back as a new version 2 vault with the same passphrase. */
  open(record: AnyRecord, secret: string, rescue: boolean): Promise<OpenVault>;
  seal: typeof sealVault;
  unseal: typeof unsealVault;
}

export function requireWebCrypto(): void {
  if (hasWebCrypto()) return;
  throw new Problem(
    "refused",
    "The browser switches off Web Crypto on plain http:// addresses, and the vault needs it. Use https://, or download this page and open the file.",
  );
}

export function vaultCrypto(iterations: () => Promise<number>): VaultCrypto {
  const create: VaultCrypto["create"] = async (secrets, contents, old) =>
    newVault(secrets, await iterations(), contents, old);

  async function open(record: AnyRecord, secret: string, rescue: boolean): Promise<OpenVault> {
    if (record.version === 2) return unsealVault(await keyFromSecret(record, secret), record, { rescue });
    const { contents, damaged } = await openVersion1(record, secret);
    return sealVault({ ...(await create({ passphrase: secret }, contents)), damaged }, contents);
  }

  return { create, open, seal: sealVault, unseal: unsealVault };
}
