// The vault's card while it is closed: which form it shows, and making a new vault.

import { countEntries } from "../../base/problem.ts";
import { generate } from "../../generator/generate.ts";
import { DEFAULT_RECIPE } from "../../generator/recipe.ts";
import { isJoining } from "../devices/joining.ts";
import { ask, closeDialog } from "../page/dialogs.ts";
import { all, byId, hasChanged, input, isShown, setText, show, wipe } from "../page/dom.ts";
import { onClick, onSubmit, toast } from "../page/messages.ts";
import {
  app,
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
import { readNewPassphrase } from "./passphrase.ts";

// The form for a new vault shows in place of the old one's. The old one is only ever set aside.
const isStartingAnew = (): boolean => !byId("keep-old-vault").hidden;

/** Whether a field may take the focus by itself. On a phone that would bring the keyboard up. */
export const hasMouse = (): boolean => !matchMedia("(pointer: coarse)").matches;

function damageNotice(): string {
  const count = app().countDamaged();
  if (count === 0) return "";
  return `${countEntries(count)} did not open because of damage. The damaged data is kept as it is; merging a backup can bring it back.`;
}

function focusGate(): void {
  ["unlock-passkey", "passphrase", "new-passphrase", "vault-heading"].map(input).find(isShown)?.focus();
}

/** Leads to the gate, and says what will happen once the vault is open. */
export function askToOpen(promise: string): void {
  const { kind, message } = vaultContext().status;
  showView("vault");
  focusGate();
  toast(message || `${kind === "none" ? "Create a" : "Unlock your"} vault first. ${promise}`);
}

/** Gives the word by which the markup's `data-when` says what is to show. */
function currentView(): string {
  if (shownData()) return "open";
  if (isJoining()) return "folder";
  return isStartingAnew() ? "none" : vaultContext().status.kind;
}

function drawGate(): void {
  const { status, notice } = vaultContext();
  const view = currentView();
  setText("notice", `${notice} ${damageNotice()}`.trim());
  setText("vault-error", browserObjection() || (isStartingAnew() ? "" : status.message));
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
  if (view === "folder") showView("vault");
  const isInGenerator = byId("generator").contains(document.activeElement);
  if (view === "folder" || (view === "vault" && hasMouse() && !isInGenerator)) focusGate();
}

function setStartingAnew(starting: boolean): void {
  show("keep-old-vault", starting);
  drawGate();
  focusGate();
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
    input("confirm-passphrase").value = "";
    input("confirm-passphrase").focus();
    toast("Write the suggestion down, then type it again.");
  });
  onSubmit("create-form", async (work) => {
    const passphrase = readNewPassphrase("new-passphrase", "confirm-passphrase");
    await request({ kind: "create", passphrase, overwrite: isStartingAnew(), ...work });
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
