// The operations that open a vault: making one, restoring one, and unlocking the one that is stored.
import type { Work } from "../../base/batches.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import type { Sealed } from "../../base/sealed.ts";
import { recordFromText } from "../../storage/local.ts";
import type { Link, Stored } from "../../storage/store.ts";
import { onNewDevice } from "../../vault/entries/devices.ts";
import { merge } from "../../vault/entries/merge.ts";
import { EMPTY_VAULT } from "../../vault/entries/vault-data.ts";
import { headerOf } from "../../vault/format/header.ts";
import { changedRecord, type OpenVault } from "../../vault/format/open-vault.ts";
import {
  type AnyRecord,
  asKeyedRecord,
  checkRecord,
  isNoVault,
  type LocalPart,
  VERSION,
} from "../../vault/format/record.ts";
import { newVault } from "../../vault/keys/changes.ts";
import type { Identity } from "../../vault/keys/slot.ts";
import { describeStored } from "./status.ts";
import type { Effects, OpenSession, Services, Session, WithVault } from "./types.ts";
import { commit, noteLocal, settingAside } from "./writing.ts";

interface Restoring {
  vault: OpenVault;
  /** Lets it take the place of a vault that is here, which is then set aside. */
  overwrite?: boolean;
  passphrase?: string;
  link?: Link;
  isByHand?: boolean;
}

interface Unlocking extends Work {
  /** What was typed, which may be the passphrase or a recovery key, or another way in. */
  secret: string | Identity;
  rescue?: boolean;
}

const UPGRADED =
  "Your vault was upgraded. Older SecurePass pages cannot open it, so use this one on all your devices.";

/** Gives the vault as a new device holds it: with an id of its own, and no other device's notes or slots. */
function onThisDevice(
  { crypto, device, now }: Services,
  vault: OpenVault,
  local: LocalPart,
): Promise<OpenVault> {
  const keyring = { ...vault.keyring, deviceKeyPairs: [] };
  return crypto.seal(
    { ...vault, keyring, record: changedRecord(vault.record, { local }) },
    onNewDevice(vault.data, device, now()),
  );
}

/** Gives what a new record would displace. A spare copy counts, unless it is the very one being restored. */
function displacedBy(incoming: OpenVault, stored: Stored): Sealed | undefined {
  if (describeStored(stored).kind !== "none") return stored.record;
  const spare = asKeyedRecord(stored.spare);
  return spare && headerOf(spare).sealIv === headerOf(incoming.record).sealIv ? undefined : stored.spare;
}

/** Makes a vault this browser's. What it takes the place of is set aside, in the same write. */
export async function restore({ services }: Session, input: Restoring): Promise<WithVault> {
  const { overwrite, link = null, isByHand } = input;
  const vault = await onThisDevice(services, input.vault, { isByHand });
  for (;;) {
    const stored = await services.store.read();
    if (describeStored(stored).kind !== "none" && !overwrite)
      throw new Problem("refused", "Another tab has just made a vault here. Unlock that one instead.");
    const displaced = displacedBy(input.vault, stored);
    const aside = displaced === undefined ? {} : settingAside(services, displaced);
    const update = { record: vault.record, link, downloaded: null, ...aside };
    if (await services.store.write(stored, update)) return { vault, notice: "" };
  }
}

/** Makes an empty vault under this passphrase. */
export async function create(
  session: Session,
  { passphrase, overwrite, ...work }: Work & { passphrase: string; overwrite?: boolean },
): Promise<WithVault> {
  const { crypto, now, device } = session.services;
  const origin = { at: now(), device, reason: "created" } as const;
  const { vault } = await newVault(await crypto.recipientFor(passphrase), EMPTY_VAULT, origin, work);
  return restore(session, { vault, overwrite });
}

/** Stores a vault that was upgraded, moved or rescued as it was opened. Gives null if another tab wrote first. */
async function storeOpened(services: Services, stored: Stored, opened: OpenVault, isRescue: boolean) {
  const record = checkRecord(stored.record);
  const isUpgrade = record.version !== VERSION;
  const vault = isUpgrade ? await onThisDevice(services, opened, {}) : opened;
  // Versions 1 and 2 are encrypted anew, after which what did not open could never be mended.
  const keepsOriginal = record.version < 3 && (isRescue || vault.damaged.length > 0);
  const aside = keepsOriginal ? settingAside(services, stored.record as Sealed) : {};
  try {
    if (!(await services.store.write(stored, { record: vault.record, ...aside }))) return null;
    return { vault, notice: isUpgrade ? UPGRADED : "" };
  } catch (error) {
    // Every version but the first keeps its key, so full storage need not shut anyone out.
    if (record.version === 1 || isRescue) throw error;
    return { vault, notice: toProblem(error).message };
  }
}

async function openStored(
  { services }: Session,
  open: (record: AnyRecord) => Promise<OpenVault>,
  isRescue = false,
): Promise<WithVault> {
  for (;;) {
    const stored = await services.store.read();
    if (describeStored(stored).kind === "none")
      throw new Problem(
        "refused",
        "There is no vault here any more. Restore a backup, or create a new vault.",
      );
    const vault = await open(checkRecord(stored.record));
    const isAsStored = vault.record === stored.record && stored.etag !== "";
    if (isAsStored || stored.readOnly) return { vault, notice: "" };
    const opened = await storeOpened(services, stored, vault, isRescue);
    if (opened) return opened;
  }
}

/** A crash can leave an older record beside its upgrade. If the same secret opens it, it is merged in. */
async function mergeLeftover(session: OpenSession, secret: string): Promise<Effects> {
  const { services } = session;
  const { legacy, readOnly } = await services.store.read({ withoutLink: true });
  if (legacy === null || readOnly) return {};
  const record = checkRecord(recordFromText(legacy));
  const old = isNoVault(record) ? null : (await services.crypto.unlock(record, secret)).vault;
  if (old?.damaged.length) return {};
  return commit(session, async (current) => {
    const data = old ? await merge(current.data, old.data) : current.data;
    return { next: await services.crypto.seal(current, data), replacesLegacy: true };
  });
}

/** A quick way in asks for the passphrase now and then, so it must know when that was last typed. */
async function notePassphrase(session: OpenSession): Promise<Effects> {
  if (session.vault.keyring.deviceKeyPairs.length === 0) return {};
  return noteLocal(session, { notes: { passphraseAt: session.services.now() } });
}

/** Opens the stored vault. An older format is upgraded and stored before it is shown. */
export async function unlock(session: Session, { secret, ...options }: Unlocking): Promise<WithVault> {
  const open = async (record: AnyRecord) =>
    (await session.services.crypto.unlock(record, secret, options)).vault;
  let opened = await openStored(session, open, options.rescue);
  if (typeof secret !== "string") return { ...opened, isQuickUnlock: secret.isQuick };
  // Neither step is worth shutting anyone out for, and the next unlock tries each again.
  const chores = session.status.hasLeftover ? [mergeLeftover, notePassphrase] : [notePassphrase];
  for (const chore of chores) {
    const done = await chore({ ...session, vault: opened.vault }, secret).catch(() => ({}));
    opened = { ...opened, ...done };
  }
  return opened;
}

/** Opens the stored vault with a key that another file's passphrase has just given. */
export function unlockWithKey(
  session: Session,
  { key }: { key: CryptoKey; passphrase?: string },
): Promise<WithVault> {
  return openStored(session, (record) => {
    if (record.version === 1) throw new Problem("refused", "The vault here has changed. Unlock it first.");
    return session.services.crypto.unseal(key, record);
  });
}

/** Stops showing the vault that a portable page carries, so that the browser's own storage is used. */
export async function leavePortable({ services }: Session): Promise<Effects> {
  services.store.leavePortable();
  return {};
}
