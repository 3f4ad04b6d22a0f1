// The names of a vault's devices. They only help people tell devices apart, and decide nothing.
import { Problem } from "../../base/problem.ts";
import { randomId } from "../../crypto/random.ts";
import type { VaultData } from "./vault-data.ts";

type Devices = VaultData["devices"];

const MAX_NAME_LENGTH = 40;

/** Gives the data with a new id for this device, under the name given or, if that is taken, a numbered one. */
export function onNewDevice(data: VaultData, usualName: string, at: number): VaultData {
  const taken = new Set(Object.values(data.devices).map(({ name }) => name));
  let name = usualName;
  for (let number = 2; taken.has(name); number++) name = `${usualName} ${number}`;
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

/** Gives every device of both, each under its newest name. */
export function joinDevices(ours: Devices, theirs: Devices): Devices {
  const joined = { ...ours };
  for (const [id, device] of Object.entries(theirs)) {
    const own = joined[id];
    if (!own || device.at > own.at || (device.at === own.at && device.name > own.name)) joined[id] = device;
  }
  return joined;
}
