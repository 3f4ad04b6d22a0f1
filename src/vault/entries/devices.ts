// The names of a vault's devices. They only help people tell devices apart, and decide nothing.
import { Problem } from "../../base/problem.ts";
import { randomId } from "../../crypto/random.ts";
import type { VaultData } from "./vault-data.ts";

type Devices = VaultData["devices"];

const MAX_NAME_LENGTH = 40;

function unusedName(devices: Devices, wanted: string): string {
  const taken = new Set(Object.values(devices).map(({ name }) => name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted} ${number}`;
  return name;
}

/** Gives the data with a new id for this device, under the name given or, if that is taken, a numbered one. */
export function onNewDevice(data: VaultData, usualName: string, at: number): VaultData {
  const name = unusedName(data.devices, usualName);
  const deviceId = randomId().slice(0, 8);
  return { ...data, deviceId, devices: { ...data.devices, [deviceId]: { name, at } } };
}

/** Gives a device another name. The new name outranks the old one on every device, whatever the clock says. */
export function renameDevice(data: VaultData, id: string, typed: string, now: number): VaultData {
  const name = typed.trim();
  if (!name || name.length > MAX_NAME_LENGTH)
    throw new Problem("refused", `A device's name takes 1 to ${MAX_NAME_LENGTH} characters. Type another.`);
  const at = Math.max(now, (data.devices[id]?.at ?? 0) + 1);
  return { ...data, devices: { ...data.devices, [id]: { name, at } } };
}

/** Gives every device of both, each under its newest name. Of two that meet under one name, the later is numbered. */
export function joinDevices(ours: Devices, theirs: Devices): Devices {
  const joined = { ...ours };
  for (const [id, device] of Object.entries(theirs)) {
    const own = joined[id];
    if (!own || device.at > own.at || (device.at === own.at && device.name > own.name)) joined[id] = device;
  }
  const oldestFirst = Object.entries(joined).sort(
    ([a, first], [b, second]) => first.at - second.at || (a < b ? -1 : 1),
  );
  const distinct: Devices = {};
  for (const [id, device] of oldestFirst) {
    const isTaken = Object.values(distinct).some(({ name }) => name === device.name);
    distinct[id] = isTaken
      ? { name: unusedName({ ...joined, ...distinct }, device.name), at: device.at + 1 }
      : device;
  }
  return distinct;
}
