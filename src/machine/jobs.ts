import { asObject } from "../base/json.ts";
import { Problem, toProblem } from "../base/problem.ts";
import { decrypt, encrypt } from "../crypto/cipher.ts";
import { EMPTY_CONTENTS, keepDraft } from "../vault/entries/contents.ts";
import { padded } from "../vault/format/sealed-entry.ts";
import { install, survey, unlock } from "./opening.ts";
import type { Context, Job, Outcome, RequestOf, Services } from "./types.ts";
import { applyImport, commit, edit, rekey, undoImport } from "./writing.ts";

const PARKED_CONTEXT = "SecurePass/2/draft";

async function noteBackup(
  { store }: Services,
  { vaultId, revision }: RequestOf<"noteBackup">,
): Promise<void> {
  for (;;) {
    const stored = await store.read();
    if (stored.readOnly || !stored.stamp || asObject(stored.record).id !== vaultId) return;
    if (await store.write(stored, { backedUp: revision })) return;
  }
}

/** Stores the half-written entry. If storage fails, it waits in memory instead, encrypted. */
async function lock(services: Services, { vault, draft }: Context, notice = ""): Promise<Outcome> {
  if (!vault || !draft) return { vault: null, notice };
  try {
    await edit(services, vault, (contents) => keepDraft(contents, draft));
    return { vault: null, notice };
  } catch {
    const parked = await encrypt(vault.key, padded(draft, 256), PARKED_CONTEXT).catch(() => null);
    return { vault: null, notice, parked };
  }
}

async function runLocked(services: Services, { parked }: Context, job: Job): Promise<Outcome> {
  switch (job.kind) {
    case "refresh":
    case "lock":
      return {};
    case "create": {
      const vault = await services.crypto.create({ passphrase: job.passphrase }, EMPTY_CONTENTS);
      await install(services, vault, job.overwrite, 0);
      return { vault, notice: "" };
    }
    case "restore": {
      const vault = await services.crypto.seal(job.vault, job.vault.contents);
      await install(services, vault, job.overwrite, vault.record.revision);
      return { vault, notice: "" };
    }
    case "unlock": {
      const opened = await unlock(services, job);
      const text = parked && opened.vault && (await decrypt(opened.vault.key, parked, PARKED_CONTEXT));
      return {
        notice: "",
        ...opened,
        parked: null,
        draft: text ? JSON.parse(text) : null,
        draftQueued: false,
      };
    }
    default:
      throw new Problem("refused", "The vault is locked, so that was not done. Unlock it and try again.");
  }
}

async function run(services: Services, context: Context, job: Job): Promise<Outcome> {
  const { vault } = context;
  if (job.kind === "noteBackup") return noteBackup(services, job).then(() => ({}));
  if (!vault) return runLocked(services, context, job);
  switch (job.kind) {
    case "refresh":
      return { vault: await edit(services, vault, (contents) => contents) };
    case "edit":
      return { vault: await edit(services, vault, job.change) };
    case "rekey":
      return { vault: await rekey(services, vault, job) };
    case "import":
      return { vault: await applyImport(services, vault, job) };
    case "undoImport":
      return { vault: await undoImport(services, vault) };
    case "discardEarlier":
      return { vault: await commit(services, vault, async (next) => ({ next, earlier: null })) };
    case "lock":
      return lock(services, context, job.notice);
    default:
      throw new Problem("refused", "A vault is already open. Lock it first.");
  }
}

/** Runs the first job in the queue. It never rejects: a failure is part of the outcome. */
export async function runNextJob(services: Services, context: Context): Promise<Outcome> {
  const outcome = await run(services, context, context.queue[0] as Job).catch(
    async (error): Promise<Outcome> => {
      const problem = toProblem(error);
      return problem.cause === "stale"
        ? { ...(await lock(services, context, problem.message)), problem }
        : { problem };
    },
  );
  return { ...outcome, found: await survey(services) };
}
