import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { hasWebCrypto } from "../../crypto/cipher.ts";
import { ARGON2, type Cost, type Kdf, PBKDF2 } from "../../crypto/keys.ts";
import { randomId } from "../../crypto/random.ts";
import { joinLists } from "../entries/lists.ts";
import type { VaultData } from "../entries/vault-data.ts";
import type { AnyRecord, KeyedRecord, VaultRecord } from "./record.ts";
import { type OpenVault, sealAnew, sealVault, type UnsealOptions, unsealVault } from "./sealing.ts";
import { keyFromSecret, newKeyAndSlots, slotsAtCost } from "./slots.ts";
import { openVersion1 } from "./version1.ts";
import { openVersion2 } from "./version2.ts";

export interface Secrets {
  passphrase: string;
  recoveryKey?: string;
  kdf?: Kdf;
}

/** The cryptography that the machine is handed. Older formats come back as the current one. */
export interface VaultCrypto {
  /** A vault under a new key. Given `old`, it is that vault with everything encrypted again. */
  create(secrets: Secrets, data: VaultData, old?: OpenVault, work?: Work): Promise<OpenVault>;
  open(record: AnyRecord, secret: string, rescue?: boolean, work?: Work): Promise<OpenVault>;
  rewrap(vault: OpenVault, passphrase: string, kdf: Kdf, work?: Work): Promise<OpenVault>;
  seal: typeof sealVault;
  unseal(key: CryptoKey, record: KeyedRecord, options?: UnsealOptions): Promise<OpenVault>;
}

export function requireWebCrypto(): void {
  if (hasWebCrypto()) return;
  throw new Problem(
    "refused",
    "The browser switches off Web Crypto on plain http:// addresses, and the vault needs it. Use https://, or download this page and open the file.",
  );
}

export function withSlots(vault: OpenVault, slots: unknown[], wrapping: number): Promise<OpenVault> {
  const { record } = vault;
  const next = { ...record, slots, key: { ...record.key, wrapping }, revision: record.revision + 1 };
  return sealVault({ ...vault, record: next }, vault.data);
}

/** The data under the key and slots of `other`, which may be the same vault with a later key. */
export function underKeyOf(other: OpenVault, data: VaultData, ours: OpenVault): Promise<OpenVault> {
  const revision = Math.max(ours.record.revision, other.record.revision) + 1;
  const damaged = joinLists(ours.damaged, other.damaged);
  return sealAnew(other.key, { ...ours.record, ...other.record, revision }, data, damaged);
}

const unseal: VaultCrypto["unseal"] = (key, record, options) =>
  record.version === 3 ? unsealVault(key, record, options) : openVersion2(key, record, options?.rescue);

export function vaultCrypto(costOf: (kdf: Kdf) => Promise<Cost>): VaultCrypto {
  const create: VaultCrypto["create"] = async (secrets, data, old, work) => {
    const { passphrase, recoveryKey, kdf = ARGON2 } = secrets;
    const { key, slots } = await newKeyAndSlots(
      [passphrase, await costOf(kdf)],
      recoveryKey ? [recoveryKey, await costOf(PBKDF2)] : undefined,
      work,
    );
    const header: Omit<VaultRecord, "seal" | "entries"> = {
      ...old?.record,
      version: 3,
      id: old?.record.id ?? randomId(),
      revision: old ? old.record.revision + 1 : data.all.length,
      key: { id: randomId(), generation: (old?.record.key.generation ?? 0) + 1, wrapping: 0 },
      slots,
    };
    return sealAnew(key, header, data, old?.damaged);
  };

  const open: VaultCrypto["open"] = async (record, secret, rescue, work) => {
    if (record.version !== 1) return unseal(await keyFromSecret(record, secret, work), record, { rescue });
    const { data, damaged } = await openVersion1(record, secret);
    // Version 1 had no use for much memory, and its upgrade must work wherever it did.
    const vault = await create({ passphrase: secret, kdf: PBKDF2 }, data);
    return sealVault({ ...vault, damaged }, vault.data);
  };

  const rewrap: VaultCrypto["rewrap"] = async (vault, passphrase, kdf, work) => {
    const slots = await slotsAtCost(vault.record, passphrase, await costOf(kdf), work);
    return withSlots(vault, slots, vault.record.key.wrapping + 1);
  };

  return { create, open, rewrap, seal: sealVault, unseal };
}
