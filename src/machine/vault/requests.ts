// What can be asked of the vault's machine. A request's members and its result follow from its operation.
import { type Problem, toProblem } from "../../base/problem.ts";
import { withoutRecent } from "../../vault/entries/drafts.ts";
import type { VaultData } from "../../vault/entries/vault-data.ts";
import { absorb, applyImport, takeKey, undoImport } from "./arriving.ts";
import {
  addDeviceSlot,
  addRecoveryKey,
  changeKdf,
  checkPassphrase,
  rekey,
  removeDeviceSlot,
} from "./key-changes.ts";
import { noteDownload, noteSent, readBackup, readWhole, share } from "./leaving.ts";
import { create, leavePortable, restore, unlock, unlockWithKey } from "./opening.ts";
import { readStatus } from "./status.ts";
import type { Effects, OpenSession, Session, StorageStatus } from "./types.ts";
import { flush, lock, unpark } from "./unsaved.ts";
import { discardAside, edit, noteLocal, reload, save } from "./writing.ts";

type Operation<Given> = (session: Given, input: never) => Promise<Effects>;

/** Takes in what other tabs have stored. While locked, reading the status again is all that takes. */
const refresh = async ({ vault, ...session }: Session): Promise<Effects> =>
  vault ? reload({ ...session, vault }) : {};

const IN_ANY_STATE = { refresh, readBackup, readWhole, noteDownload, noteSent };

/** These are never handed an open vault, so one that needs it cannot be listed here. */
export const WHILE_LOCKED = {
  ...IN_ANY_STATE,
  create,
  restore,
  unlock,
  unlockWithKey,
  leavePortable,
} satisfies Record<string, Operation<Session>>;

export const WHILE_UNLOCKED = {
  ...IN_ANY_STATE,
  edit,
  save,
  flush,
  discardAside,
  import: applyImport,
  undoImport,
  absorb,
  takeKey,
  noteLocal,
  rekey,
  addRecoveryKey,
  addDeviceSlot,
  removeDeviceSlot,
  changeKdf,
  checkPassphrase,
  share,
  lock,
} satisfies Record<string, Operation<OpenSession>>;

type Operations = typeof WHILE_LOCKED & typeof WHILE_UNLOCKED;

export type LockedKind = keyof typeof WHILE_LOCKED;
export type UnlockedKind = keyof typeof WHILE_UNLOCKED;
export type Kind = keyof Operations;

/** The members that a request of this kind has besides its kind. */
export type InputOf<K extends Kind> =
  Parameters<Operations[K]> extends [unknown, infer Input] ? Input : unknown;

export type Request = { [K in Kind]: { kind: K } & InputOf<K> }[Kind];

/** What a request of this kind resolves to. */
export type ResultOf<K extends Kind> =
  Awaited<ReturnType<Operations[K]>> extends { result: infer Result } ? Result : undefined;

/** Resolves once the request is done and durable, and rejects with a Problem. */
export type Ask = <R extends Request>(request: R) => Promise<ResultOf<R["kind"]>>;

/** How a request ended, and the storage's status after it. */
export interface Outcome extends Effects {
  status: StorageStatus;
  result?: unknown;
  problem?: Problem;
}

/** Gives the vault's passphrase once the request is done, or "" if the request does not tell it. */
export function passphraseIn(request: Request): string {
  if (request.kind === "share") return "";
  const { passphrase, secret } = request as { passphrase?: string; secret?: unknown };
  return (passphrase ?? (typeof secret === "string" ? secret : "")).trim();
}

/** The vault's own passphrase is never among the recent secrets. If this fails, the next unlock tries again. */
async function forgetPassphrase(session: OpenSession, request: Request): Promise<Effects> {
  const passphrase = passphraseIn(request);
  const change = (data: VaultData): VaultData => withoutRecent(data, (secret) => secret === passphrase);
  if (change(session.vault.data) === session.vault.data) return {};
  return edit(session, { change }).catch(() => ({}));
}

/** Adds what follows any request that opened or wrote a vault. */
async function withFollowUp(session: Session, request: Request, effects: Effects): Promise<Effects> {
  const { vault } = effects;
  if (!vault) return effects;
  const owner = (request.kind === "import" && request.from) || vault;
  const unparked = await unpark(owner, session.parked);
  return { ...effects, ...unparked, ...(await forgetPassphrase({ ...session, vault }, request)) };
}

/** Runs a request's operation, and then reads the storage's status. It never rejects. */
export async function perform(
  session: Session,
  request: Request,
  run: () => Promise<Effects>,
): Promise<Outcome> {
  const ended: Omit<Outcome, "status"> = await run()
    .then((effects) => withFollowUp(session, request, effects))
    .catch((error) => ({ problem: toProblem(error) }));
  const isLocked = request.kind === "lock" || !(ended.vault ?? session.vault);
  return { ...ended, status: await readStatus(session.services, isLocked) };
}
