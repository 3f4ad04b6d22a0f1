import { asObject, asText } from "../../base/json.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { writeNotes } from "../../storage/store.ts";
import { saveDraft, withoutRecent } from "../../vault/entries/drafts.ts";
import type { Change } from "../../vault/entries/tidying.ts";
import { EMPTY_VAULT, type VaultData } from "../../vault/entries/vault-data.ts";
import { backupText } from "../../vault/format/record.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { keyFromPassphrase } from "../../vault/format/slots.ts";
import { absorb, applyImport, join, undoImport } from "./arriving.ts";
import { flush, lock, unpark } from "./holding.ts";
import { install, survey, unlock } from "./opening.ts";
import type { Backup, Context, Job, Outcome, Request, Services, Source } from "./types.ts";
import { commit, edit, rekey } from "./writing.ts";

const unchanged: Change = (data) => data;

/** The vault's passphrase once the request is done, or "". */
export function passphraseIn(request: Request): string {
  const { passphrase, secret } = request as { passphrase?: string; secret?: string };
  return (passphrase ?? secret ?? "").trim();
}

async function readRecord(services: Services, vault: OpenVault | null, source: Source): Promise<unknown> {
  // If storage fails, the open vault is still there to be saved.
  if (source === "vault" && vault)
    return (await edit(services, vault, unchanged).catch(() => ({ vault }))).vault.record;
  const { record, spare, legacy } = await services.store.read();
  if (source === "vault") return record;
  if (source === "spare") return spare;
  return source === "legacy" ? legacy : services.store.readAside(source);
}

async function readAsBackup(services: Services, vault: OpenVault | null, source: Source): Promise<Backup> {
  const record = await readRecord(services, vault, source);
  if (record === undefined || record === null)
    throw new Problem("refused", "That vault is not here any more.");
  const { id, revision } = asObject(record);
  return { text: await backupText(record, services.now()), vaultId: asText(id), revision: Number(revision) };
}

async function runLocked(services: Services, job: Job): Promise<Outcome> {
  const { crypto } = services;
  switch (job.kind) {
    case "refresh":
    case "flush":
    case "lock":
      return {};
    case "leavePortable":
      services.store.leavePortable();
      return {};
    case "create":
      return install(services, await crypto.create(job, EMPTY_VAULT, undefined, job), job.overwrite);
    case "restore":
      return install(services, await crypto.seal(job.vault, job.vault.data), job.overwrite);
    case "join": {
      const theirs = await crypto.open(job.record, job.secret, false, job);
      // What another device had not finished is its own to finish.
      const data = { ...theirs.data, drafts: [], undo: null };
      return install(services, await crypto.seal(theirs, data), true, job.link);
    }
    case "unlock":
    case "unlockWithKey":
      return unlock(services, job);
    default:
      throw new Problem("refused", "The vault is locked, so that was not done. Unlock it and try again.");
  }
}

async function runUnlocked(
  services: Services,
  context: Context,
  vault: OpenVault,
  job: Job,
): Promise<Outcome> {
  const editing = (change: Change): Promise<Outcome> => edit(services, vault, change);
  switch (job.kind) {
    case "refresh":
      return editing(unchanged);
    case "flush":
      return flush(services, vault, context.unsaved);
    case "edit":
      return editing(job.change);
    case "save":
      return {
        ...(await editing((data, now) => saveDraft(data, job.draft, now))),
        released: [job.draft],
      };
    case "rekey":
      return rekey(services, vault, job);
    case "rewrap":
      return commit(services, vault, async (current) => ({
        next: await services.crypto.rewrap(current, job.secret, job.kdf, job),
      }));
    case "checkPassphrase":
      await keyFromPassphrase(vault.record, job.secret, job);
      return {};
    case "import":
      return applyImport(services, vault, job);
    case "undoImport":
      return editing(undoImport);
    case "absorb":
      return absorb(services, vault, job);
    case "join":
      return join(services, vault, job);
    case "discardAside":
      return commit(services, vault, async (next) => ({ next, discardAside: job.id }));
    case "lock":
      return lock(services, vault, context, job.notice);
    default:
      throw new Problem("refused", "A vault is already open. Lock it first.");
  }
}

async function run(services: Services, context: Context, job: Job): Promise<Outcome> {
  const { vault } = context;
  if (job.kind === "read") return { result: await readAsBackup(services, vault, job.source) };
  if (job.kind === "noteDownload") {
    const { vaultId, revision } = job;
    await writeNotes(services.store, vaultId, { downloaded: { vaultId, revision, at: services.now() } });
    return {};
  }
  const outcome = await (vault ? runUnlocked(services, context, vault, job) : runLocked(services, job));
  if (!outcome.vault) return outcome;
  const owner = (job.kind === "import" && job.from) || outcome.vault;
  Object.assign(outcome, await unpark(owner, context.parked));
  // The vault's own passphrase is never among the recent secrets. If this fails, the next unlock tries again.
  const passphrase = passphraseIn(job);
  const forget = (data: VaultData): VaultData => withoutRecent(data, (secret) => secret === passphrase);
  if (forget(outcome.vault.data) !== outcome.vault.data)
    Object.assign(outcome, await edit(services, outcome.vault, forget).catch(() => null));
  return outcome;
}

export async function runNextJob(services: Services, context: Context): Promise<Outcome> {
  const job = context.queue[0] as Job;
  // Whatever goes wrong, a lock drops the key.
  const dropped = job.kind === "lock" ? { vault: null } : {};
  const outcome = await run(services, context, job).catch((error) => ({
    ...dropped,
    problem: toProblem(error),
  }));
  const isLocked = { ...context, ...outcome }.vault === null;
  return { ...outcome, status: await survey(services, isLocked) };
}
