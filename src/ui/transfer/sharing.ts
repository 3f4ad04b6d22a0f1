// Gives some entries to another person, as a portable vault of their own under a new passphrase.
import type { Work } from "../../base/batches.ts";
import { countEntries, Problem } from "../../base/problem.ts";
import { download } from "../../doors/download.ts";
import { generate } from "../../generator/generate.ts";
import { DEFAULT_RECIPE } from "../../generator/recipe.ts";
import { displayTitle } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { sharedVault } from "../../vault/entries/sharing.ts";
import { findEntry } from "../../vault/entries/vault-data.ts";
import { offerOnEntry } from "../entries/detail.ts";
import { copy } from "../page/clipboard.ts";
import { openDialog } from "../page/dialogs.ts";
import { byId, drawSecret, setText } from "../page/dom.ts";
import { button, onClick, onSubmit } from "../page/messages.ts";
import { portablePage } from "../page/page-copy.ts";
import { request, shownData } from "../page/session.ts";
import { wordLists } from "../page/words.ts";
import { datedName } from "../safety/backup.ts";

/** What the open dialog offers. It is null once the dialog has closed, which a lock does too. */
let offer: { ids: string[]; passphrase: string } | null = null;

const NAMED_TITLES = 5;

function describe(entries: Entry[]): string {
  const titles = entries
    .slice(0, NAMED_TITLES)
    .map(({ content }) => `“${displayTitle(content).slice(0, 60)}”`);
  const rest = entries.length > NAMED_TITLES ? ` and ${entries.length - NAMED_TITLES} more` : "";
  return `${titles.join(", ")}${rest}`;
}

/** What the other person would get wrong, or "". */
function warningFor(entries: Entry[]): string {
  const changing = entries.filter(({ content }) => content.pending);
  if (changing.length === 0) return "";
  return `A password change is not finished in ${describe(changing)}. The file will not hold the new password.`;
}

/** Opens the dialog for these entries, with a new passphrase. */
export function shareEntries(entries: Entry[]): void {
  const { secret } = generate({ ...DEFAULT_RECIPE, mode: "passphrase" }, wordLists);
  offer = { ids: entries.map(({ id }) => id), passphrase: secret };
  setText("share-count", countEntries(entries.length));
  setText("share-names", describe(entries));
  setText("share-status", warningFor(entries));
  drawSecret(byId("share-passphrase"), secret, true);
  openDialog("share-dialog", () => {
    offer = null;
  });
}

async function downloadShared(work: Work): Promise<void> {
  const [asked, vault] = [offer, shownData()];
  if (!asked || !vault) return;
  // Another tab or device may have changed the entries since the dialog opened.
  const data = await sharedVault(asked.ids.flatMap((id) => findEntry(vault, id) ?? []));
  if (data.all.length < asked.ids.length)
    throw new Problem("stale", "An entry was deleted meanwhile. Close this, and choose again what to share.");
  const backup = await request({ kind: "share", data, passphrase: asked.passphrase, ...work });
  // With the dialog gone, nobody could read the file's passphrase.
  if (offer !== asked) return;
  download(datedName("shared", "html"), portablePage(backup), "text/html");
  setText(
    "share-status",
    "Downloading the file. Pass on its passphrase before you close this: it is not shown again.",
  );
}

/** Offers Share on the chosen entry, and wires the dialog. */
export function mountSharing(): void {
  offerOnEntry((entry) => {
    const control = button("Share", () => shareEntries([entry]));
    control.id = "share-entry";
    control.dataset.writes = "";
    return control;
  });
  onClick("share-copy", () => copy(offer?.passphrase ?? "", "Passphrase", true));
  onSubmit("share-form", downloadShared);
}
