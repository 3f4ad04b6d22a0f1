// What a scanned code does in the editor. Nothing here saves: the user sees the result first.
import { splitLink } from "../../insight/totp.ts";
import { editing, fillTotp, isEditing } from "../entries/editor.ts";
import { readForm } from "../entries/entry-form.ts";
import { fillFieldRows, readFieldRows } from "../entries/field-rows.ts";
import { byId, input, isShown, setText, show } from "../page/dom.ts";
import { onClick } from "../page/messages.ts";
import { onDraw } from "../page/session.ts";

const EARLIER_KEY = "Earlier two-factor key";

/** The key of the editor whose two-factor field is on screen, or "". */
export const scanningEditor = (): string =>
  isEditing() && isShown(byId("scan")) ? (editing().context.draft?.key ?? "") : "";

const savedKey = (): string => editing().context.draft?.base.totp ?? "";

/** Fills the two-factor field from a link, and says what happened. */
export function useLink(link: string): string {
  const earlier = input("entry-totp").value;
  // A saved key goes to the history. One that was only typed or scanned would be gone.
  const isUnsaved = ![link, savedKey(), ""].includes(earlier.trim());
  if (isUnsaved) {
    const field = { name: EARLIER_KEY, value: earlier, hidden: true };
    fillFieldRows(readForm().kind ?? "login", [...readFieldRows(), field]);
  }
  const { issuer, account } = splitLink(link);
  fillTotp(link, { title: issuer || account, username: account });
  const moved = isUnsaved ? ` The key that was here is now in the field “${EARLIER_KEY}”.` : "";
  return `The setup key is filled in. Type the code above into the site, and save this entry.${moved}`;
}

function drawReplacing(): void {
  const typed = isEditing() ? editing().context.draft?.content.totp : "";
  show("scan-replacing", typed && savedKey() && typed !== savedKey());
}

/** Keeps a notice in the editor while a saved key is about to be replaced, with a way back. */
export function mountReplacing(): void {
  onClick("scan-keep", () => {
    fillTotp(savedKey());
    setText("scan-status", "");
    input("entry-totp").focus();
  });
  onDraw(drawReplacing);
}
