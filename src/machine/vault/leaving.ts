// The operations that hand a sealed copy out, and note that they did.

import type { Work } from "../../base/batches.ts";
import { asObject, asText } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { Sealed } from "../../base/sealed.ts";
import { recordFromText } from "../../storage/local.ts";
import { writeNotes } from "../../storage/store.ts";
import { entriesOf, type VaultData } from "../../vault/entries/vault-data.ts";
import { backupText } from "../../vault/format/file.ts";
import { changedRecord } from "../../vault/format/open-vault.ts";
import type { LocalPart, VaultRecord } from "../../vault/format/record.ts";
import { newVault } from "../../vault/keys/changes.ts";
import { requireTypedUnlock } from "./key-changes.ts";
import type { Effects, OpenSession, Session, WithResult } from "./types.ts";
import { reload } from "./writing.ts";

/** "vault", "spare", "legacy", or the id of a vault that was set aside. */
export type Source = string;

/** A stored record as a file, and which state of which vault that is. */
export interface Backup {
  text: Sealed<string[]>;
  vaultId: string;
  revision: number;
  /** How many of its changes had not been sent by hand. */
  unsent: number;
}

async function findRecord(session: Session, source: Source): Promise<Sealed | undefined> {
  const { services, vault } = session;
  // If storage fails, the open vault is still there to be saved.
  if (source === "vault" && vault)
    return (await reload({ ...session, vault }).catch(() => ({ vault }))).vault.record;
  const { record, spare, legacy } = await services.store.read();
  if (source === "vault") return record;
  if (source === "spare") return spare;
  return source === "legacy" ? recordFromText(legacy) : services.store.readAside(source);
}

async function requireRecord(session: Session, source: Source): Promise<Sealed> {
  const record = await findRecord(session, source);
  if (record === undefined || record === null)
    throw new Problem("refused", "That vault is not here any more.");
  return record;
}

/** Gives a stored record as a backup, without what belongs to this device alone. */
export async function readBackup(
  session: Session,
  { source }: { source: Source },
): Promise<WithResult<Backup>> {
  const record = await requireRecord(session, source);
  const { id, revision, local } = asObject(record);
  const text = await backupText(record, session.services.now());
  const unsent = Number(asObject(local).unsent ?? 0);
  return { result: { text, vaultId: asText(id), revision: Number(revision), unsent } };
}

/** Gives a stored record with its drafts and recent secrets, to be brought back into this browser. */
export async function readWhole(session: Session, { source }: { source: Source }): Promise<WithResult<Blob>> {
  return { result: new Blob([JSON.stringify(await requireRecord(session, source))]) };
}

/** Notes that this backup was handed to the browser. */
export async function noteDownload(
  { services }: Session,
  { vaultId, revision }: Pick<Backup, "vaultId" | "revision">,
): Promise<Effects> {
  await writeNotes(services.store, vaultId, { downloaded: { vaultId, revision, at: services.now() } });
  return {};
}

/** Notes that this backup was sent to another device by hand. It needs no key, as the seal does not cover the note. */
export async function noteSent(
  { services }: Session,
  sent: Pick<Backup, "vaultId" | "unsent">,
): Promise<Effects> {
  for (;;) {
    const stored = await services.store.read({ withoutLink: true });
    const record = stored.record as Sealed<VaultRecord> | undefined;
    if (stored.readOnly || record?.id !== sent.vaultId || !record.local) return {};
    const unsent = Math.max(0, (record.local.unsent ?? 0) - sent.unsent);
    const local: LocalPart = { ...record.local, unsent, isByHand: true };
    const noted = changedRecord(record, { local });
    if (await services.store.write(stored, { record: noted })) return {};
  }
}

/** Seals some entries as a vault of their own, under this passphrase, and gives its file. Nothing is stored. */
export async function share(
  session: OpenSession,
  { data, passphrase, ...work }: Work & { data: VaultData; passphrase: string },
): Promise<WithResult<Sealed<string[]>>> {
  // Several entries at once are an export.
  if (entriesOf(data).length > 1) requireTypedUnlock(session);
  const { crypto, now } = session.services;
  const origin = { at: now(), device: "", reason: "shared" } as const;
  const { vault } = await newVault(await crypto.recipientFor(passphrase), data, origin, work);
  return { result: await backupText(vault.record, now()) };
}
