import { asObject, asText } from "../../base/json.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { writeNotes } from "../../storage/store.ts";
import { EMPTY_CONTENTS } from "../../vault/entries/contents.ts";
import { saveDraft, withoutRecent } from "../../vault/entries/drafts.ts";
import { backupText } from "../../vault/format/record.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { keyFromPassphrase } from "../../vault/format/slots.ts";
import { absorb, applyImport, join, undoImport } from "./arriving.ts";
import { flush, lock, unpark } from "./holding.ts";
import { install, survey, unlock } from "./opening.ts";
import type { Backup, Context, Job, Outcome, Request, Services, Source } from "./types.ts";
import { commit, edit, rekey } from "./writing.ts";

const caughtUp = (services: Services, vault: OpenVault): Promise<OpenVault> =>
  edit(services, vault, (contents) => contents);

/** The passphrase that the vault has once the request is done, if the request holds it. */
export function passphraseIn(request: Request): string {
  const { passphrase, secret } = request as { passphrase?: string; secret?: string };
  return passphrase ?? secret ?? "";
}

async function readRecord(services: Services, vault: OpenVault | null, source: Source): Promise<unknown> {
  // If storage fails, the open vault is still there to be saved.
  if (source === "vault" && vault) return (await caughtUp(services, vault).catch(() => vault)).record;
  if (source === "vault") return (await services.store.read()).record;
  if (source === "spare" || source === "legacy") return (await services.store.read())[source];
  return services.store.readAside(source);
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
      return install(
        services,
        await crypto.create({ passphrase: job.passphrase }, EMPTY_CONTENTS, undefined, job),
        job.overwrite,
      );
    case "restore":
      return install(services, await crypto.seal(job.vault, job.vault.contents), job.overwrite);
    case "join": {
      const theirs = await crypto.open(job.record, job.secret, false, job);
      // What another device had not finished is its own to finish.
      const contents = { ...theirs.contents, drafts: [], undo: null };
      return install(services, await crypto.seal(theirs, contents), true, job.link);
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
  switch (job.kind) {
    case "refresh":
      return { vault: await caughtUp(services, vault) };
    case "flush":
      return flush(services, vault, context.held);
    case "edit":
      return { vault: await edit(services, vault, job.change) };
    case "save":
      return {
        vault: await edit(services, vault, (contents, now) => saveDraft(contents, job.draft, now)),
        released: [job.draft],
      };
    case "rekey":
      return rekey(services, vault, job);
    case "rewrap": {
      const plan = async (current: OpenVault) => ({
        next: await services.crypto.rewrap(current, job.secret, job.kdf, job),
      });
      return { vault: await commit(services, vault, plan) };
    }
    case "checkPassphrase":
      await keyFromPassphrase(vault.record, job.secret, job);
      return {};
    case "import":
      return { vault: await applyImport(services, vault, job) };
    case "undoImport":
      return { vault: await edit(services, vault, undoImport) };
    case "absorb":
      return absorb(services, vault, job);
    case "join":
      return { vault: await join(services, vault, job) };
    case "discardAside":
      return { vault: await commit(services, vault, async (next) => ({ next, discardAside: job.id })) };
    case "lock":
      return lock(services, context, job.notice);
    default:
      throw new Problem("refused", "A vault is already open. Lock it first.");
  }
}

/** The vault's own passphrase may have been generated and copied. It is never kept among the recent secrets. */
async function forgetPassphrase(
  services: Services,
  { held }: Context,
  vault: OpenVault,
  passphrase: string,
): Promise<Outcome> {
  const isIt = (secret: string): boolean => secret === passphrase.trim();
  const released = held.recent.filter(({ secret }) => isIt(secret));
  if (withoutRecent(vault.contents, isIt) === vault.contents) return { released };
  return {
    released,
    vault: await edit(services, vault, (contents) => withoutRecent(contents, isIt)).catch(() => vault),
  };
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
  if (outcome.vault && !vault) Object.assign(outcome, await unpark(outcome.vault, context.parked));
  if (!outcome.vault || !passphraseIn(job)) return outcome;
  return { ...outcome, ...(await forgetPassphrase(services, context, outcome.vault, passphraseIn(job))) };
}

/** Runs the first job in the queue. A failure is part of the outcome. */
export async function runNextJob(services: Services, context: Context): Promise<Outcome> {
  const job = context.queue[0] as Job;
  const outcome = await run(services, context, job).catch(async (error): Promise<Outcome> => {
    const problem = toProblem(error);
    if (problem.cause === "stale") return { ...(await lock(services, context, problem.message)), problem };
    // Whatever goes wrong, a lock drops the key.
    return job.kind === "lock" ? { vault: null, problem } : { problem };
  });
  return { ...outcome, found: await survey(services) };
}
