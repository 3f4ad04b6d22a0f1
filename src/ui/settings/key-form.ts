// What the buttons under the current passphrase do: change it, make or remove a recovery key, switch the KDF.
import type { Work } from "../../base/batches.ts";
import { counted, Problem } from "../../base/problem.ts";
import { readNewPassphrase } from "../gate/passphrase.ts";
import { closeDialog } from "../page/dialogs.ts";
import { all, byId, input, isShown } from "../page/dom.ts";
import { onSubmit, toast } from "../page/messages.ts";
import { request, vaultContext } from "../page/session.ts";
import { showRecoveryKey } from "../safety/recovery.ts";
import { usesArgon2 } from "./settings.ts";

type Action = (secret: string, work: Work) => Promise<void>;

const ticked = (name: string): string[] =>
  all<HTMLInputElement>(`#rekey-notes [name=${name}]:checked`).map(({ value }) => value);

/** What was typed or ticked for a passphrase change is never ignored in silence. */
function refuseHalfDoneChange(): void {
  if (!input("next-passphrase").value && ticked("remove-key").length + ticked("discard-aside").length === 0)
    return;
  throw new Problem(
    "refused",
    "You have started to change the passphrase. Finish that first, or clear what you entered for it.",
  );
}

const changePassphrase: Action = async (secret, work) => {
  const passphrase = readNewPassphrase("next-passphrase", "next-confirm");
  const discarded = ticked("discard-aside");
  const printed = await request({
    kind: "rekey",
    secret,
    passphrase,
    removedIds: ticked("remove-key"),
    ...work,
  });
  closeDialog("settings-dialog");
  if (printed) showRecoveryKey(printed);
  // One that cannot be discarded stays listed, and is counted below.
  for (const id of discarded) await request({ kind: "discardAside", id }).catch(() => {});
  const left = vaultContext().status.asides.length;
  const copies =
    left > 0 ? ` So does what is set aside in this browser (${counted(left, "copy", "copies")}).` : "";
  toast(
    `Passphrase changed. Type it on your other devices, and make a new backup: an old one still opens with the old passphrase.${copies}`,
  );
};

const makeRecoveryKey: Action = async (secret, work) => {
  refuseHalfDoneChange();
  const printed = await request({ kind: "addRecoveryKey", secret, ...work });
  closeDialog("settings-dialog");
  showRecoveryKey(printed);
};

const removeRecoveryKeys: Action = async (secret, work) => {
  const removedIds = ticked("remove-key");
  if (removedIds.length === 0) throw new Problem("refused", "Tick the key that you want to remove.");
  const printed = await request({ kind: "rekey", secret, removedIds, ...work });
  closeDialog("settings-dialog");
  if (printed) showRecoveryKey(printed);
  toast("Removed. Old backups still open with it, so make a new backup.");
};

const switchKdf: Action = async (secret, work) => {
  refuseHalfDoneChange();
  const kdf = usesArgon2() ? "PBKDF2-SHA-256" : "Argon2id";
  await request({ kind: "changeKdf", secret, kdf, ...work });
  closeDialog("settings-dialog");
  const level = kdf === "Argon2id" ? "the stronger protection" : "the weaker, quicker protection";
  toast(`This device now has ${level}. Old backups stay as they were.`);
};

const ACTIONS: Record<string, Action> = {
  "change-passphrase": changePassphrase,
  "make-recovery": makeRecoveryKey,
  "remove-recovery": removeRecoveryKeys,
  "upgrade-kdf": switchKdf,
  "switch-kdf": switchKdf,
};

async function onPressed(work: Work, submitter: HTMLElement | null): Promise<void> {
  const secret = input("current-passphrase").value;
  if (!secret) throw new Problem("refused", "Enter your current passphrase first.");
  // Enter presses the form's first button, even if that is hidden.
  const pressed = isShown(submitter) ? submitter : Object.keys(ACTIONS).map(byId).find(isShown);
  await ACTIONS[pressed?.id ?? ""]?.(secret, work);
}

export function mountKeyForm(): void {
  onSubmit("rekey-form", onPressed);
}
