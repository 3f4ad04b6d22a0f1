// The linked folder: its one status, its files, and the questions that linking asks.
import { counted } from "../../base/problem.ts";
import type { ListedFile } from "../../machine/flows/sync-round.ts";
import { isJoining, joinFolder, syncing } from "../gate/gate.ts";
import { ask, showDialog } from "../page/dialogs.ts";
import { byId, dateOf, el, hasChanged, input, setText, show } from "../page/dom.ts";
import { button, onClick, onSubmit } from "../page/messages.ts";
import { app, onDraw, send, shownData, vaultContext } from "../page/session.ts";

const FILE_NOTES: Record<string, string> = {
  own: "This device.",
  oldKey: "Still opens with an old passphrase or recovery key, so it is not merged.",
  newKey: "Has a newer passphrase.",
  empty: "Passed over: empty or unreadable.",
  damaged: "Damaged or still syncing, so not fully merged.",
  newer: "Passed over: from a newer SecurePass. Update this page.",
  oversized: "Passed over: too large.",
};

const hasRole = (wanted: string): boolean =>
  syncing().context.round?.files.some(({ role }) => role === wanted) ?? false;

function whileIdle(): string {
  const { link, kind } = vaultContext().status;
  if (!app().services.canLink)
    return "This browser does not let a page keep a folder; Chrome and Edge on a computer do. Here you carry the files by hand.";
  if (kind !== "vault") return "Is your vault in a folder already? Choose it, and type the passphrase.";
  if (link) return `Linked to “${link.folder.name}”. Unlock to bring changes in.`;
  return "Not linked. Choose a folder on a USB stick, or inside Dropbox, iCloud or the like. Every change is then written there, encrypted.";
}

export function folderStatus(): { text: string; isDone?: boolean; needsUser?: boolean } {
  const { link, header } = vaultContext().status;
  const { round, problem } = syncing().context;
  if (!link || !shownData()) return { text: whileIdle() };
  const newKey = hasRole("newKey") && "Another device changed the passphrase or recovery key.";
  const cause = problem?.message ?? newKey;
  if (cause) return { text: `Not up to date. ${cause}`, needsUser: true };
  const own = round?.files.find(({ role }) => role === "own");
  if (!round || !own || hasRole("waiting") || round.mark !== header?.mark) return { text: "Working…" };
  const apart = round.files.filter(({ role }) => role !== "own" && role !== "merged").length;
  const caveat = apart > 0 ? ` ${counted(apart, "file")} there could not be merged.` : "";
  const text = `Up to date with the folder “${link.folder.name}” since ${dateOf(own.changedAt)}.${caveat}`;
  return { text: `${text} This page cannot see whether a cloud has copied it.`, isDone: true };
}

async function askToRemove(file: ListedFile): Promise<void> {
  const loss =
    file.role === "merged"
      ? "Its changes are in your vault."
      : "Changes that only this file holds will be lost. To keep them, import it first.";
  if (await ask("Delete this file for good?", `${file.name}: ${loss}`, "Delete for good"))
    send({ type: "REMOVE", file });
}

function fileRow(file: ListedFile): HTMLElement {
  const note = `Last changed ${dateOf(file.changedAt)}. ${FILE_NOTES[file.role] ?? ""}`;
  const canRemove = file.role !== "own" && file.header;
  const about = el(
    "div",
    { className: "grow" },
    el("p", {}, file.name),
    el("p", { className: "hint" }, note),
  );
  return el(
    "li",
    { className: "row item" },
    about,
    canRemove && button("Remove", () => askToRemove(file), "quiet"),
  );
}

function choicesOf(): (HTMLElement | string)[] {
  const { offer } = syncing().context;
  const isOpen = shownData() !== undefined;
  if (isJoining()) return ["Your entries will be merged with it, under its passphrase and recovery key."];
  const vaults = (offer?.vaults ?? []).map((files) => {
    const { header, changedAt = 0 } = files[0] ?? {};
    const label = `${isOpen ? "Merge mine into" : "Open"} ${header?.vaultName}, changed ${dateOf(changedAt)}`;
    return button(label, () => send({ type: "PICK_VAULT", files }));
  });
  if (isOpen) {
    const keepApart = button("Keep mine apart, in the same folder", () => send({ type: "KEEP_APART" }));
    return ["This folder holds another vault.", ...vaults, keepApart];
  }
  if (vaultContext().status.kind !== "vault") return ["Which vault is yours?", ...vaults];
  return ["This browser's vault will be set aside. To merge it instead, unlock it first.", ...vaults];
}

function drawFolderDialog(): void {
  const isAsking = isJoining() && shownData() !== undefined;
  const isWanted = isAsking || syncing().matches("choosing");
  showDialog("folder-dialog", isWanted, () => send({ type: "GIVE_UP" }));
  if (!hasChanged("folder dialog", isWanted, isAsking)) return;
  if (!isWanted && isJoining()) input("passphrase").focus();
  if (!isWanted) return;
  byId("folder-choices").replaceChildren(...choicesOf());
  show("folder-locked", isAsking);
  show("folder-confirm", isAsking);
  (isAsking ? input("folder-secret") : byId("folder-choices").querySelector("button"))?.focus();
}

function drawFolder(): void {
  const { link, kind } = vaultContext().status;
  const { canLink } = app().services;
  const { round, problem } = syncing().context;
  const isLinked = Boolean(link && shownData());
  setText("sync-status", folderStatus().text);
  setText("link-folder", shownData() ? `Link ${link ? "another" : "a"} folder` : "Open from a folder");
  show("link-folder", canLink);
  show("unlink-folder", isLinked);
  show("sync-allow", isLinked && problem?.cause === "permission");
  show("sync-key", isLinked && hasRole("newKey"));
  show("send-file", !canLink && kind === "vault");
  show("bring-files", !canLink && kind === "vault");
  const files = isLinked ? (round?.files ?? []) : [];
  if (hasChanged("devices", JSON.stringify(files))) {
    byId("devices").replaceChildren(...files.map(fileRow));
  }
  drawFolderDialog();
}

export function mountFolder(): void {
  onDraw(drawFolder);
  onClick("link-folder", () => send({ type: "LINK" }));
  onClick("sync-allow", () => send({ type: "ALLOW" }));
  onClick("sync-key", () => send({ type: "NEW_KEY" }));
  onClick("unlink-folder", async () => {
    const detail = "Changes will no longer go to it or come from it. Its files stay.";
    if (await ask("Unlink the folder?", detail, "Unlink")) send({ type: "UNLINK" });
  });
  onSubmit("folder-form", (work) => joinFolder(input("folder-secret").value, work));
}
