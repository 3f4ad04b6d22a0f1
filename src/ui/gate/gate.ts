// The vault's card while it is closed: create, unlock, recover, start anew.

import { countEntries, Problem, toProblem } from "../../base/problem.ts";
import { generate } from "../../generator/generate.ts";
import { DEFAULT_RECIPE } from "../../generator/recipe.ts";
import { countDamaged } from "../../vault/format/sealing.ts";
import { ask, closeDialog, openDialog } from "../page/dialogs.ts";
import { all, byId, input, isShown, setRevealed, setText, show, wipe } from "../page/dom.ts";
import { onClick, onSubmit, toast } from "../page/messages.ts";
import { context, onDraw, onLock, onUnlock, refresh, request, shownVault } from "../page/session.ts";
import { browserObjection } from "../page/support.ts";
import { describeEstimate, wordLists } from "../page/words.ts";
import { readNewPassphrase, rekey } from "./passphrase.ts";

let isStartingAnew = false;
let wantsFocus = false;

function damageNotice(): string {
  const vault = shownVault();
  const count = vault ? countDamaged(vault) : 0;
  if (count === 0) return "";
  return `${countEntries(count)} did not open because of damage. The damaged data is kept as it is; merging a backup can bring it back.`;
}

export const openVaultFirst = (): string =>
  `${context().found.kind === "vault" ? "Unlock your" : "Create a"} vault first.`;

/** Puts the cursor where the vault is opened, in whichever form is showing. */
export function focusGate(): void {
  (["passphrase", "new-passphrase", "vault-heading"].map(input).find(isShown) as HTMLElement).focus();
}

function drawGate(): void {
  const { found, notice } = context();
  const view = shownVault() ? "open" : isStartingAnew ? "none" : found.kind;
  for (const part of all("[data-when]")) part.hidden = !part.dataset.when?.split(" ").includes(view);
  document.body.classList.toggle("open", view === "open");
  document.body.classList.toggle("read-only", found.readOnly);
  setText("notice", `${notice} ${damageNotice()}`.trim());
  setText("vault-error", browserObjection() || (isStartingAnew ? "" : found.message));
  if (browserObjection()) show("create-form", false);
  show("keep-old-vault", isStartingAnew);
  show("moved-file", location.protocol === "file:" && !isStartingAnew);
  if (wantsFocus) focusGate();
  wantsFocus = false;
}

function setStartingAnew(starting: boolean): void {
  isStartingAnew = starting;
  wantsFocus = true;
  drawGate();
}

async function unlock(secret: string): Promise<void> {
  try {
    await request({ kind: "unlock", secret, rescue: false });
  } catch (error) {
    const { cause, message } = toProblem(error);
    if (cause === "passphrase") input("passphrase").select();
    if (cause !== "seal" || !(await ask("Damage or tampering", message, "Rescue what decrypts", true)))
      throw error;
    await request({ kind: "unlock", secret, rescue: true });
  }
}

async function recover(): Promise<void> {
  const secret = input("recover-key").value;
  const passphrase = readNewPassphrase("recover-passphrase", "recover-confirm");
  await unlock(secret).catch((error: Problem) => {
    if (error.cause !== "passphrase") throw error;
    throw new Problem(
      "passphrase",
      "That is not this vault's recovery key. Check all 28 characters, and that it is your newest key.",
    );
  });
  await rekey("forgot-dialog", { secret, passphrase }, true);
}

async function startAnew(): Promise<void> {
  const text =
    "A new, empty vault will take the place of this one. Without a copy of it, its passwords can be lost for good.";
  if (await ask("Start anew?", text, "Start anew", true)) setStartingAnew(true);
}

export function mountGate(): void {
  const drawStrength = (): void =>
    setText("new-strength", describeEstimate(input("new-passphrase").value) || "12 characters or more.");
  drawStrength();
  input("new-passphrase").oninput = drawStrength;
  onClick("suggest-passphrase", () => {
    input("new-passphrase").value = generate({ ...DEFAULT_RECIPE, mode: "passphrase" }, wordLists).secret;
    setRevealed(input("new-passphrase"), true);
    drawStrength();
    input("confirm-passphrase").focus();
    toast("Write the suggestion down, then type it again.");
  });
  onSubmit("create-form", async () => {
    const passphrase = readNewPassphrase("new-passphrase", "confirm-passphrase");
    await request({ kind: "create", passphrase, overwrite: isStartingAnew });
  });
  onSubmit("unlock-form", () => unlock(input("passphrase").value));
  onSubmit("recover-form", recover);
  onClick("forgot", () => {
    show("recover-form", context().found.hasRecovery);
    openDialog("forgot-dialog");
  });
  for (const starter of all("[data-start-anew]")) starter.addEventListener("click", startAnew);
  onClick("keep-old-vault", () => setStartingAnew(false));
  onClick("retry", refresh);
  onClick("lock", () => request({ kind: "lock" }));
  const wipeForms = (): void => {
    for (const id of ["create-form", "unlock-form"]) wipe(byId(id));
  };
  addEventListener("pagehide", wipeForms);
  addEventListener("pagehide", () => closeDialog("forgot-dialog"));
  onDraw(drawGate);
  onLock(() => {
    wantsFocus = !byId("generator").contains(document.activeElement);
    wipe(byId("vault"));
    wipe(byId("messages"));
    drawStrength();
  });
  onUnlock(() => {
    isStartingAnew = false;
    wipeForms();
    // On a phone, focus in the search field would cover the list with the keyboard.
    byId(matchMedia("(pointer: coarse)").matches ? "vault-heading" : "search").focus();
  });
}
