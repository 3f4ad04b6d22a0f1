// The lock screen: unlocking with what is typed, and recovering.
import type { Work } from "../../base/batches.ts";
import { Problem, toProblem } from "../../base/problem.ts";
import { describeLaterKey, isJoining, joinFolder, syncing } from "../devices/joining.ts";
import { ask, closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, input, setText, show } from "../page/dom.ts";
import { onClick, onSubmit, toast } from "../page/messages.ts";
import { app, onDraw, shownData, vaultContext } from "../page/session.ts";
import { hasMouse } from "./gate.ts";
import { readNewPassphrase } from "./passphrase.ts";

const TOUCH_NOTES: Record<string, string> = {
  due: "Type your passphrase this time. It is asked for every 14 days, so that you do not forget it.",
  otherHost: "Unlock by touch was set up under another host name, so type your passphrase.",
};

function unlockText(): string {
  const { kdf, header, readOnly } = vaultContext().status;
  if (isJoining())
    return `The folder holds ${syncing().context.offer?.vaults[0]?.[0]?.header.vaultName}. Type its passphrase.`;
  if (readOnly && header?.key.reason === "shared")
    return "Someone has shared entries with you. Type the passphrase that they gave you.";
  const later = app().syncStatus().files[0]?.header;
  if (later) return `Your vault is locked. ${describeLaterKey(later)}`;
  if (kdf === "Argon2id" && !app().services.hasFastArgon2)
    return "Your vault is locked. WebAssembly is off in this browser, so unlocking may take several minutes. Settings can make it quick again.";
  return `Your vault is locked. ${TOUCH_NOTES[app().touch.state()] ?? ""}`.trim();
}

/** Runs `open`. If the seal is broken, it offers a rescue, and runs it again as one. */
async function offeringRescue(open: (rescue: boolean) => Promise<unknown>): Promise<void> {
  try {
    await open(false);
  } catch (error) {
    const { cause, message } = toProblem(error);
    if (cause !== "seal") throw error;
    if (!(await ask("Damage or tampering", message, "Rescue what decrypts", { offerBackup: true })))
      throw error;
    await open(true);
  }
}

function wrongRecoveryKey(): Problem {
  const names = vaultContext().status.recoveryKeys.map(({ name }) => `“${name}”`);
  const known = names.length > 0 ? `This device knows ${names.join(", ")}.` : "This device knows of none.";
  return new Problem(
    "passphrase",
    `That is not this vault's recovery key. Check all 28 characters. ${known}`,
  );
}

function withAdvice(error: unknown, typed: string): Problem {
  const problem = toProblem(error);
  const { link, local } = vaultContext().status;
  if (problem.cause === "passphrase" && /^\s*(\w{4}[- ]){6}\w{4}\s*$/.test(typed)) return wrongRecoveryKey();
  if (problem.cause !== "passphrase" || link || !local.isByHand) return problem;
  const advice =
    "If you changed it on another device, choose Get changes and pick that device's newest file.";
  return new Problem("passphrase", `${problem.message} ${advice}`);
}

/** What was typed after Enter was meant for the search, unless it is the passphrase being typed once more. */
function passOnToSearch(secret: string, typed: string): void {
  const extra = typed.startsWith(secret) ? typed.slice(secret.length) : "";
  const isSecret = extra.includes(secret.slice(0, 4)) || (extra.length > 3 && secret.includes(extra));
  if (!extra || isSecret || !shownData()) return;
  const search = input("search");
  search.value = extra + search.value;
  search.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Unlocks with the field's text. The field stays live meanwhile, and a correction that is sent is tried next. */
async function unlockWithField(work: Work, secret = input("passphrase").value): Promise<void> {
  const field = input("passphrase");
  const meanwhile = { typed: field.value, sent: secret };
  field.oninput = () => (meanwhile.typed = field.value);
  byId("unlock-form").onsubmit = () => (meanwhile.sent = field.value);
  if (hasMouse()) field.focus();
  try {
    await (isJoining()
      ? joinFolder({ secret, work })
      : offeringRescue((rescue) => app().unlock(secret, { rescue, ...work })));
    passOnToSearch(secret, meanwhile.typed);
  } catch (error) {
    if (meanwhile.sent !== secret) return await unlockWithField(work, meanwhile.sent);
    if (meanwhile.typed === secret) field.select();
    throw withAdvice(error, secret);
  } finally {
    field.oninput = null;
    byId("unlock-form").onsubmit = null;
  }
}

async function recover(work: Work): Promise<void> {
  const secret = input("recover-key").value;
  const passphrase = readNewPassphrase("recover-passphrase", "recover-confirm");
  await offeringRescue((rescue) => app().recover(secret, passphrase, { rescue, ...work })).catch(
    (error: Problem) => {
      throw error.cause === "passphrase" ? wrongRecoveryKey() : error;
    },
  );
  closeDialog("forgot-dialog");
  toast("Passphrase changed. Your recovery key still works. Type the new passphrase on your other devices.");
}

export function mountUnlock(): void {
  onDraw(() => setText("unlock-text", shownData() ? "" : unlockText()));
  onSubmit("unlock-form", (work) => unlockWithField(work));
  onSubmit("recover-form", recover);
  onClick("forgot", () => {
    // The linked folder may know of a recovery key that this device does not.
    const { recoveryKeys, link } = vaultContext().status;
    show("recover-form", recoveryKeys.length > 0 || link);
    openDialog("forgot-dialog");
  });
}
