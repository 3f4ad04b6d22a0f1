// The settings dialog. It opens whole, or cut down to one task that needs the passphrase.
import type { RecoveryLabel } from "../../vault/keys/recovery.ts";
import { openDialog } from "../page/dialogs.ts";
import { all, byId, dateOf, el, input, setText, show } from "../page/dom.ts";
import { attempt, onClick, toast } from "../page/messages.ts";
import { app, draw, saveSettings, shownData, vaultContext } from "../page/session.ts";
import { asideName } from "../safety/asides.ts";

const TIMINGS = { "lock-minutes": "lockMinutes", "clipboard-seconds": "clipboardSeconds" } as const;

const TASKS = {
  all: { title: "Settings", intro: "" },
  recovery: {
    title: "Make a recovery key",
    intro:
      "You get a sheet to print. Its key opens the vault if you forget the passphrase. Keys that you made before go on working.",
  },
  removal: {
    title: "Remove a recovery key",
    intro:
      "It will open nothing that is saved from now on, though old backups still take it. Your other devices will ask for the passphrase once.",
  },
  kdf: {
    title: "Upgrade your protection",
    intro:
      "This makes guessing at a stolen copy far slower. Your passphrase and recovery keys stay. Do it on each of your devices.",
  },
};

export const usesArgon2 = (): boolean => vaultContext().status.kdf === "Argon2id";

/** Gives a recovery key's name, with its date and device where those are known. */
export function describeRecoveryKey({ name, at, device }: RecoveryLabel): string {
  return at
    ? `${name}, made ${dateOf(at)}${device ? ` on ${device}` : ""}`
    : `${name}, made by an older SecurePass`;
}

const checkbox = (name: string, value: string, label: string, checked = false): HTMLElement =>
  el("label", { className: "check" }, el("input", { type: "checkbox", name, value, checked }), label);

const hint = (text: string): HTMLElement => el("p", { className: "hint" }, text);

/** Says what a new key does to each recovery key, and lets the owner remove any. */
function recoveryNotes(removedId?: string): (HTMLElement | false)[] {
  const { recoveryKeys } = vaultContext().status;
  const old = recoveryKeys.find(({ id, isOldStyle }) => isOldStyle && id !== removedId);
  const goesOn = recoveryKeys.some(({ isOldStyle }) => !isOldStyle) && !removedId;
  return [
    goesOn &&
      hint(
        "Your recovery keys go on working after a change. If someone else may have had your passphrase, remove those that you do not know.",
      ),
    old !== undefined &&
      el(
        "p",
        { className: "banner" },
        "Your printed recovery key is from an older SecurePass. This step replaces it with a new one, which you must print. To keep the old one instead, first lock the vault and unlock with it once.",
      ),
    ...recoveryKeys.map((key) =>
      checkbox("remove-key", key.id, `Remove ${describeRecoveryKey(key)}`, key.id === removedId),
    ),
  ];
}

/** Names the copies in this browser that a new passphrase does not protect, and lets the owner discard them. */
function asideNotes(): (HTMLElement | false)[] {
  const { asides, hasLeftover } = vaultContext().status;
  return [
    asides.length > 0 &&
      hint("These copies in this browser will still open with the passphrase that they had."),
    ...asides.map((aside) => checkbox("discard-aside", aside.id, `Discard for good: ${asideName(aside)}`)),
    hasLeftover === true && hint("A vault of an older SecurePass in this browser keeps its own passphrase."),
  ];
}

function drawKdf(): void {
  const current = usesArgon2()
    ? "Argon2id guards your passphrase. PBKDF2 is weaker, but quick where WebAssembly is off or memory is short."
    : "PBKDF2 guards your passphrase. Argon2id is far stronger, and needs WebAssembly.";
  setText(
    "kdf-notes",
    `${current} Switching takes your current passphrase, and affects this device and its files.`,
  );
  setText("switch-kdf", usesArgon2() ? "Switch to PBKDF2" : "Upgrade to Argon2id");
  show("switch-kdf", usesArgon2() || app().services.hasFastArgon2);
}

/** Opens the dialog for a task. For a removal, `removedId` is the recovery key that starts ticked. */
export function openSettings(task: keyof typeof TASKS, removedId?: string): void {
  const dialog = byId("settings-dialog");
  for (const part of all("[data-task]", dialog)) part.hidden = !part.dataset.task?.split(" ").includes(task);
  for (const [id, key] of Object.entries(TIMINGS)) input(id).value = String(shownData()?.settings[key]);
  setText("settings-title", TASKS[task].title);
  setText("rekey-intro", TASKS[task].intro);
  const takesRecoveryKey = task === "all" && vaultContext().status.recoveryKeys.length > 0;
  setText("current-label", takesRecoveryKey ? " or recovery key" : "");
  const notes = [...recoveryNotes(removedId), ...(task === "all" ? asideNotes() : [])];
  byId("rekey-notes").replaceChildren(...notes.filter((note) => note !== false));
  drawKdf();
  // Closing wiped what other regions draw here. Left to the next tick, it would move the buttons under a finger.
  draw();
  openDialog("settings-dialog");
}

export function mountSettings(): void {
  onClick("open-settings", () => openSettings("all"));
  onClick("open-kdf", () => openSettings("kdf"));
  for (const [id, key] of Object.entries(TIMINGS)) {
    input(id).onchange = () =>
      attempt(async () => {
        if (!input(id).reportValidity()) return;
        await saveSettings({ [key]: input(id).valueAsNumber });
        toast("Setting saved.");
      });
  }
}
