import { download } from "../../doors/download.ts";
import { ask } from "../page/dialogs.ts";
import { byId, dateOf, el, hasChanged } from "../page/dom.ts";
import { button, onClick, toast } from "../page/messages.ts";
import { onDraw, request, send, shownData, vaultContext } from "../page/session.ts";
import { datedName, readBackup } from "./backup.ts";

/** Gives the name under which a vault that was set aside is listed. */
export const asideName = ({ name, at }: { name: string; at: number }): string =>
  at ? `${name}, set aside ${dateOf(at)}` : name;

async function bringIn(source: string): Promise<void> {
  send({ type: "IMPORT", files: [await request({ kind: "readWhole", source })] });
}

async function discard(id: string, name: string): Promise<void> {
  if (
    !(await ask(
      "Discard for good?",
      `${name} will be gone from this browser. This cannot be undone.`,
      "Discard for good",
    ))
  )
    return;
  await request({ kind: "discardAside", id });
  byId("safety-heading").focus();
  toast("Discarded for good.");
}

function asideRow(source: string, name: string, canDiscard: boolean): HTMLElement {
  const downloadIt = async (): Promise<void> =>
    download(datedName("set-aside", "json"), (await readBackup(source)).text, "application/json");
  return el(
    "li",
    { className: "step" },
    el(
      "div",
      {},
      el("h3", {}, name),
      el("p", { className: "hint" }, "It opens with the passphrase that it had."),
    ),
    button("Bring it in", () => bringIn(source)),
    button("Download it", downloadIt, "quiet"),
    canDiscard && button("Discard for good", () => discard(source, name), "quiet"),
  );
}

function drawAsides(): void {
  const { asides, hasLeftover } = vaultContext().status;
  const isOpen = shownData() !== undefined;
  if (!hasChanged("asides", isOpen, hasLeftover, ...asides.map(({ id }) => id))) return;
  const rows = asides.map((aside) => asideRow(aside.id, asideName(aside), isOpen));
  if (hasLeftover) rows.push(asideRow("legacy", "A vault of an older SecurePass", false));
  byId("asides").replaceChildren(...rows);
}

export function mountAsides(): void {
  onDraw(drawAsides);
  onClick("restore-spare", () => bringIn("spare"));
}
