// The linked folder: its one status, and its files.
import { counted } from "../../base/problem.ts";
import type { ListedFile, Role } from "../../machine/devices/roles.ts";
import type { SyncStatus } from "../../machine/devices/sync-status.ts";
import { ask } from "../page/dialogs.ts";
import { byId, dateOf, el, hasChanged, setText, show } from "../page/dom.ts";
import { button, onClick } from "../page/messages.ts";
import { app, onDraw, send, shownData, vaultContext } from "../page/session.ts";
import { mountFolderDialog } from "./folder-dialog.ts";
import { describeLaterKey, syncing } from "./joining.ts";

const FILE_NOTES: Record<Role, string> = {
  own: "This device.",
  merged: "",
  waiting: "Not merged yet.",
  later: "Has a newer key.",
  rival: "Its passphrase differs from this device's.",
  earlier: "Written under an earlier passphrase, which is needed to see what it holds.",
  spent: "Holds nothing new, and still opens with an earlier passphrase.",
  otherVault: "Belongs to another vault, so it is not merged.",
  ignored: "You have reviewed it, or left it alone.",
  foreign: "",
  empty: "Passed over: empty or unreadable.",
  damaged: "Damaged or still syncing, so not fully merged.",
  newer: "Passed over: from a newer SecurePass. Update this page.",
  oversized: "Passed over: too large.",
  notDownloaded: "iCloud has not downloaded it. In Finder, choose Download Now.",
};

function whileIdle(): string {
  const { link, kind } = vaultContext().status;
  if (!app().services.canLink)
    return "This browser does not let a page keep a folder; Chrome and Edge do. Here you carry the files by hand.";
  if (kind !== "vault") return "Is your vault in a folder already? Choose it, and type the passphrase.";
  if (link) return `Linked to “${link.folder.name}”. Unlock to bring changes in.`;
  return "Not linked. Choose a folder on a USB stick, or inside Dropbox, iCloud or the like. Every change is then written there, encrypted.";
}

function whileBehind([file]: ListedFile[]): string {
  if (file?.header) return describeLaterKey(file.header, file.changedAt);
  return "Another device changed the passphrase. Import its newest file and type the new one. If that was not you, change the passphrase here.";
}

function whileUnmerged(files: ListedFile[]): string {
  const [first] = files as [ListedFile];
  if (files.some(({ role }) => role === "rival"))
    return "This vault has two passphrases. Choose which stays.";
  if (first.role === "notDownloaded") return `iCloud has not downloaded ${first.name}.`;
  return `${counted(files.length, "file")} there ${files.length === 1 ? "is" : "are"} not merged.`;
}

function statusText({ state, files, problem }: SyncStatus): string {
  if (state === "unlinked" || state === "locked") return whileIdle();
  if (state === "working") return "Working…";
  if (state === "problem") return `Not up to date. ${problem?.message}`;
  if (state === "behind") return `Not up to date. ${whileBehind(files)}`;
  if (state === "unmerged") return `Needs a look. ${whileUnmerged(files)}`;
  const own = syncing().context.round?.files.find(({ role }) => role === "own");
  const folder = vaultContext().status.link?.folder.name;
  return `Up to date with the folder “${folder}” since ${dateOf(own?.changedAt ?? 0)}. This page cannot see whether a cloud has copied it.`;
}

function noteOn({ role, header, changes, changedAt }: ListedFile): string {
  const device = header?.device.name;
  const origin = Number.isNaN(changedAt)
    ? ""
    : `${device ? `From ${device}, last` : "Last"} changed ${dateOf(changedAt)}.`;
  if (changes) return `${origin} It has ${counted(changes, "change")} made under an earlier passphrase.`;
  if (role === "otherVault")
    return `${origin} Belongs to another vault, ${header?.vaultName}, so it is not merged.`;
  const isOlderPage = role === "merged" && header?.device.id === "";
  return `${origin} ${isOlderPage ? "Written by an older SecurePass, which cannot read this device's file." : FILE_NOTES[role]}`;
}

async function askToRemove(file: ListedFile): Promise<void> {
  const loss =
    file.role === "merged" || file.role === "spent"
      ? "Its changes are in your vault."
      : "Changes that only this file holds will be lost. To keep them, review it first.";
  if (await ask("Delete this file for good?", `${file.name}: ${loss}`, "Delete for good"))
    send({ type: "REMOVE", file });
}

function fileButtons(file: ListedFile): (HTMLElement | false)[] {
  const { role, header, name } = file;
  const named = (label: string, action: () => unknown, className?: string): HTMLElement =>
    Object.assign(button(label, action, className), { ariaLabel: `${label} ${name}` });
  const canReview =
    role === "earlier" || role === "otherVault" || (role === "ignored" && header !== undefined);
  const canIgnore = !["own", "merged", "waiting", "later", "spent", "ignored"].includes(role);
  return [
    canReview && named("Review", () => app().review(file)),
    role === "rival" && named("Choose", () => send({ type: "NEW_KEY", file })),
    canIgnore && named("Leave alone", () => send({ type: "IGNORE", file }), "quiet"),
    // Another vault's file may be the only copy that its owner has.
    role !== "own" &&
      header?.vaultId === vaultContext().status.header?.vaultId &&
      button("Remove", () => askToRemove(file), "quiet"),
  ];
}

function fileRow(file: ListedFile): HTMLElement {
  const about = el(
    "div",
    { className: "grow" },
    el("p", {}, file.name),
    el("p", { className: "hint" }, noteOn(file)),
  );
  return el("li", { className: "row item" }, about, ...fileButtons(file));
}

function drawFolder(): void {
  const { link } = vaultContext().status;
  const status = app().syncStatus();
  const isLinked = Boolean(link && shownData());
  const files = isLinked ? (syncing().context.round?.files ?? []) : [];
  setText("sync-status", statusText(status));
  setText("link-folder", shownData() ? `Link ${link ? "another" : "a"} folder` : "Open from a folder");
  show("link-folder", app().services.canLink);
  show("unlink-folder", isLinked);
  show("sync-allow", status.problem?.cause === "permission");
  show(
    "sync-key",
    files.some(({ role }) => role === "later" || role === "rival"),
  );
  if (hasChanged("devices", JSON.stringify(files))) byId("devices").replaceChildren(...files.map(fileRow));
}

export function mountFolder(): void {
  mountFolderDialog();
  onDraw(drawFolder);
  onClick("link-folder", () => send({ type: "LINK" }));
  onClick("sync-allow", () => send({ type: "ALLOW" }));
  onClick("sync-key", () => send({ type: "NEW_KEY" }));
  onClick("unlink-folder", async () => {
    const detail = "Changes will no longer go to it or come from it. Its files stay.";
    if (await ask("Unlink the folder?", detail, "Unlink")) send({ type: "UNLINK" });
  });
}
