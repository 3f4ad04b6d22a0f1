// The list of the vault's devices, where their owner can rename them.
import { renameDevice } from "../../vault/entries/devices.ts";
import { ask } from "../page/dialogs.ts";
import { byId, el, hasChanged } from "../page/dom.ts";
import { button, toast } from "../page/messages.ts";
import { onDraw, request, shownData } from "../page/session.ts";

async function askToRename(id: string, name: string): Promise<void> {
  const detail = "Its new name. Anyone who has one of your vault's files can read it.";
  const typed = await ask("Rename the device", detail, "Rename", { text: name });
  if (!typed) return;
  await request({ kind: "edit", change: (data, now) => renameDevice(data, id, typed, now) });
  toast("Renamed.");
}

function deviceRow(id: string, name: string, isThis: boolean): HTMLElement {
  const rename = button("Rename", () => askToRename(id, name), "quiet");
  rename.ariaLabel = `Rename ${name}`;
  const label = el(
    "p",
    { className: "grow" },
    el("bdi", {}, name),
    isThis && el("span", { className: "hint" }, " (this device)"),
  );
  return el("li", { className: "row item" }, label, rename);
}

function drawNames(): void {
  const { devices = {}, deviceId } = shownData() ?? {};
  if (!hasChanged("device names", JSON.stringify(devices), deviceId)) return;
  const thisFirst = Object.entries(devices).sort(
    ([a], [b]) => Number(b === deviceId) - Number(a === deviceId),
  );
  byId("device-names").replaceChildren(
    ...thisFirst.map(([id, { name }]) => deviceRow(id, name, id === deviceId)),
  );
}

export function mountDeviceNames(): void {
  onDraw(drawNames);
}
