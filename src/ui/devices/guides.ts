// The two guides to a second device. Their steps are in the markup; this shows one at a time.
import { isLocalFile, pageHost } from "../../doors/browser.ts";
import { openDialog } from "../page/dialogs.ts";
import { all, byId, isShown } from "../page/dom.ts";
import { onClick } from "../page/messages.ts";
import { app, onDraw, vaultContext } from "../page/session.ts";

/** Gives the words by which the markup's `data-needs` says when a part applies. */
function circumstances(): string[] {
  const { canLink, device } = app().services;
  return [
    canLink ? "folders" : "no-folders",
    vaultContext().status.link ? "link" : "no-link",
    isLocalFile() ? "file" : "",
    /iPhone|iPad/.test(device) ? "iphone" : "",
    /Android/.test(device) ? "android" : "",
  ];
}

function whereToOpen(): string {
  if (!isLocalFile()) return `On the other device, open SecurePass at ${pageHost()}.`;
  return "Open SecurePass on the other device. A computer can use a copy of this page's file. A phone needs a hosted copy, at a web address.";
}

function drawGuide(dialog: HTMLElement): void {
  const applying = circumstances();
  for (const part of all("[data-needs]", dialog)) part.hidden = !applying.includes(part.dataset.needs ?? "");
}

function mountGuide(buttonId: string, dialogId: string): void {
  const dialog = byId<HTMLDialogElement>(dialogId);
  const trail: string[] = [];

  function go(step: string): void {
    if (step === "back") trail.pop();
    else trail.push(step);
    for (const part of all("[data-step]", dialog)) part.hidden = part.dataset.step !== trail.at(-1);
    for (const back of all("[data-go=back]", dialog)) back.hidden = trail.length === 1;
    for (const address of all("[data-part=address]", dialog)) address.textContent = whereToOpen();
    drawGuide(dialog);
    // The heading takes the focus, so that a screen reader reads the new step from its start.
    all("h2", dialog).find(isShown)?.focus();
  }

  for (const control of all("[data-go]", dialog))
    control.addEventListener("click", () => go(control.dataset.go ?? ""));
  onDraw(() => dialog.open && drawGuide(dialog));
  onClick(buttonId, () => {
    trail.length = 0;
    openDialog(dialogId);
    go("start");
  });
}

export function mountGuides(): void {
  mountGuide("have-vault", "have-dialog");
  mountGuide("add-device", "add-dialog");
}
