// The vault's card while it is closed: create, unlock, recover, start anew.

import type { Work } from "../../base/batches.ts";
import { countEntries, Problem, toProblem } from "../../base/problem.ts";
import { isLocalFile } from "../../doors/browser.ts";
import { generate } from "../../generator/generate.ts";
import { DEFAULT_RECIPE } from "../../generator/recipe.ts";
import { ask, closeDialog, openDialog } from "../page/dialogs.ts";
import { all, byId, hasChanged, input, isShown, setText, show, wipe } from "../page/dom.ts";
import { onClick, onSubmit, toast } from "../page/messages.ts";
import {
  app,
  drawnWhen,
  onDraw,
  onLock,
  onUnlock,
  refresh,
  request,
  send,
  shownData,
  vaultContext,
} from "../page/session.ts";
import { browserObjection } from "../page/support.ts";
import { showView } from "../page/views.ts";
import { describeEstimate, wordLists } from "../page/words.ts";
import { readNewPassphrase, rekey } from "./passphrase.ts";

export const syncing = () => app().flows.syncing.getSnapshot();

export const isJoining = (): boolean => syncing().matches("asking") || syncing().matches("joining");

// The form for a new vault shows in place of the old one's. The old one is only ever set aside.
const isStartingAnew = (): boolean => !byId("keep-old-vault").hidden;

export const hasMouse = (): boolean => !matchMedia("(pointer: coarse)").matches;

function damageNotice(): string {
  const count = app().countDamaged();
  if (count === 0) return "";
  return `${countEntries(count)} did not open because of damage. The damaged data is kept as it is; merging a backup can bring it back.`;
}

function focusGate(): void {
  ["passphrase", "new-passphrase", "vault-heading"].map(input).find(isShown)?.focus();
}

export function askToOpen(promise: string): void {
  const { kind, message } = vaultContext().status;
  showView("vault");
  focusGate();
  toast(message || `${kind === "none" ? "Create a" : "Unlock your"} vault first. ${promise}`);
}

function unlockText(): string {
  const file = syncing().context.offer?.vaults[0]?.[0];
  if (isJoining()) return `The folder holds ${file?.header?.vaultName}. Type its passphrase.`;
  if (vaultContext().status.kdf !== "Argon2id" || app().services.hasFastArgon2)
    return "Your vault is locked.";
  return "Your vault is locked. WebAssembly is off in this browser, so unlocking may take several minutes. Settings can make it quick again.";
}

function drawGate(): void {
  const { status, notice } = vaultContext();
  let view: string = isStartingAnew() ? "none" : status.kind;
  if (isJoining()) view = "folder";
  if (shownData()) view = "open";
  setText("notice", `${notice} ${damageNotice()}`.trim());
  setText("vault-error", browserObjection() || (isStartingAnew() ? "" : status.message));
  setText("unlock-text", unlockText());
  show("portable", status.readOnly);
  show("spare", status.hasSpare);
  document.body.classList.toggle("read-only", status.readOnly === true);
  if (!hasChanged("gate", view)) return;
  // First, as taking the focus from a field lays the page out.
  if (view === "open") wipeForms();
  for (const part of all("[data-when]")) part.hidden = !part.dataset.when?.split(" ").includes(view);
  if (browserObjection()) show("create-form", false);
  document.body.classList.toggle("open", view === "open");
  document.body.classList.toggle("has-vault", view === "open" || status.kind === "vault");
  show("moved-file", isLocalFile() && !isStartingAnew());
  if (view === "folder") showView("vault");
  const isInGenerator = byId("generator").contains(document.activeElement);
  if (view === "folder" || (view === "vault" && hasMouse() && !isInGenerator)) focusGate();
}

function setStartingAnew(starting: boolean): void {
  show("keep-old-vault", starting);
  drawGate();
  focusGate();
}

export async function joinFolder(secret: string, work: Work): Promise<void> {
  send({ type: "JOIN", secret, work });
  await drawnWhen(() => !syncing().matches("joining"));
  if (syncing().matches("asking")) throw new Problem("refused", syncing().context.error);
}

async function unlock(secret: string, work: Work): Promise<void> {
  // The browser asks for the folder only in a gesture, so this one serves.
  send({ type: "ALLOW" });
  try {
    await request({ kind: "unlock", secret, ...work });
  } catch (error) {
    const { cause, message } = toProblem(error);
    if (cause === "passphrase") input("passphrase").select();
    if (cause === "passphrase" && vaultContext().status.link) {
      throw new Problem(
        cause,
        `${message} If you changed it on another device, this one needs the old one once more.`,
      );
    }
    if (
      cause !== "seal" ||
      !(await ask("Damage or tampering", message, "Rescue what decrypts", { offerBackup: true }))
    )
      throw error;
    await request({ kind: "unlock", secret, rescue: true, ...work });
  }
}

async function recover(work: Work): Promise<void> {
  const secret = input("recover-key").value;
  const passphrase = readNewPassphrase("recover-passphrase", "recover-confirm");
  // If only the new passphrase failed last time, the vault is open already.
  if (!shownData()) {
    await unlock(secret, work).catch((error: Problem) => {
      if (error.cause !== "passphrase") throw error;
      throw new Problem(
        "passphrase",
        "That is not this vault's recovery key. Check all 28 characters, and that it is your newest key.",
      );
    });
  }
  await rekey("forgot-dialog", { secret, passphrase, withRecovery: true, ...work });
}

async function startAnew(): Promise<void> {
  const detail =
    "A new, empty vault will take the place of this one, which is set aside in this browser until you discard it.";
  if (await ask("Start anew?", detail, "Start anew", { offerBackup: true })) setStartingAnew(true);
}

function drawStrength(): void {
  setText("suggestion", "");
  setText("new-strength", describeEstimate(input("new-passphrase").value) || "12 characters or more.");
}

function wipeForms(): void {
  for (const id of ["create-form", "unlock-form"]) wipe(byId(id));
  drawStrength();
}

export function mountGate(): void {
  show("keep-old-vault", false);
  drawStrength();
  input("new-passphrase").oninput = drawStrength;
  onClick("suggest-passphrase", () => {
    const { secret } = generate({ ...DEFAULT_RECIPE, mode: "passphrase" }, wordLists);
    input("new-passphrase").value = secret;
    drawStrength();
    setText("suggestion", secret);
    input("confirm-passphrase").focus();
    toast("Write the suggestion down, then type it again.");
  });
  onSubmit("create-form", async (work) => {
    const passphrase = readNewPassphrase("new-passphrase", "confirm-passphrase");
    await request({ kind: "create", passphrase, overwrite: isStartingAnew(), ...work });
  });
  onSubmit("unlock-form", (work) => {
    const secret = input("passphrase").value;
    return isJoining() ? joinFolder(secret, work) : unlock(secret, work);
  });
  onSubmit("recover-form", recover);
  onClick("forgot", () => {
    show("recover-form", vaultContext().status.hasRecovery);
    openDialog("forgot-dialog");
  });
  onClick("start-anew", startAnew);
  onClick("keep-old-vault", () => setStartingAnew(false));
  onClick("leave-folder", () => {
    send({ type: "GIVE_UP" });
    wipeForms();
  });
  onClick("retry", refresh);
  onClick("lock", () => app().lock());
  addEventListener("pagehide", () => {
    wipeForms();
    closeDialog("forgot-dialog");
  });
  onDraw(drawGate);
  onLock(() => {
    for (const id of ["vault", "safety", "moving", "messages"]) wipe(byId(id));
    drawStrength();
  });
  onUnlock(() => {
    show("keep-old-vault", false);
    showView("vault");
  });
}
