// Unlock by touch: its button on the lock screen, its row in Settings, and the one offer.
import { toProblem } from "../../base/problem.ts";
import type { TouchState } from "../../machine/flows/touch.ts";
import { isJoining } from "../devices/joining.ts";
import { closeDialog, openDialog } from "../page/dialogs.ts";
import { byId, input, setText, show } from "../page/dom.ts";
import { onClick, onSubmit, showError, toast } from "../page/messages.ts";
import { app, isWritable, onDraw, onLock, onUnlock, send } from "../page/session.ts";

const IN_SETTINGS: Record<TouchState, string> = {
  unsupported: "This browser has no passkeys, which unlocking by fingerprint, face or security key needs.",
  noHost:
    "Browsers allow a fingerprint, face or security key only on a page with a host name, not in a file or at an IP address. Use a hosted or installed copy.",
  off: "Open the vault on this device with a fingerprint, face or security key.",
  otherHost: "It was set up under another host name, and works only there. Turn it off, then on again.",
  due: "It is on. Your passphrase is due once more at the next unlock.",
  ready: "It is on, on this device and at this address only. The passphrase is asked for every 14 days.",
};

function drawTouch(): void {
  const state = app().touch.state();
  show("unlock-passkey", state === "ready" && !isJoining());
  setText("touch-status", IN_SETTINGS[state]);
  show("enable-passkey", state === "off");
  show("remove-passkey", ["otherHost", "due", "ready"].includes(state));
  if (state !== "off") show("touch-offer", false);
}

async function unlockByTouch(): Promise<void> {
  const form = byId("unlock-form");
  showError(form, "");
  // The browser asks for the folder only in a gesture, so this one serves.
  send({ type: "ALLOW" });
  await app()
    .touch.unlock()
    .catch((error) => showError(form, toProblem(error).message));
}

export function mountTouch(): void {
  onDraw(drawTouch);
  onClick("unlock-passkey", unlockByTouch);
  onClick("enable-passkey", () => {
    closeDialog("settings-dialog");
    show("touch-offer", false);
    openDialog("touch-dialog");
  });
  onSubmit("touch-form", async (work) => {
    await app().touch.turnOn(input("passkey-passphrase").value, work);
    closeDialog("touch-dialog");
    toast("Unlock by touch is on, for this device.");
  });
  onClick("remove-passkey", async () => {
    await app().touch.turnOff();
    toast("Unlock by touch is off. You can delete its passkey in your device's settings.");
  });
  onClick("decline-touch", () => {
    show("touch-offer", false);
    toast("You can turn it on later, in Settings.");
  });
  onUnlock(async () => {
    const isDue =
      isWritable() &&
      (await app()
        .touch.claimOffer()
        .catch(() => false));
    show("touch-offer", isDue && isWritable());
  });
  onLock(() => show("touch-offer", false));
}
